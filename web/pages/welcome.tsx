import { createSample, EXAMPLES, SAMPLE_ARRAY } from "../data/samples.ts";
import { Busy, Problem } from "../ui/feedback.tsx";
import { Icon } from "../ui/icon.tsx";
import { useAction } from "../ui/use-task.ts";
import { goTo, useWorkspace } from "../workspace.ts";

/** Stands where results will. */
export function Welcome() {
  const { arrays, mayWrite, refresh, runQuery, chooseFiles } = useWorkspace();
  const sample = useAction<void>();
  if (!arrays) return null;
  const hasSample = arrays.some(({ name }) => name === SAMPLE_ARRAY);

  const makeSample = () =>
    sample.start(async (watch) => {
      await createSample(watch);
      refresh();
      goTo({ page: "array", array: SAMPLE_ARRAY });
    });

  return (
    <div class="sheet">
      <div class="welcome">
        <h1>{arrays.length === 0 ? "This database is empty" : "Open an array, or write a query"}</h1>
        {mayWrite && (
          <div class="cards">
            <button type="button" class="card" onClick={chooseFiles}>
              <Icon name="upload" />
              <strong>Drop a file here, or choose one</strong>
              <span>NetCDF, HDF5, CSV, Parquet and more. You see its schema before anything is stored.</span>
            </button>
            {!hasSample && (
              <button type="button" class="card" disabled={sample.isBusy} onClick={makeSample}>
                <Icon name="grid" />
                <strong>Create sample data</strong>
                <span>A year of temperatures on an invented planet, in two versions to compare.</span>
              </button>
            )}
          </div>
        )}
        <Busy task={sample} />
        <Problem failure={sample.failure} />
        <h2>Queries to try</h2>
        <div class="examples">
          {EXAMPLES.filter(({ needsSample }) => hasSample || !needsSample).map(({ title, query }) => (
            <button key={title} type="button" onClick={() => runQuery(query)}>
              <span>{title}</span>
              <code>{query}</code>
            </button>
          ))}
        </div>
      </div>
    </div>
  );
}
