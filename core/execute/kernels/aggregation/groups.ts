// The two ways to number the groups of an aggregation: by position in a box, or by sorting.

import type { Accumulator } from "../../../aggregates/accumulator.ts";
import { type Block, keepCells, type Rows } from "../../../model/block.ts";
import { type Box, volume } from "../../../model/box.ts";
import { int64Column } from "../../../model/column.ts";
import { takeValues } from "../../../model/columns/moves.ts";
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
  /** For each of the points given, which distinct one it is. */
  readonly groups: Int32Array;
}

export function distinctPoints(points: readonly BigInt64Array[]): DistinctPoints {
  const order = rowMajorOrder(points);
  const sorted = order ? points.map((axis) => takeValues(axis, order)) : points;
  const groups = new Int32Array(points[0].length);
  const starts = runStarts(sorted.map(int64Column), groups.length);
  const count = starts.length - 1;
  for (let group = 0; group < count; group++) {
    for (let row = starts[group]; row < starts[group + 1]; row++) groups[order ? order[row] : row] = group;
  }
  return { coordinates: sorted.map((axis) => takeValues(axis, starts.subarray(0, count))), count, groups };
}

/** The rows of an accumulator that has a group for each of the points. */
export function groupsAtPoints({ coordinates }: DistinctPoints, { filled }: Accumulator, rows: Rows): Block {
  return keepCells({ kind: "sparse", coordinates, length: rows.length, columns: rows.columns }, filled);
}
