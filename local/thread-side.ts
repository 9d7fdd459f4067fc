// The worker's end of the thread pool.

import { parentPort } from "node:worker_threads";

export type ThreadOrder<Request> = { readonly request: Request } | "abort";

/** Answers the pool's requests, which come one at a time. A throw counts as a crash of the thread. */
export function answerRequests<Request, Reply>(
  handle: (request: Request, signal: AbortSignal) => Promise<Reply>,
  movable: (request: Request, reply: Reply) => ArrayBuffer[] = () => [],
): void {
  const port = parentPort;
  if (!port) throw new Error("This module runs only in a worker thread");
  let current: AbortController | undefined;
  port.on("message", async (order: ThreadOrder<Request>) => {
    if (order === "abort") return current?.abort();
    current = new AbortController();
    const reply = await handle(order.request, current.signal);
    port.postMessage(reply, movable(order.request, reply));
  });
}
