// The engines that Node can drive, each on the data in a folder. A library loads only in the process that measures it.

import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { Agent, request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import type { DatabaseOptions } from "../local/index.ts";
import type { Answer } from "./suite/query.ts";

export interface Outcome {
  readonly answer: Answer;
  readonly bytesRead?: number;
  /** In another process, of whose memory this one's says nothing. */
  readonly ranElsewhere?: boolean;
}

export interface Session {
  /** Runs the statements, and brings every row of the result into JavaScript. */
  run(statements: string): Promise<Outcome>;
  /** Removes `result`, if a query has made it. */
  clear?(): Promise<void>;
  close?(): Promise<void>;
}

const COMMAND = fileURLToPath(new URL("./hyperslab.js", import.meta.url));
const EXACT_TEXT = { format: "tsv", precision: 17 };

/** Through JSON, since splitting the lines in JavaScript would take a fifth of a small query's time. */
function answerOf(lines: string): Answer {
  return lines ? JSON.parse(`[[${lines.trimEnd().replaceAll("\t", ",").replaceAll("\n", "],[")}]]`) : [];
}

const received = (lines: string): Outcome => ({ answer: answerOf(lines), ranElsewhere: true });

async function library(folder: string, options: DatabaseOptions): Promise<Session> {
  const { openDatabase } = await import("../local/index.ts");
  const database = await openDatabase(folder, options);
  async function run(statements: string): Promise<Outcome> {
    let [lines, bytesRead] = ["", 0];
    for await (const { output, stats } of database.query(statements, EXACT_TEXT)) {
      if (output) lines += await text(output.body);
      bytesRead = stats.bytesRead;
    }
    return { answer: answerOf(lines), bytesRead };
  }
  async function clear(): Promise<void> {
    const { answer } = await run("aggregate(filter(list('arrays'), name = 'result'), count(*))");
    if (answer[0][0] === 0) return;
    await run("remove(result)");
    const { gc } = await import("../core/maintenance/gc.ts");
    const { portsOf } = await import("../core/maintenance/run-context.ts");
    // No other process has the folder open, so there is no reader to wait for.
    await gc(portsOf(database), { graceMs: 0 });
  }
  return { run, clear, close: database.close };
}

async function server(folder: string, threads: number): Promise<Session> {
  const { startServer } = await import("../scripts/server-process.mjs");
  const { url, stop } = await startServer(COMMAND, ["--db", folder, "--threads", String(threads)]);
  const options = {
    method: "POST",
    headers: { "content-type": "application/json" },
    agent: new Agent({ keepAlive: true }),
  };
  return {
    async run(query) {
      const sent = request(`${url}/v1/query`, options).end(JSON.stringify({ query, ...EXACT_TEXT }));
      const [response] = await once(sent, "response");
      return received(await text(response));
    },
    close: async () => void (await stop()),
  };
}

/** Each run is a whole process of Node. */
function processes(argumentsOf: (statements: string) => string[]): Session {
  return { run: async (it) => received(execFileSync(process.execPath, argumentsOf(it), { encoding: "utf8" })) };
}

async function duckdb(folder: string, threads: number): Promise<Session> {
  const { DuckDBInstance } = await import("@duckdb/node-api");
  const instance = await DuckDBInstance.create(join(folder, "bench.duckdb"), { threads: String(threads) });
  const connection = await instance.connect();
  return {
    async run(statements) {
      return { answer: (await connection.runAndReadAll(statements)).getRows().map((row) => row.map(Number)) };
    },
    clear: async () => void (await connection.run("DROP TABLE IF EXISTS result; CHECKPOINT")),
    async close() {
      connection.closeSync();
      instance.closeSync();
    },
  };
}

export const DRIVERS = {
  hyperslab: (folder, threads) => library(folder, { threads }),
  smallCache: (folder, threads) => library(folder, { threads, cacheBytes: 2 ** 20 }),
  server,
  command: async (folder) =>
    processes((query) => [COMMAND, "query", "--db", folder, "-o", "tsv", "--precision", "17", query]),
  node: async () => processes((script) => ["--eval", script]),
  duckdb,
} satisfies Record<string, (folder: string, threads: number) => Promise<Session>>;

export type Driver = keyof typeof DRIVERS;
