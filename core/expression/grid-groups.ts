// How the positions of a dense block fall into groups, axis by axis.

import { gridPositions } from "../model/blocks/dense-gather.ts";
import { product } from "../model/box.ts";

/** The `length` steps of an axis come in runs that share a group: `firstRun` of them, and then `run` at a time. */
export interface GroupedAxis {
  readonly length: number;
  readonly firstRun: number;
  readonly run: number;
  /** How much the group's number rises from one run to the next. */
  readonly rise: number;
}

export interface GridGrouping {
  readonly kind: "grid";
  /** The group of the block's first position. */
  readonly first: number;
  readonly axes: readonly GroupedAxis[];
}

export const inOneRun = (length: number): GroupedAxis => ({ length, firstRun: length, run: length, rise: 0 });

export function runAt({ firstRun, run }: GroupedAxis, step: number): number {
  return step < firstRun ? 0 : 1 + Math.floor((step - firstRun) / run);
}

export const runsOn = (axis: GroupedAxis): number => runAt(axis, axis.length - 1) + 1;

/** The step at which a run starts; for the one after the last, the axis's length. */
export function startOfRun({ length, firstRun, run }: GroupedAxis, index: number): number {
  return index === 0 ? 0 : Math.min(length, firstRun + (index - 1) * run);
}

/** What each step on each axis adds to a group's number. The first axis has the first group's too. */
export function offsetsOf({ first, axes }: Omit<GridGrouping, "kind">): Int32Array[] {
  return axes.map((axis, index) => offsetsOn(axis, index === 0 ? first : 0));
}

function offsetsOn({ length, firstRun, run, rise }: GroupedAxis, first: number): Int32Array {
  const offsets = new Int32Array(length).fill(first, 0, firstRun);
  for (let at = firstRun, offset = first + rise; at < length; offset += rise) {
    for (const end = Math.min(length, at + run); at < end; at++) offsets[at] = offset;
  }
  return offsets;
}

/** The group of every position, in row-major order. */
export function gridGroups({ first, axes }: Omit<GridGrouping, "kind">): Int32Array {
  if (axes.some((axis) => runsOn(axis) > 1)) return gridPositions(offsetsOf({ first, axes }));
  return new Int32Array(product(axes.map(({ length }) => length))).fill(first);
}

/** Whether the block is layers that each have one cell for every one of `count` groups, in their order. */
export function isInLayers({ axes }: GridGrouping, count: number): boolean {
  let cells = 1;
  // Once all groups are counted, the earlier axes can add no more.
  for (const axis of axes.toReversed()) {
    if (cells === count) break;
    if (axis.length > 1 && (axis.rise !== cells || runsOn(axis) < axis.length)) return false;
    cells *= axis.length;
  }
  return cells === count;
}
