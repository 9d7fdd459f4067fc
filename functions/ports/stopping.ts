// Lambda cannot stop an invocation from outside. So its caller leaves a mark, for which a long one keeps looking.

import { type ObjectStore, SCRATCH_PREFIX } from "../../core/ports.ts";

export const LOOK_EVERY_MS = 1000;

const markOf = (invocation: string): string => `${SCRATCH_PREFIX}stops/${invocation}`;

/** Never throws: without the mark, the invocation merely runs to its end. */
export async function askToStop(invocation: string, objects: ObjectStore): Promise<void> {
  await objects.put(markOf(invocation), new Uint8Array()).catch(() => undefined);
}

/** Runs `work` with a signal that aborts once the invocation has been asked to stop. */
export async function untilStopped<T>(
  invocation: string,
  objects: ObjectStore,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const stop = new AbortController();
  const timer = setInterval(async () => {
    if (await objects.stat(markOf(invocation)).catch(() => undefined)) stop.abort();
  }, LOOK_EVERY_MS);
  try {
    return await work(stop.signal);
  } finally {
    clearInterval(timer);
  }
}
