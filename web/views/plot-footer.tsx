import type { ComponentChildren } from "preact";
import { Busy, Problem } from "../ui/feedback.tsx";
import type { Action } from "../ui/use-task.ts";

interface Props {
  task: Action<unknown>;
  /** What is under the pointer, or else what the plot shows. */
  readout?: string;
  children?: ComponentChildren;
}

export function PlotFooter({ task, readout, children }: Props) {
  return (
    <>
      <Problem failure={task.failure} />
      {task.isBusy && task.value === undefined && <Busy task={task} />}
      <footer>
        <span class="readout" role="status">
          {readout}
        </span>
        {task.value !== undefined && <Busy task={task} />}
        {children}
      </footer>
    </>
  );
}
