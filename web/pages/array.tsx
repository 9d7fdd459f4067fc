import { name } from "../data/afl.ts";
import { isTime } from "../data/axis.ts";
import { describeArray, type StoredArray } from "../data/catalog.ts";
import { bytes, counted } from "../data/format.ts";
import { isNumeric, openSource, type Source } from "../data/source.ts";
import { Awaited } from "../ui/feedback.tsx";
import { useTask } from "../ui/use-task.ts";
import { ChunkMap } from "../views/chunk-map.tsx";
import { Viewer } from "../views/viewer.tsx";
import { useWorkspace } from "../workspace.ts";
import { Schema } from "./schema.tsx";
import { Versions } from "./versions.tsx";

export function ArrayPage({ array, version }: { array: string; version?: bigint }) {
  const task = useTask(async (watch) => {
    const stored = await describeArray(array, version, watch.signal);
    const source = { ...(await openSource(stored.reference, watch)), filled: stored.dimensions };
    return { stored, source };
  }, []);
  return (
    <section class="page" aria-label={array}>
      <Awaited task={task}>
        {({ stored, source }) => (
          <>
            <Heading
              array={stored}
              source={source}
              reference={version === undefined ? name(array) : stored.reference}
            />
            <Viewer
              source={source}
              name={array}
              more={[
                { title: "Schema", content: <Schema array={stored} source={source} /> },
                { title: "Versions", content: <Versions array={stored} /> },
                { title: "Chunk map", content: <ChunkMap array={stored} source={source} /> },
              ]}
            />
          </>
        )}
      </Awaited>
    </section>
  );
}

function Heading({ array, source, reference }: { array: StoredArray; source: Source; reference: string }) {
  const { runQuery } = useWorkspace();
  const { dimensions } = source;
  const numbers = source.attributes.filter((own) => isNumeric(own) && own.type !== "bool").map((own) => name(own.name));
  const version =
    array.version === undefined ? [] : [`version ${array.version} of ${array.versions.at(-1)?.version_id}`];
  const time = dimensions.find(isTime);

  function meanOver(axis: number): void {
    const means = numbers.map((own) => `avg(${own}) as ${own}`);
    const kept = dimensions.toSpliced(axis, 1).map((own) => name(own.name));
    runQuery(`aggregate(${[reference, ...means, ...kept].join(", ")})`, ["Table", "Line"][kept.length] ?? "Heat map");
  }

  return (
    <header class="heading">
      <div>
        <h1>{array.name}</h1>
        <p>{[counted(array.cells, "cell"), bytes(array.bytes), ...version].join(" · ")}</p>
      </div>
      <div class="actions">
        {numbers.length > 0 && dimensions.length > 0 && <span>Mean over</span>}
        {numbers.length > 0 &&
          dimensions.map((own, axis) => (
            <button
              key={own.name}
              type="button"
              class={own === time ? "primary" : undefined}
              aria-label={`Mean over ${own.name}`}
              onClick={() => meanOver(axis)}
            >
              {own.name}
            </button>
          ))}
        <button type="button" class="quiet" onClick={() => runQuery(`scan(${reference})`)}>
          Open in editor
        </button>
      </div>
    </header>
  );
}
