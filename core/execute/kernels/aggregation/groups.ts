// The two ways to number the groups of an aggregation: by position in a box, or by sorting.

import type { Accumulator } from "../../../aggregates/accumulator.ts";
import { type Block, keepCells, type Rows, takeRows } from "../../../model/block.ts";
import { type Box, volume } from "../../../model/box.ts";
import { int64Column } from "../../../model/column.ts";
import { placeValues, takeValues } from "../../../model/columns/moves.ts";
import { rowMajorOrder, runStarts } from "../../../model/sorting/ordering.ts";

const ALWAYS_AFFORDABLE = 2 ** 12;
const NEVER_AFFORDABLE = 2 ** 22;

/** Whether a state for every position of `box` is cheaper than sorting this many cells. */
export function canAffordBox(box: Box, cells: number): boolean {
  return volume(box) <= Math.min(NEVER_AFFORDABLE, Math.max(ALWAYS_AFFORDABLE, 4 * cells));
}

/** The rows of an accumulator that has a group for every position of `box`. */
export function groupsInBox(box: Box, { filled }: Accumulator, { length, columns }: Rows): Block {
  return keepCells({ kind: "dense", box, length, columns }, filled);
}

export interface DistinctPoints {
  /** In row-major order. */
  readonly coordinates: BigInt64Array[];
  readonly count: number;
  /** The points given, in that order; absent if they came so. */
  readonly order?: Int32Array;
  /** For each of those, which distinct one it is. */
  readonly risingGroups: Int32Array;
}

export function distinctPoints(points: readonly BigInt64Array[]): DistinctPoints {
  const order = rowMajorOrder(points);
  const sorted = order ? points.map((axis) => takeValues(axis, order)) : points;
  const starts = runStarts(sorted.map(int64Column), points[0].length);
  const [count, risingGroups] = [starts.length - 1, runOfEachRow(starts)];
  return { coordinates: sorted.map((axis) => takeValues(axis, starts.subarray(0, count))), count, order, risingGroups };
}

function runOfEachRow(starts: Int32Array): Int32Array {
  const runs = new Int32Array(starts[starts.length - 1]);
  for (let run = 1; run < starts.length - 1; run++) runs[starts[run]] = 1;
  for (let row = 1; row < runs.length; row++) runs[row] += runs[row - 1];
  return runs;
}

/** Rows in the order of their groups reach each state in turn, where others would miss the cache for every one. */
export function inOrderOf({ order }: DistinctPoints, rows: Rows): Rows {
  return order ? takeRows(rows, order) : rows;
}

/** For each of the points as they were given, which distinct one it is. */
export function groupsAsGiven({ order, risingGroups }: DistinctPoints): Int32Array {
  return order ? placeValues(risingGroups, order, new Int32Array(order.length)) : risingGroups;
}

/** The rows of an accumulator that has a group for each of the points. */
export function groupsAtPoints(
  { coordinates }: Pick<DistinctPoints, "coordinates">,
  { filled }: Accumulator,
  rows: Rows,
): Block {
  return keepCells({ kind: "sparse", coordinates, length: rows.length, columns: rows.columns }, filled);
}
