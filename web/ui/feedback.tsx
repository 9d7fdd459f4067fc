// How work on the server shows: while it runs, and when it has ended.

import type { ComponentChildren } from "preact";
import type { Failure } from "../api/http.ts";
import type { Status } from "../api/queries.ts";
import { bytes, counted, dollars, duration, whole } from "../data/format.ts";
import type { Action } from "./use-task.ts";

export function Problem({ failure }: { failure?: Failure }) {
  if (!failure) return null;
  return (
    <p class={failure.kind === "cancelled" ? "notice" : "notice problem"} role="alert">
      {failure.message}
    </p>
  );
}

export function Notes({ status }: { status?: Status }) {
  if (!status?.notes?.length) return null;
  return <p class="notice">{status.notes.join("\n")}</p>;
}

export function Empty({ children }: { children: ComponentChildren }) {
  return <div class="empty">{children}</div>;
}

export function Progress({ status }: { status?: Status }) {
  const stage = status?.ended === undefined ? status?.progress.stages.at(-1) : undefined;
  return (
    <span class="progress">
      {stage ? (
        <progress key="known" value={stage.done} max={stage.total} aria-label="Tasks done" />
      ) : (
        <progress aria-label="Working" />
      )}
      {stage ? `${stage.job} ${whole(stage.done)} / ${whole(stage.total)}` : "Working"}
    </span>
  );
}

/** Appears only once the work has taken a moment. */
export function Busy({ task }: { task: Action<unknown> }) {
  if (!task.isBusy) return null;
  return (
    <div class="busy">
      <Progress status={task.status} />
      <button type="button" class="quiet" onClick={task.cancel}>
        Cancel
      </button>
    </div>
  );
}

export function Awaited<T>({ task, children }: { task: Action<T>; children(value: T): ComponentChildren }) {
  if (task.failure) return <Problem failure={task.failure} />;
  if (task.value !== undefined && !task.isBusy) return <>{children(task.value)}</>;
  return (
    <Empty>
      <Busy task={task} />
    </Empty>
  );
}

export function costText({ created, ended = Date.now(), cost }: Status): string {
  const written = cost.bytesWritten > 0 ? [`${bytes(cost.bytesWritten)} written`] : [];
  const work = [counted(cost.tasks, "task"), `${bytes(cost.bytesRead)} read`, ...written];
  return [duration(ended - created), ...work, dollars(cost.dollars)].join(" · ");
}

export function Badge({ state }: { state: string }) {
  return <span class={`badge ${state}`}>{state}</span>;
}
