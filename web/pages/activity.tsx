// The queries that run, and the last that have ended.

import { useState } from "preact/hooks";
import { get } from "../api/http.ts";
import { cancel, OWN_MARK, parse, type Status } from "../api/queries.ts";
import { bytes, dollars, duration, time, whole } from "../data/format.ts";
import { Check } from "../ui/controls.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Awaited, Badge, costText, Empty, Notes, Problem, Progress } from "../ui/feedback.tsx";
import { type Column, Listing } from "../ui/listing.tsx";
import { useAction, usePolling, useTask } from "../ui/use-task.ts";
import { Plan } from "../views/plan.tsx";

const POLL_MS = 1500;

const isRunning = ({ ended }: Status): boolean => ended === undefined;

export function ActivityPage() {
  const polled = usePolling(({ signal }) => get<{ queries: Status[] }>("queries?ended=true", signal), POLL_MS);
  const cancelling = useAction<void>();
  const [withOwn, setWithOwn] = useState(false);
  const [opened, setOpened] = useState<Status>();
  const queries = polled.value?.queries
    .filter((status) => withOwn || isRunning(status) || !status.query.startsWith(OWN_MARK))
    .sort((a, b) => Number(isRunning(b)) - Number(isRunning(a)) || b.created - a.created);

  const text = (status: Status) => (
    <>
      <button type="button" class="link" title="Show its plan" onClick={() => setOpened(status)}>
        {status.query}
      </button>
      {status.state === "failed" && <p class="reason">{status.error?.message}</p>}
    </>
  );
  const progress = (status: Status) =>
    isRunning(status) && (
      <span class="progress">
        <Progress status={status} />
        <button type="button" onClick={() => cancelling.start(() => cancel(status.id).then(polled.refresh))}>
          Cancel
        </button>
      </span>
    );
  const columns: Column<Status>[] = [
    { title: "State", cell: ({ state }) => <Badge state={state} /> },
    { title: "Query", look: "wide", cell: (status) => [text(status), progress(status)] },
    ...(queries?.some(({ owner }) => owner.name) ? [{ title: "User", cell: ({ owner }: Status) => owner.name }] : []),
    { title: "Started (UTC)", cell: ({ created }) => time(created) },
    { title: "Time", look: "number", cell: ({ created, ended = Date.now() }) => duration(ended - created) },
    { title: "Tasks", look: "number", cell: ({ cost }) => whole(cost.tasks) },
    { title: "Read", look: "number", cell: ({ cost }) => bytes(cost.bytesRead) },
    { title: "Cost", look: "number", cell: ({ cost }) => dollars(cost.dollars) },
  ];

  return (
    <section class="page" aria-label="Activity">
      <header class="heading">
        <div>
          <h1>Activity</h1>
          <p>Queries that run, and the last that have ended. Costs are estimates, at the list prices of AWS.</p>
        </div>
        <Check label="With the console's own" isOn={withOwn} onChange={setWithOwn} />
      </header>
      <Problem failure={polled.failure ?? cancelling.failure} />
      {queries?.length === 0 && <Empty>No queries yet</Empty>}
      {queries && queries.length > 0 && (
        <div class="sheet">
          <Listing label="Queries" columns={columns} rows={queries} keyOf={({ id }) => id} />
        </div>
      )}
      {opened && (
        <Details status={queries?.find(({ id }) => id === opened.id) ?? opened} onClose={() => setOpened(undefined)} />
      )}
    </section>
  );
}

function Details({ status, onClose }: { status: Status; onClose(): void }) {
  const current = useTask(({ signal }) => currentStatement(status, signal), [status.progress.finished]);
  return (
    <Dialog title={`Query ${status.id}`} onClose={onClose}>
      <pre>{status.query}</pre>
      <p class="facts">
        <Badge state={status.state} /> {costText(status)} {isRunning(status) && <Progress status={status} />}
      </p>
      <Problem failure={status.error} />
      <Notes status={status} />
      <Awaited task={current}>
        {(found) => (found ? <Plan {...found} /> : <Empty>The query is too long for its plan to be shown</Empty>)}
      </Awaited>
    </Dialog>
  );
}

/** A status tells neither the language nor more than the start of a long text. */
async function currentStatement({ query, progress }: Status, signal: AbortSignal) {
  for (const language of ["afl", "aql"] as const) {
    const { statements } = await parse(query, language, signal);
    const found = statements.at(progress.finished) ?? statements.at(-1);
    if (found) return { statement: query.slice(found.offset, found.offset + found.length), language };
  }
  return null;
}
