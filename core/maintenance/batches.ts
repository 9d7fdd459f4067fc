// How maintenance deals its work out to the workers.

import type { JobInput, JobName, JobReply } from "../execute/jobs/index.ts";
import type { Survey } from "../execute/jobs/survey.ts";
import { OBJECT_BYTES } from "../storage/chunk-writer.ts";
import { storedBytes } from "../storage/manifest.ts";
import type { Tile } from "../storage/tile.ts";
import type { RunContext } from "./run-context.ts";

/** A request takes about as long as moving this many bytes, so no tile counts for less. */
const LEAST_TILE_BYTES = 16 * 1024;
const CELL_BYTES = 8;
const MANIFESTS_PER_TASK = 32;
/** As much work as reading a manifest. */
const MANIFEST_CELLS = 4096;

/** Runs of items whose weights add up to `limit` at most, or that are one heavier item. */
export function* inBatches<T>(items: Iterable<T>, limit: number, weigh = (_item: T): number => 1): Generator<T[]> {
  let batch: T[] = [];
  let total = 0;
  for (const item of items) {
    const weight = weigh(item);
    if (batch.length > 0 && total + weight > limit) {
      yield batch;
      batch = [];
      total = 0;
    }
    batch.push(item);
    total += weight;
  }
  if (batch.length > 0) yield batch;
}

export function weightOf(tile: Tile): number {
  return Math.max(LEAST_TILE_BYTES, storedBytes(tile));
}

/** Orders for about an object's worth of tiles each. */
export function* tileOrders(tiles: Iterable<Tile>): Generator<{ input: { tiles: Tile[] }; work: number }> {
  for (const batch of inBatches(tiles, OBJECT_BYTES, weightOf)) {
    yield { input: { tiles: batch }, work: batch.reduce((bytes, tile) => bytes + weightOf(tile), 0) / CELL_BYTES };
  }
}

/** Has the workers read `manifests`, some each. */
export function survey<Job extends JobName>(
  { tasks }: RunContext,
  job: Job,
  manifests: Iterable<string>,
  inputOf: (some: Survey) => JobInput<Job>,
): AsyncGenerator<JobReply<Job>> {
  const orders = Array.from(inBatches(manifests, MANIFESTS_PER_TASK), (some) => ({
    input: inputOf({ manifests: some }),
    work: some.length * MANIFEST_CELLS,
  }));
  return tasks.stream(job, orders);
}
