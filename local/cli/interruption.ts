import { toErrorData } from "../../core/model/errors.ts";
import { ReaderLeft } from "../terminal/output.ts";
import { report } from "./report.ts";

const INTERRUPTED = 130;

/** The first Ctrl-C aborts it, and lets the work clean up after itself; a second one ends the process. */
export function interruptionSignal(): AbortSignal {
  const interruption = new AbortController();
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(name, () => interruption.abort());
  return interruption.signal;
}

/** Reports a failure, if need be with a place in `query`. A closed pipe is left to end the whole command. */
export function statusOf(work: Promise<number>, signal: AbortSignal, query?: string): Promise<number> {
  return work.catch((error: unknown) => {
    if (error instanceof ReaderLeft) throw error;
    return signal.aborted && toErrorData(error).kind === "cancelled" ? INTERRUPTED : report(error, query);
  });
}

/** Gives the exit status of `work`. */
export function interruptibly(work: (signal: AbortSignal) => Promise<number>): Promise<number> {
  const signal = interruptionSignal();
  return statusOf(work(signal), signal);
}
