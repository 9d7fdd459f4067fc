// A line is a stretch of a dense block along its last axis. Kernels that take a line at a time need no columns of
// coordinates or groups, since only the last coordinate changes.

import type { Block, DenseBlock } from "../model/block.ts";
import { shapeOf } from "../model/box.ts";
import { gridGroups } from "./grid-groups.ts";
import type { Grouping } from "./kernel.ts";

/** Shorter lines cost more in calls than they save. */
const SHORTEST_LINE = 16;

export function hasLongLines(block: Block): block is DenseBlock {
  return block.kind === "dense" && (shapeOf(block.box).at(-1) ?? 0) >= SHORTEST_LINE;
}

/** Cuts the positions `from` up to `to` into lines. `offsets` locates `start` in the box, and is reused. */
export function forEachLine(
  shape: readonly number[],
  from: number,
  to: number,
  visit: (start: number, end: number, offsets: Int32Array) => void,
): void {
  const last = shape.length - 1;
  const offsets = new Int32Array(shape.length);
  for (let axis = last, rest = from; axis >= 0; rest = Math.floor(rest / shape[axis--])) {
    offsets[axis] = rest % shape[axis];
  }
  for (let start = from; start < to; ) {
    const end = Math.min(to, start + shape[last] - offsets[last]);
    visit(start, end, offsets);
    start = end;
    offsets[last] = 0;
    for (let axis = last - 1; axis >= 0 && ++offsets[axis] === shape[axis]; axis--) offsets[axis] = 0;
  }
}

/** The group of each of `length` positions. */
export function groupsOf(grouping: Grouping, length: number): Int32Array {
  if (grouping.kind === "rows") return grouping.groups;
  return grouping.kind === "grid" ? gridGroups(grouping) : new Int32Array(length);
}
