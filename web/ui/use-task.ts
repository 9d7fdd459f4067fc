// Work on the server that belongs to a component: it is cancelled once nothing would show its outcome.

import { useEffect, useRef, useState } from "preact/hooks";
import { type Failure, failureOf } from "../api/http.ts";
import type { Status, Watch } from "../api/queries.ts";

export interface Task<T> {
  readonly isBusy: boolean;
  /** While it is busy, the outcome before. */
  readonly value?: T;
  readonly failure?: Failure;
  /** Of its latest query. */
  readonly status?: Status;
}

export interface Action<T> extends Task<T> {
  /** Cancels what was started before. */
  start(work: (watch: Watch) => Promise<T>): void;
  cancel(): void;
}

export function useAction<T>(): Action<T> {
  const [task, setTask] = useState<Task<T>>({ isBusy: false });
  const latest = useRef<AbortController | undefined>(undefined);
  useEffect(() => () => latest.current?.abort(), []);

  function start(work: (watch: Watch) => Promise<T>): void {
    latest.current?.abort();
    latest.current = new AbortController();
    const { signal } = latest.current;
    const update = (next: (now: Task<T>) => Task<T>) => !signal.aborted && setTask(next);
    update(({ value }) => ({ isBusy: true, value }));
    work({ signal, onStatus: (status) => update((now) => ({ ...now, status })) }).then(
      (value) => update(({ status }) => ({ isBusy: false, value, status })),
      (error: unknown) => update(() => ({ isBusy: false, failure: failureOf(error) })),
    );
  }

  function cancel(): void {
    latest.current?.abort();
    setTask(({ value }) => ({ isBusy: false, value, failure: { kind: "cancelled", message: "Cancelled" } }));
  }
  return { ...task, start, cancel };
}

/** Starts anew whenever an input changes, after `delayMs` in which it does not change again. */
export function useTask<T>(work: (watch: Watch) => Promise<T>, inputs: unknown[], delayMs = 0): Action<T> {
  const action = useAction<T>();
  useEffect(() => {
    action.start(async (watch) => {
      if (delayMs > 0) await new Promise((resolve) => setTimeout(resolve, delayMs));
      watch.signal.throwIfAborted();
      return work(watch);
    });
  }, inputs);
  return action;
}

/** Repeats `work` for as long as the browser shows the page. */
export function usePolling<T>(work: (watch: Watch) => Promise<T>, pauseMs: number): Task<T> & { refresh(): void } {
  const task = useTask(work, []);
  const refresh = () => task.start(work);
  useEffect(() => {
    if (task.isBusy) return;
    const timer = setInterval(() => !document.hidden && refresh(), pauseMs);
    return () => clearInterval(timer);
  }, [task.isBusy, task.value, task.failure]);
  return { ...task, refresh };
}
