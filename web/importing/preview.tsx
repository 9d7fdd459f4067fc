import { Refusal } from "../api/http.ts";
import { OWN_MARK, parse, resultOf, run, type Watch } from "../api/queries.ts";
import { unitsOf } from "../data/axis.ts";
import { whole } from "../data/format.ts";
import { openSource, PAGE_FORMAT, pageIn } from "../data/source.ts";
import { Awaited, Notes, Problem } from "../ui/feedback.tsx";
import { useTask } from "../ui/use-task.ts";
import { Table } from "../views/table.tsx";

const ROWS = 100;
const TYPING_MS = 400;

/** The schema and first cells that a call of `import` gives. `folder` is where the files are, which messages leave out. */
export function Preview({ call, folder }: { call: string; folder: string }) {
  const task = useTask((watch) => preview(call, watch), [call], TYPING_MS);
  if (task.failure) {
    return (
      <Problem
        failure={{ ...task.failure, message: task.failure.message.replace(new RegExp(`${folder}/\\d+/`, "g"), "") }}
      />
    );
  }
  return (
    <Awaited task={task}>
      {({ page, status }) => (
        <>
          <dl class="inferred">
            <dt>Dimensions</dt>
            <dd>
              {page.dimensions.map(({ name, low, high }) => (
                <span key={name} class="chip">
                  {name} <small>{high === undefined ? "unbounded" : whole(high - low + 1n)}</small>
                </span>
              ))}
            </dd>
            <dt>Attributes</dt>
            <dd>
              {page.attributes.map(({ name, type, properties }) => (
                <span key={name} class="chip">
                  {name} <small>{[type, unitsOf(properties)].filter(Boolean).join(", ")}</small>
                </span>
              ))}
            </dd>
          </dl>
          <Notes status={status} />
          <Table page={page} isCut={page.table.numRows === ROWS} />
        </>
      )}
    </Awaited>
  );
}

async function preview(call: string, watch: Watch) {
  const query = `${OWN_MARK}limit(${call}, ${ROWS})`;
  // The options are typed freely, and looking must store nothing.
  const { statements, error } = await parse(query, "afl", watch.signal);
  if (error) throw new Refusal(error);
  if (statements.length > 1 || !statements[0].pure) throw new Error("The options may only say how to read the file");
  const status = await run({ query, format: PAGE_FORMAT }, watch);
  const page = await pageIn(await resultOf(status, watch.signal));
  const { dimensions } = await openSource(call, watch, page);
  return { status, page: { ...page, dimensions } };
}
