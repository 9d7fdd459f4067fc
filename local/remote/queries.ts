// Queries over HTTP, alike on `hyperslab serve` and on a deployment.

import { setTimeout as sleep } from "node:timers/promises";
import { costIn, ID_HEADER, notesIn } from "../../core/http/query-headers.ts";
import { HyperslabError, toErrorData } from "../../core/model/errors.ts";
import { hasEnded, type QueryRequest, type QueryStatus, type Watcher } from "../../core/service/queries/record.ts";
import { whenAborted } from "../../core/service/queries/signals.ts";
import { asJson, askRoute, type Connection, callRoute, followed, type Reply } from "./http-call.ts";

/** A query that ends this soon takes one call. For any other we then have an id, to poll and to cancel. */
const FIRST_WAIT_SECONDS = 1;
const CANCEL_WAIT_SECONDS = 5;
/** How long a server that does not answer can hold up a caller who wants to stop. */
const LONGEST_GOODBYE_MS = 15_000;
const SHORTEST_POLL_MS = 50;
const LONGEST_POLL_MS = 1000;
const MOST_FAILED_POLLS = 10;

/** The outputs of the query's statements, one after another. The signal cancels the query on the server. */
export async function* queryServer(
  connection: Connection & Watcher,
  request: QueryRequest,
): AsyncGenerator<Uint8Array> {
  connection.signal?.throwIfAborted();
  let reply = await start(connection, request);
  const { [ID_HEADER]: id, location } = reply.message.headers;
  if (location === `queries/${id}/result`) {
    reply.message.resume();
    const route = `/v1/queries/${id}`;
    await watch(connection, route);
    reply = await callRoute(connection, `${route}/result`, { method: "GET" });
  }
  if (id) connection.onCost?.(costIn(reply.message.headers));
  connection.onNotes?.(notesIn(reply.message.headers));
  for await (const chunk of await followed(connection, reply)) {
    connection.signal?.throwIfAborted();
    yield chunk;
  }
  connection.onSuccess?.({ id: String(id), hasResult: reply.message.statusCode !== 204 });
}

/** Hanging up would not stop a deployment, so even a caller who wants to stop waits to learn the id. */
async function start({ url, token, signal }: Connection, request: QueryRequest): Promise<Reply> {
  const patience = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const stopWatching = whenAborted(signal, () => {
    timer = setTimeout(() => patience.abort(), LONGEST_GOODBYE_MS);
  });
  try {
    const body = asJson(request);
    const route = `/v1/query?wait=${FIRST_WAIT_SECONDS}`;
    return await callRoute({ url, token, signal: patience.signal }, route, { method: "POST", body });
  } finally {
    stopWatching();
    clearTimeout(timer);
  }
}

/** Polls until the query has ended, or cancels it. */
async function watch(connection: Connection & Watcher, route: string): Promise<void> {
  try {
    await poll(connection, route);
  } catch (error) {
    const goodbye = { ...connection, signal: AbortSignal.timeout(LONGEST_GOODBYE_MS) };
    const cancelling = askRoute<QueryStatus>(goodbye, `${route}/cancel?wait=${CANCEL_WAIT_SECONDS}`, "POST");
    const { cost } = await cancelling.catch((cause: unknown) => {
      const { kind, message } = toErrorData(connection.signal?.aborted ? cause : error);
      throw new HyperslabError(kind, `${message}. The query may still be running; see ${route}`);
    });
    connection.onCost?.(cost);
    throw error;
  }
}

async function poll(connection: Connection & Watcher, route: string): Promise<void> {
  const began = Date.now();
  for (let failures = 0; ; ) {
    const pause =
      failures > 0 ? LONGEST_POLL_MS : Math.min(LONGEST_POLL_MS, SHORTEST_POLL_MS + (Date.now() - began) / 10);
    await sleep(pause, undefined, { signal: connection.signal });
    const status = await askRoute<QueryStatus>(connection, route, "GET").catch((error: unknown) => {
      // A throttle or a dropped connection is no reason to give up hours of work.
      if (++failures === MOST_FAILED_POLLS) throw error;
    });
    if (!status) continue;
    if (hasEnded(status)) return;
    failures = 0;
    connection.onProgress?.(status);
  }
}
