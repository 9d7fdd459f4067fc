import { tableFromIPC } from "@uwdata/flechette";
import { call, type Failure, get, post, Refusal } from "./http.ts";

export type Language = "afl" | "aql";

export interface QueryRequest {
  readonly query: string;
  readonly language?: Language;
  readonly format?: string;
}

export interface Cost {
  readonly tasks: number;
  readonly bytesRead: number;
  readonly bytesWritten: number;
  readonly dollars: number;
}

export interface Status {
  readonly id: string;
  readonly owner: { readonly name: string };
  readonly query: string;
  readonly state: "queued" | "running" | "succeeded" | "failed" | "cancelled";
  readonly created: number;
  readonly ended?: number;
  readonly progress: {
    readonly finished: number;
    readonly stages: readonly { readonly job: string; readonly done: number; readonly total: number }[];
  };
  readonly cost: Cost;
  readonly error?: Failure;
  readonly notes?: readonly string[];
  readonly result?: { readonly bytes: number };
}

export interface Watch {
  /** Cancels the query on the server. */
  readonly signal: AbortSignal;
  onStatus?(status: Status): void;
}

export interface Parsed {
  readonly statements: readonly { readonly offset: number; readonly length: number; readonly pure: boolean }[];
  readonly error?: Failure;
}

/** Starts the queries that the console makes up, so that the list of queries can leave them out. */
export const OWN_MARK = "/* console */ ";

const POLL_SECONDS = 0.4;

export function parse(query: string, language: Language, signal?: AbortSignal): Promise<Parsed> {
  return post("parse", { query, language }, signal);
}

export function cancel(id: string): Promise<Response> {
  return call(`queries/${id}/cancel`, { method: "POST", keepalive: true });
}

/** Submits a query and waits until it has succeeded. */
export async function run(request: QueryRequest, { signal, onStatus }: Watch): Promise<Status> {
  signal.throwIfAborted();
  // This call is never broken off, since only its reply tells which query to cancel.
  let status = await post<Status>("queries", request);
  try {
    while (status.ended === undefined) {
      signal.throwIfAborted();
      onStatus?.(status);
      status = await get<Status>(`queries/${status.id}?wait=${POLL_SECONDS}`, signal);
    }
  } finally {
    if (status.ended === undefined && signal.aborted) await cancel(status.id);
  }
  onStatus?.(status);
  if (status.error) throw new Refusal(status.error);
  return status;
}

export function resultOf({ id }: Status, signal: AbortSignal): Promise<Response> {
  return call(`queries/${id}/result`, { signal });
}

/** The result of one of the console's own queries that may take long. It is also cancelled if the page is closed. */
export async function compute(query: string, format: string, { signal, onStatus }: Watch): Promise<Response> {
  let latest: Status | undefined;
  const onLeaving = () => latest && cancel(latest.id);
  function follow(status: Status): void {
    latest = status;
    onStatus?.(status);
  }
  addEventListener("pagehide", onLeaving);
  try {
    return await resultOf(await run({ query: OWN_MARK + query, format }, { signal, onStatus: follow }), signal);
  } finally {
    removeEventListener("pagehide", onLeaving);
  }
}

/** Like `compute`, as rows. */
export async function computeRows<Row>(query: string, watch: Watch): Promise<Row[]> {
  return rowsIn(await compute(query, "arrow:plain", watch));
}

/** The rows of a query that only reads the catalog, and so is answered in one call. */
export async function lookUp<Row>(query: string, signal?: AbortSignal): Promise<Row[]> {
  const body = JSON.stringify({ query: OWN_MARK + query, format: "arrow:plain" });
  return rowsIn(await call("query", { method: "POST", body, signal }));
}

/** 64-bit integers are bigints, and times are milliseconds since 1970. */
async function rowsIn<Row>(reply: Response): Promise<Row[]> {
  const table = tableFromIPC(await reply.arrayBuffer(), { useBigInt: true });
  const columns = table.children.map((column) => column.toArray());
  const rowAt = (row: number) => Object.fromEntries(table.names.map((name, index) => [name, columns[index][row]]));
  return Array.from({ length: table.numRows }, (_, row) => rowAt(row) as Row);
}
