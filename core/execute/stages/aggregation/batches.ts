// Where many batches feed the same many groups, as in a mean over time, sending states would outweigh the work.

import { type Box, sameBox, volume, withRange } from "../../../model/box.ts";
import { type Batch, boxAround, workOf } from "../../../plan/batches.ts";
import { groupsOf, REDUCE, type ReduceNode } from "../../../plan/primitives/reduce.ts";
import { clipRegions, overlapping, type Region, totalCells } from "../../../plan/region.ts";
import { BLOCK_SLACK, REGIONS_PER_TASK } from "../../../plan/sizes.ts";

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
  const most = Math.min(alike.length, (BANDS_IN_A_BLOCK * totalCells(regions)) / regions.length / blockCells);
  return most < 2 ? undefined : cutAcross(node, regions, 2 ** Math.floor(Math.log2(most)));
}

/** Each band reads a part of every tile, so with more the requests would cost more than an exchange. */
const MOST_BANDS_OF_VALUES = 64;

/** For states that hold all of their values, as a median's do: bands that a task can hold, each with whole groups. */
export function inWholeGroups(node: ReduceNode, regions: readonly Region[], blockCells: number): Batch[] | undefined {
  const bandCells = REGIONS_PER_TASK * blockCells;
  const count = Math.ceil(totalCells(regions) / bandCells);
  const bands = count <= MOST_BANDS_OF_VALUES ? cutAcross(node, regions, count) : undefined;
  return bands?.every((band) => totalCells(band) <= BLOCK_SLACK * bandCells) ? bands : undefined;
}

/** So many bands that share no group, unless they would read too much of the tiles. */
function cutAcross(node: ReduceNode, regions: readonly Region[], count: number): Batch[] | undefined {
  const groups = groupsOf(node.axes, boxAround(regions));
  // Tiles are stored row by row, so bands are cut on the earliest of the input's axes.
  const [axis] = [...node.axes.keys()]
    .filter((each) => groups.low[each] < groups.high[each])
    .sort((a, b) => node.axes[a].from - node.axes[b].from);
  if (axis === undefined) return undefined;
  const length = groups.high[axis] + 1n - groups.low[axis];
  const edges = Array.from({ length: count }, (_, band) => groups.low[axis] + (length * BigInt(band)) / BigInt(count));
  return cutAt(node, regions, axis, [...new Set(edges)], TOLERABLE_REREADING);
}

/** The members of the groups from each of `edges` to the next, if they take no more than so many times the reading. */
function cutAt(
  node: ReduceNode,
  regions: readonly Region[],
  axis: number,
  edges: readonly bigint[],
  rereading: number,
): Batch[] | undefined {
  const groups = groupsOf(node.axes, boxAround(regions));
  const parts = edges.map((edge, index) =>
    membersAmong(regions, node, withRange(groups, axis, edge, (edges[index + 1] ?? groups.high[axis] + 1n) - 1n)),
  );
  const [input] = node.inputs;
  const isCheap = workOf(input, parts.flat()) <= rereading * workOf(input, regions);
  return isCheap ? parts.filter((part) => part.length > 0) : undefined;
}

const MOST_BLOCKS_IN_A_STRIPE = 2 * REGIONS_PER_TASK;
const STRIPE_REREADING = 1.25;

/**
 * Where groups lie across the edges of tiles, as in a regrid, stripes that end between two groups share none. A stripe
 * takes only a few pages of its neighbours' tiles, if it is cut on the first axis. One that is too long for a task is cut again.
 */
export function inStripes(node: ReduceNode, regions: readonly Region[], blockCells: number): Batch[] | undefined {
  const axis = node.axes.findIndex(({ from }) => from === 0);
  if (axis < 0 || regions.length === 0) return undefined;
  const cellsFrom = new Map<bigint, number>();
  for (const { box, cells } of regions) {
    const edge = groupsOf(node.axes, box).low[axis];
    cellsFrom.set(edge, (cellsFrom.get(edge) ?? 0) + cells);
  }
  const rows = [...cellsFrom].sort(([a], [b]) => Number(a - b));
  const stripeCells = Math.min(REGIONS_PER_TASK * blockCells, totalCells(regions) / 2);
  const edges: bigint[] = [];
  let filled = Number.POSITIVE_INFINITY;
  for (const [edge, cells] of rows) {
    if (filled + cells / 2 > stripeCells) {
      edges.push(edge);
      filled = 0;
    }
    filled += cells;
  }
  const stripes = cutAt(node, regions, axis, edges, STRIPE_REREADING) ?? [];
  const parts = stripes.map((stripe) => {
    const count = Math.ceil(totalCells(stripe) / (MOST_BLOCKS_IN_A_STRIPE * blockCells));
    if (count < 2) return [stripe];
    return count <= BANDS_IN_A_BLOCK ? cutAcross(node, stripe, count) : undefined;
  });
  return parts.every((some) => some !== undefined) && parts.flat().length > 1 ? parts.flat() : undefined;
}

function membersAmong(regions: readonly Region[], node: ReduceNode, groups: Box): Region[] {
  const [members] = REDUCE.needs(node, groups);
  return members ? clipRegions(overlapping(regions, members), members) : [];
}
