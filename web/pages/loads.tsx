// The files that arrived under incoming/, and what became of each.

import { lookUp, run } from "../api/queries.ts";
import { string } from "../data/afl.ts";
import { bytes, time } from "../data/format.ts";
import { Badge, Empty, Problem } from "../ui/feedback.tsx";
import { type Column, Listing } from "../ui/listing.tsx";
import { useAction, usePolling } from "../ui/use-task.ts";
import { addressOf, useWorkspace } from "../workspace.ts";

const POLL_MS = 4000;
const MOST_SHOWN = 500;

interface Load extends Record<"path" | "name" | "state" | "reason", string> {
  readonly bytes: bigint | null;
  readonly uploaded: number;
  readonly attempts: number;
}

export function LoadsPage() {
  const { mayWrite } = useWorkspace();
  const query = `limit(sort(list('loads'), uploaded desc, path), ${MOST_SHOWN})`;
  const { value: loads, failure, refresh } = usePolling(({ signal }) => lookUp<Load>(query, signal), POLL_MS);
  const retrying = useAction<void>();

  const retry = ({ path }: Load) =>
    retrying.start((watch) => run({ query: `retry_load(${string(path)})` }, watch).then(refresh));
  const columns: Column<Load>[] = [
    { title: "State", cell: ({ state }) => <Badge state={state} /> },
    {
      title: "File",
      look: "wide",
      cell: ({ path, state, reason }) => (
        <>
          <code>{path}</code>
          {reason && <p class={state === "failed" ? "reason" : "remark"}>{reason}</p>}
        </>
      ),
    },
    {
      title: "Array",
      cell: ({ name, state }) =>
        state === "loaded" ? <a href={addressOf({ page: "array", array: name })}>{name}</a> : name,
    },
    { title: "Size", look: "number", cell: (load) => (load.bytes === null ? "" : bytes(load.bytes)) },
    { title: "Uploaded (UTC)", cell: ({ uploaded }) => time(uploaded) },
    { title: "Attempts", look: "number", cell: ({ attempts }) => attempts },
    {
      title: "",
      cell: (load) =>
        mayWrite &&
        load.state === "failed" && (
          <button type="button" onClick={() => retry(load)}>
            Retry
          </button>
        ),
    },
  ];

  return (
    <section class="page" aria-label="Loads">
      <header class="heading">
        <div>
          <h1>Loads</h1>
          <p>
            A file that arrives under <code>incoming/ARRAY/</code> is appended to that array.
            {loads?.length === MOST_SHOWN && ` These are the last ${MOST_SHOWN}.`}
          </p>
        </div>
      </header>
      <Problem failure={failure ?? retrying.failure} />
      {loads?.length === 0 && <Empty>No file has arrived yet</Empty>}
      {loads && loads.length > 0 && (
        <div class="sheet">
          <Listing label="Loads" columns={columns} rows={loads} />
        </div>
      )}
    </section>
  );
}
