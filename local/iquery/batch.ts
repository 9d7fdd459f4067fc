import { createReadStream } from "node:fs";
import { addAbortSignal, Readable } from "node:stream";
import { interruptionSignal } from "../cli/interruption.ts";
import { statementsIn } from "../terminal/statements.ts";
import type { Options } from "./options.ts";
import { FAILED, type Shell, SUCCEEDED } from "./shell.ts";

/** Runs the statements of `-q`, `-f` or standard input, and gives the exit status. */
export async function runBatch(shell: Shell, { query, queryFile, ignoresErrors }: Options): Promise<number> {
  const signal = interruptionSignal();
  const file = queryFile === undefined ? undefined : createReadStream(queryFile);
  const input = query === undefined ? (file ?? process.stdin) : Readable.from([Buffer.from(query)]);
  try {
    for await (const statement of statementsIn(addAbortSignal(signal, input), queryFile ?? "standard input")) {
      const outcome = await shell.run(statement, signal);
      if (signal.aborted || (outcome === "failed" && !ignoresErrors)) return FAILED;
      if (outcome === "quit") break;
    }
    return SUCCEEDED;
  } catch (error) {
    if (signal.aborted) return FAILED;
    throw error;
  }
}
