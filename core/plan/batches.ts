// Cutting a plan into the shares that tasks take. The cuts follow from the plan alone, never from the
// number of workers, so partial results always merge in the same order.

import { type Box, enclose, volume } from "../model/box.ts";
import { blockCellsOf, costOf, regionsOf, restrict } from "./analysis.ts";
import { type PartitionRules, partition, splitLarge } from "./partition.ts";
import type { Plan } from "./plan.ts";
import { overlapping, type Region, regionOf, totalCells } from "./region.ts";
import { BLOCK_SLACK, MAX_REGION_CELLS, MOST_REGIONS_PER_TASK, REGIONS_PER_TASK } from "./sizes.ts";

/** Regions that one task computes, one after another. */
export type Batch = readonly Region[];

/** A batch, with as much of the plan as it needs. */
export interface Share {
  readonly plan: Plan;
  readonly boxes: readonly Box[];
}

export function boxAround(regions: readonly Region[]): Box {
  return enclose(regions.map(({ box }) => box));
}

/** The items that reach into any of `boxes`, each once. */
export function overlappingAny<T extends { readonly box: Box }>(items: readonly T[], boxes: readonly Box[]): T[] {
  return [...new Set(boxes.flatMap((box) => overlapping(items, box)))];
}

export function shareOf(plan: Plan, batch: Batch): Share {
  return { plan: restrict(plan, boxAround(batch)), boxes: batch.map(({ box }) => box) };
}

/** The regions that a task computes for its share, one block each. */
export function blocksIn({ plan, boxes }: Share, regionCells: number): Iterable<Region> {
  const regions = boxes.flatMap((box) => regionsOf(plan, box));
  // The slack keeps a region that the planner has sized from being split again.
  return splitLarge(regions, BLOCK_SLACK * blockCellsOf(plan, regionCells));
}

/** About how many cells a task must handle for `regions`, be they read or made. */
export function workOf(plan: Plan, regions: readonly Region[]): number {
  return regions.reduce((work, { box, cells, follows }) => work + Math.max(cells, follows ? 0 : costOf(plan, box)), 0);
}

/** The parts of a region that is decoded whole, such as a large chunk of a file, follow one another. */
function* blocksOf(plan: Plan, limit: number): Generator<Region> {
  for (const region of regionsOf(plan)) {
    let isFirst = true;
    for (const part of splitLarge([region], region.isShaped ? BLOCK_SLACK * limit : limit)) {
      const follows = !isFirst && costOf(plan, part.box) >= Math.max(region.cells, costOf(plan, region.box));
      yield follows ? { ...part, follows } : part;
      isFirst = false;
    }
  }
}

const FEWEST_CELLS_SHARED = MAX_REGION_CELLS / 2;

/** Batches that follow the plan's sources, so that each tile is read once. */
export function* naturalBatches(plan: Plan, limit: number): Generator<Batch> {
  let batch: Region[] = [];
  let work = 0;
  let isOnly = true;
  for (const region of blocksOf(plan, limit)) {
    const more = workOf(plan, [region]);
    if (batch.length > 0 && !region.follows && work + more / 2 > REGIONS_PER_TASK * limit) {
      yield batch;
      batch = [];
      work = 0;
      isOnly = false;
    }
    batch.push(region);
    work += more;
  }
  // A few blocks are worth a second worker too.
  if (isOnly && totalCells(batch) > FEWEST_CELLS_SHARED) {
    yield* inEvenRuns(
      batch,
      work / 2,
      (region) => workOf(plan, [region]),
      ({ follows }) => !follows,
    );
  } else if (batch.length > 0) yield batch;
}

/** How many of a stage's `blocks` a task takes, if there are to be no more than `tasks` where that can be helped. */
export function taskBlocksOf(blocks: number, tasks: number): number {
  return Math.max(REGIONS_PER_TASK, Math.min(MOST_REGIONS_PER_TASK, blocks / tasks));
}

/** Like the natural ones, for tasks of `taskCells`. Their regions may be many blocks large, so they must be streamed. */
export function longBatches(plan: Plan, taskCells: number): Iterable<Batch> {
  return inEvenRuns(
    blocksOf(plan, Math.ceil(taskCells / 2)),
    taskCells,
    (region) => workOf(plan, [region]),
    ({ follows }) => !follows,
  );
}

/** Runs that weigh `weight` on average. What one has too much, the next has less, so their number is known. */
export function* inEvenRuns<T>(
  items: Iterable<T>,
  weight: number,
  weigh: (item: T) => number,
  canStart = (_item: T): boolean => true,
): Generator<T[]> {
  let run: T[] = [];
  let total = 0;
  for (const item of items) {
    if (total >= weight && canStart(item)) {
      yield run;
      run = [];
      total %= weight;
    }
    run.push(item);
    total += weigh(item);
  }
  if (run.length > 0) yield run;
}

const MANY_REGIONS = 64;

/** Cutting across many regions costs each part as much as the whole. If they fill their box, one tells as much. */
export function asOneIfDense(regions: readonly Region[]): readonly Region[] {
  if (regions.length <= MANY_REGIONS) return regions;
  const whole = regionOf(boxAround(regions), totalCells(regions));
  return 2 * whole.cells >= volume(whole.box) ? [whole] : regions;
}

/** Batches that follow `rules`. The boxes around them are disjoint too. */
export function* shapedBatches(regions: readonly Region[], rules: PartitionRules, perTask: number): Generator<Batch> {
  for (const part of partition(regions, { ...rules, limit: perTask * rules.limit })) {
    const parts = partition(part.regions, { ...rules, obstacles: [] });
    yield Array.from(parts, ({ box, cells }) => ({ box, cells }));
  }
}

const BATCHES_SAMPLED = 16;

/** Cells handled for each cell given, judging by the first batches. */
export function amplificationOf(plan: Plan, batches: Iterable<Batch>): number {
  const sample: Region[] = [];
  let count = 0;
  for (const batch of batches) {
    sample.push(...batch);
    if (++count === BATCHES_SAMPLED) break;
  }
  return sample.length === 0 ? 1 : workOf(plan, sample) / totalCells(sample);
}
