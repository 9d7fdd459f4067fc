import { type Language, lookUp } from "../api/queries.ts";
import { string } from "../data/afl.ts";
import { bytes, whole } from "../data/format.ts";
import { Awaited, Empty } from "../ui/feedback.tsx";
import { type Column, Listing } from "../ui/listing.tsx";
import { useTask } from "../ui/use-task.ts";

type Stage = Record<"action" | "input", string> &
  Record<"stage" | "tasks" | "cells" | "bytes_read" | "task_memory", bigint>;

const COLUMNS: readonly Column<Stage>[] = [
  { title: "Stage", look: "number", cell: ({ stage }) => whole(stage) },
  { title: "Action", cell: ({ action }) => action },
  { title: "Input", look: "wide", cell: ({ input }) => <code>{input}</code> },
  { title: "Tasks", look: "number", cell: ({ tasks }) => whole(tasks) },
  { title: "Cells", look: "number", cell: ({ cells }) => whole(cells) },
  { title: "Read", look: "number", cell: (stage) => bytes(stage.bytes_read) },
  { title: "Memory of a task", look: "number", cell: (stage) => bytes(stage.task_memory) },
];

export function Plan({ statement, language }: { statement: string; language: Language }) {
  const task = useTask(
    ({ signal }) => lookUp<Stage>(`explain(${string(statement)}, '${language}')`, signal),
    [statement],
  );
  return (
    <Awaited task={task}>
      {(stages) => (
        <div class="sheet">
          {stages.length > 0 ? (
            <Listing label="Plan" columns={COLUMNS} rows={stages} />
          ) : (
            <Empty>No tasks are needed</Empty>
          )}
        </div>
      )}
    </Awaited>
  );
}
