// The versions of an array, and what changed between two of them.

import { useState } from "preact/hooks";
import { versionOf } from "../data/afl.ts";
import type { StoredArray, Version } from "../data/catalog.ts";
import { compare } from "../data/comparison.ts";
import { time, whole } from "../data/format.ts";
import { Awaited, Empty } from "../ui/feedback.tsx";
import { Listing } from "../ui/listing.tsx";
import { useTask } from "../ui/use-task.ts";
import { Viewer } from "../views/viewer.tsx";
import { addressOf } from "../workspace.ts";

const MOST_LISTED = 1000;

export function Versions({ array: { name, versions } }: { array: StoredArray }) {
  const [pair, setPair] = useState(versions.slice(-2).map(({ version_id }) => version_id));
  if (versions.length === 0) return <Empty>This array has no versions</Empty>;

  const sides = ["From", "To"].map((title, side) => ({
    title,
    cell: ({ version_id }: Version) => (
      <input
        type="radio"
        name={title}
        aria-label={`${title} version ${version_id}`}
        checked={pair[side] === version_id}
        onChange={() => setPair(pair.with(side, version_id))}
      />
    ),
  }));
  const link = ({ version_id: version }: Version) => (
    <a href={addressOf({ page: "array", array: name, version })}>@{String(version)}</a>
  );

  return (
    <div class="versions">
      <div class="sheet">
        <Listing
          label="Versions"
          rows={versions.slice(-MOST_LISTED).reverse()}
          columns={[
            { title: "Version", look: "code", cell: link },
            { title: "Written (UTC)", cell: ({ timestamp }) => time(timestamp) },
            ...(versions.length > 1 ? sides : []),
          ]}
        />
      </div>
      <div class="comparison">
        {pair.length < 2 || pair[0] === pair[1] ? (
          <Empty>It takes two versions to compare</Empty>
        ) : (
          <Comparison key={pair.join()} name={name} pair={pair} />
        )}
      </div>
    </div>
  );
}

function Comparison({ name, pair: [before, after] }: { name: string; pair: readonly bigint[] }) {
  const task = useTask((watch) => compare(versionOf(name, before), versionOf(name, after), watch), []);
  return (
    <Awaited task={task}>
      {({ changes, ...counts }) => (
        <>
          <dl class="figures">
            {(["changed", "added", "removed", "same"] as const).map((kind) => (
              <div key={kind}>
                <dt>{kind}</dt>
                <dd>{whole(counts[kind])}</dd>
              </div>
            ))}
          </dl>
          {counts.changed > 0n ? (
            <Viewer source={changes} name={`${name} changes`} />
          ) : (
            <Empty>No cell that both versions have has changed</Empty>
          )}
        </>
      )}
    </Awaited>
  );
}
