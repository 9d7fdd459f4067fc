// Which of many positions lie in any of many boxes.

import { type Block, coordinatesOf } from "../block.ts";
import { type Box, shapeOf, stridesOf } from "../box.ts";
import { int64Column } from "../column.ts";
import { extremes, indices, offsetsFrom, scaled } from "../int64.ts";
import { bucketsOf } from "../sorting/splitters.ts";

/** Per axis, the bounds of every box. */
export interface Boxes {
  readonly low: readonly BigInt64Array[];
  readonly high: readonly BigInt64Array[];
}

/** One axis in numbers that compare as the coordinates do. */
interface Axis {
  readonly at: Float64Array;
  readonly low: Float64Array;
  readonly high: Float64Array;
}

/** Sets `covered` to 1 at each of the block's positions, filled or not, that lies in a box. It has at least one. */
export function markCovered(block: Block, boxes: Boxes, covered: Uint8Array): void {
  if (block.kind === "dense" && paint(block.box, boxes, covered)) return;
  const axes = boxes.low.map((low, axis) => measure(coordinatesOf(block, axis), low, boxes.high[axis]));
  markByHalving(axes, covered);
}

/** Painting is given up once the boxes have covered the block this many times over. */
const MOST_COATS = 16;

/** Fills the boxes line by line, and says whether it got through all of them. */
function paint(within: Box, boxes: Boxes, covered: Uint8Array): boolean {
  const shape = shapeOf(within);
  const strides = stridesOf(shape);
  const [low, high] = [boxes.low, boxes.high].map((side) => side.map((at, axis) => offsetsFrom(at, within.low[axis])));
  let left = MOST_COATS * covered.length;
  const fill = (box: number, axis: number, start: number): void => {
    const first = Math.max(0, low[axis][box]);
    const end = Math.min(shape[axis], high[axis][box] + 1);
    if (first >= end) return;
    left -= end - first;
    if (axis === shape.length - 1) covered.fill(1, start + first, start + end);
    else for (let at = first; at < end; at++) fill(box, axis + 1, start + at * strides[axis]);
  };
  for (let box = 0; box < low[0].length && left >= 0; box++) fill(box, 0, 0);
  return left >= 0;
}

/** With no more boxes than this, or no more points, testing each against each beats halving. */
const FEW = 4;

/** Halves the points until each part is inside a box, or near few. */
function markByHalving(axes: readonly Axis[], covered: Uint8Array): void {
  const pending = [{ rows: indices(covered.length), near: indices(axes[0].low.length) }];
  for (let part = pending.pop(); part; part = pending.pop()) {
    const { rows } = part;
    const extents = axes.map(({ at }) => extentOf(at, rows));
    const near = reachingInto(extents, axes, part.near);
    if (!near) for (let i = 0; i < rows.length; i++) covered[rows[i]] = 1;
    else if (Math.min(near.length, rows.length) <= FEW) markEach(axes, rows, near, covered);
    else {
      const widths = extents.map(([least, greatest]) => greatest - least);
      const widest = widths.indexOf(Math.max(...widths));
      const split = moveToFront(rows, axes[widest].at, extents[widest][0] + Math.floor(widths[widest] / 2));
      pending.push({ rows: rows.subarray(0, split), near }, { rows: rows.subarray(split), near });
    }
  }
}

function measure(at: BigInt64Array, low: BigInt64Array, high: BigInt64Array): Axis {
  const { min, max } = extremes(at);
  if (max - min < 2n ** 52n)
    return { at: offsetsFrom(at, min), low: offsetsFrom(low, min), high: offsetsFrom(high, min) };
  // Too far apart for doubles: a coordinate becomes the number of points at or below it.
  const sorted = at.toSorted();
  const rankAmong = (fences: BigInt64Array, values: BigInt64Array): Float64Array =>
    new Float64Array(bucketsOf([{ column: int64Column(values) }], [int64Column(fences)], values.length));
  const justAboveThoseBelow = rankAmong(scaled(sorted, 1n, 1n), low).map((below) => below + 1);
  return { at: rankAmong(sorted, at), low: justAboveThoseBelow, high: rankAmong(sorted, high) };
}

function extentOf(at: Float64Array, rows: Int32Array): [least: number, greatest: number] {
  let least = at[rows[0]];
  let greatest = at[rows[0]];
  for (let i = 1; i < rows.length; i++) {
    if (at[rows[i]] < least) least = at[rows[i]];
    if (at[rows[i]] > greatest) greatest = at[rows[i]];
  }
  return [least, greatest];
}

/** The boxes that reach into the extents; nothing if one of them holds the extents whole. */
function reachingInto(extents: readonly number[][], axes: readonly Axis[], boxes: Int32Array): Int32Array | undefined {
  const kept = new Int32Array(boxes.length);
  let count = 0;
  for (let i = 0; i < boxes.length; i++) {
    let reaches = true;
    let holds = true;
    for (let axis = 0; reaches && axis < axes.length; axis++) {
      const low = axes[axis].low[boxes[i]];
      const high = axes[axis].high[boxes[i]];
      reaches = low <= high && low <= extents[axis][1] && high >= extents[axis][0];
      holds &&= low <= extents[axis][0] && high >= extents[axis][1];
    }
    if (holds) return undefined;
    if (reaches) kept[count++] = boxes[i];
  }
  return kept.subarray(0, count);
}

function markEach(axes: readonly Axis[], rows: Int32Array, boxes: Int32Array, covered: Uint8Array): void {
  for (let box = 0; box < boxes.length; box++) {
    for (let i = 0; i < rows.length; i++) {
      let inside = 1;
      for (let axis = 0; axis < axes.length; axis++) {
        const { at, low, high } = axes[axis];
        inside &= Number(low[boxes[box]] <= at[rows[i]]) & Number(at[rows[i]] <= high[boxes[box]]);
      }
      covered[rows[i]] |= inside;
    }
  }
}

/** Moves the rows at or below `bound` to the front, and says where they end. */
function moveToFront(rows: Int32Array, at: Float64Array, bound: number): number {
  let split = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    rows[i] = rows[split];
    rows[split] = row;
    split += Number(at[row] <= bound);
  }
  return split;
}
