import { randomBytes } from "node:crypto";
import { onTestFinished } from "vitest";
import { Engine, type Ports } from "../../core/engine/engine.ts";
import { createTaskRunner } from "../../core/execute/runner.ts";
import type { Settings } from "../../core/execute/settings.ts";
import { createApp } from "../../core/http/app.ts";
import type { Admission } from "../../core/service/access/admission.ts";
import { type Buckets, queryFiles } from "../../core/service/access/query-files.ts";
import { Tokens } from "../../core/service/access/tokens.ts";
import { Queries } from "../../core/service/queries/queries.ts";
import type { Tuning } from "../../core/service/queries/service.ts";
import { listen } from "../../local/server/server.ts";
import { gated } from "./gated-workers.ts";
import { MemoryObjectStore, MemoryTable } from "./memory-ports.ts";

export interface ServerSetup extends Partial<Tuning> {
  readonly admission?: Admission;
  readonly buckets?: Buckets;
  readonly settings?: Partial<Settings>;
}

/** It needs a worker, and so lasts until the gate lets it pass. */
export const LONG = "aggregate(build(<v:int64>[i=1:40], i), sum(v))";

export const OPEN: Admission = { isOpenWithoutTokens: true };

export const SMALL_TASKS: Partial<Settings> = { regionCells: 4, inlineCells: 4, sliceBytes: 16, compiler: "js" };

/** A server's ports: its files are among its objects. `carry` takes a task to a worker, and its outcome back. */
export function serverPorts(buckets?: Buckets, carry = async <T>(value: T): Promise<T> => structuredClone(value)) {
  const objects = new MemoryObjectStore();
  const files = queryFiles(objects, buckets);
  const runTask = createTaskRunner({ objects, files, cacheBytes: 0 });
  const run: Ports["workers"]["run"] = async (task, { signal }) => carry(await runTask(await carry(task), signal));
  return { objects, files, table: new MemoryTable(), ...gated({ concurrency: 2, run }) };
}

/** What `hyperslab serve` is, in memory and on a loopback port. It closes when the test ends. */
export async function memoryServer({ admission = OPEN, buckets, settings, ...tuning }: ServerSetup = {}) {
  const { gate, ...ports } = serverPorts(buckets);
  const engine = new Engine(ports, { ...SMALL_TASKS, ...settings });
  const queries = new Queries({ ...ports, engine, ...tuning });
  const app = createApp({ queries, admission, linkSecret: randomBytes(32) });
  const server = await listen(app, 0);
  onTestFinished(() => server.close().then(() => queries.close()));
  return { ...ports, gate, queries, app, tokens: new Tokens(ports), ...callsTo(server.url) };
}

/** These follow no redirect unless told to. */
export function callsTo(url: string, token?: string) {
  const headers = token === undefined ? undefined : { authorization: `Bearer ${token}` };
  const send = (path: string, init?: RequestInit) => fetch(url + path, { redirect: "manual", headers, ...init });
  const post = (path: string, query: string, init?: RequestInit) =>
    send(path, { method: "POST", body: JSON.stringify({ query, format: "csv" }), ...init });
  return {
    url,
    send,
    post,
    ask: (query: string, init?: RequestInit) => post("/v1/query", query, init),
    submit: async (query: string): Promise<string> => (await (await post("/v1/queries", query)).json()).id,
    status: async (id: string, search = "") => (await send(`/v1/queries/${id}${search}`)).json(),
    result: (id: string) => send(`/v1/queries/${id}/result`, { redirect: "follow" }),
  };
}

export async function refusalOf(pending: Response | Promise<Response>) {
  const reply = await pending;
  return { status: reply.status, ...(await reply.json()).error };
}
