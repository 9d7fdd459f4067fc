// How an aggregation is shared among tasks.
// Where many batches feed the same many groups, as in a mean over time, sending states would outweigh the work.

import { type Box, sameBox, volume, withRange } from "../../../model/box.ts";
import { type Batch, boxAround, inEvenRuns, workOf } from "../../../plan/batches.ts";
import { groupsOf, REDUCE, type ReduceNode } from "../../../plan/primitives/reduce.ts";
import { clipRegions, type Region, totalCells } from "../../../plan/region.ts";
import { canAffordBox } from "../../kernels/aggregation/groups.ts";

interface Joining {
  readonly mostBatches: number;
  /** Joining stops once a task reads this many cells for each state that it sends. */
  readonly cellsPerState: number;
}

const AS_ONE_TASK: Joining = { mostBatches: 8, cellsPerState: 32 };
const TO_CUT_ACROSS: Joining = { mostBatches: 32, cellsPerState: 128 };

/** A narrower band of a tile is not worth its requests. */
const BANDS_IN_A_BLOCK = 10;
const TOLERABLE_REREADING = 1.5;

/** Joins such batches. If bands of their tiles can be read on their own, it then cuts them across, by groups. */
export function withFewStates(node: ReduceNode, batches: Iterable<Batch>, blockCells: number): Batch[] {
  return joinAlike(node, batches, TO_CUT_ACROSS).flatMap(
    (alike) => inBands(node, alike, blockCells) ?? joinAlike(node, alike, AS_ONE_TASK).map((some) => some.flat()),
  );
}

function joinAlike({ axes }: ReduceNode, batches: Iterable<Batch>, limits: Joining): Batch[][] {
  const joined: { batches: Batch[]; groups: Box; cells: number }[] = [];
  for (const batch of batches) {
    const [last, groups] = [joined.at(-1), groupsOf(axes, boxAround(batch))];
    const hasRoom =
      last && last.batches.length < limits.mostBatches && last.cells < limits.cellsPerState * volume(groups);
    if (hasRoom && sameBox(last.groups, groups)) {
      last.batches.push(batch);
      last.cells += totalCells(batch);
    } else joined.push({ batches: [batch], groups, cells: totalCells(batch) });
  }
  return joined.map((each) => each.batches);
}

function inBands(node: ReduceNode, alike: readonly Batch[], blockCells: number): Batch[] | undefined {
  const regions = alike.flat();
  const groups = groupsOf(node.axes, boxAround(regions));
  // Tiles are stored row by row, so bands are cut on the earliest of the input's axes.
  const [axis] = [...node.axes.keys()]
    .filter((each) => groups.low[each] < groups.high[each])
    .sort((a, b) => node.axes[a].from - node.axes[b].from);
  const most = Math.min(alike.length, (BANDS_IN_A_BLOCK * totalCells(regions)) / regions.length / blockCells);
  if (axis === undefined || most < 2) return undefined;
  const count = 1n << BigInt(Math.floor(Math.log2(most)));
  const edge = (band: number): bigint =>
    groups.low[axis] + ((groups.high[axis] + 1n - groups.low[axis]) * BigInt(band)) / count;
  const bands = Array.from({ length: Number(count) }, (_, band) => {
    const [members] = REDUCE.needs(node, withRange(groups, axis, edge(band), edge(band + 1) - 1n));
    return members ? clipRegions(regions, members) : [];
  });
  const [input] = node.inputs;
  const isCheap = workOf(input, bands.flat()) <= TOLERABLE_REREADING * workOf(input, regions);
  return isCheap ? bands.filter((band) => band.length > 0) : undefined;
}

/** Whether the batches all feed the same groups, which are so few that their states cost next to nothing. */
export function hasFewGroups(shares: readonly Region[]): boolean {
  return shares.every(({ box }) => sameBox(box, shares[0].box) && canAffordBox(box, 0));
}

const MOST_IN_AN_ERRAND = 4;
const LEAST_ERRANDS_PER_WORKER = 2;

/**
 * The batches for each task. A task costs as much to send as a block does to add up, so where batches far outnumber
 * `workers` it takes several. It still sends the states of each, so the answer does not depend on the workers.
 */
export function inErrands(batches: readonly Batch[], workers: number): Batch[][] {
  const fitting = Math.floor(batches.length / (LEAST_ERRANDS_PER_WORKER * workers));
  const rounds = Math.ceil(batches.length / (workers * Math.min(MOST_IN_AN_ERRAND, fitting)));
  return [...inEvenRuns(batches, fitting > 1 ? batches.length / (rounds * workers) : 1, () => 1)];
}
