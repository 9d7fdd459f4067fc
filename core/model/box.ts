// Every region of every query passes through these, mostly before V8 has optimised them. So they are plain loops.

import { maxOf, minOf } from "./int64.ts";

export const MAX_COORDINATE = 2n ** 62n - 1n;
export const MIN_COORDINATE = -MAX_COORDINATE;

/** Positions in a block are 32-bit integers. */
export const MAX_BLOCK_LENGTH = 2 ** 31 - 1;

export type Point = readonly bigint[];

/** A non-empty rectangle of coordinates. Both corners are inside it. */
export interface Box {
  readonly low: Point;
  readonly high: Point;
}

export function everywhere(rank: number): Box {
  return { low: Array(rank).fill(MIN_COORDINATE), high: Array(rank).fill(MAX_COORDINATE) };
}

/** The box between two corners, or nothing if they are the wrong way round on some axis. */
export function boxBetween(low: Point, high: Point): Box | undefined {
  return low.every((bound, axis) => bound <= high[axis]) ? { low, high } : undefined;
}

export function intersect(a: Box, b: Box): Box | undefined {
  if (contains(a, b)) return b;
  if (!overlaps(a, b)) return undefined;
  const low = a.low.slice();
  const high = a.high.slice();
  for (let axis = 0; axis < low.length; axis++) {
    if (b.low[axis] > low[axis]) low[axis] = b.low[axis];
    if (b.high[axis] < high[axis]) high[axis] = b.high[axis];
  }
  return { low, high };
}

export function overlaps(a: Box, b: Box): boolean {
  for (let axis = 0; axis < a.low.length; axis++) {
    if (a.low[axis] > b.high[axis] || b.low[axis] > a.high[axis]) return false;
  }
  return true;
}

export function contains(outer: Box, inner: Box): boolean {
  for (let axis = 0; axis < outer.low.length; axis++) {
    if (inner.low[axis] < outer.low[axis] || inner.high[axis] > outer.high[axis]) return false;
  }
  return true;
}

export function sameBox(a: Box, b: Box): boolean {
  return a === b || (contains(a, b) && contains(b, a));
}

/** The smallest box around at least one box. */
export function enclose(boxes: readonly Box[]): Box {
  const [low, high] = [[...boxes[0].low], [...boxes[0].high]];
  for (const box of boxes) {
    for (let axis = 0; axis < low.length; axis++) {
      low[axis] = minOf(low[axis], box.low[axis]);
      high[axis] = maxOf(high[axis], box.high[axis]);
    }
  }
  return { low, high };
}

/** `box` with other bounds on one axis. */
export function withRange(box: Box, axis: number, low: bigint, high: bigint): Box {
  return { low: box.low.with(axis, low), high: box.high.with(axis, high) };
}

/** Side lengths; exact for any box that fits in memory. */
export function shapeOf({ low, high }: Box): number[] {
  const shape: number[] = [];
  for (let axis = 0; axis < low.length; axis++) shape.push(Number(high[axis] - low[axis]) + 1);
  return shape;
}

export function volume({ low, high }: Box): number {
  let positions = 1;
  for (let axis = 0; axis < low.length; axis++) positions *= Number(high[axis] - low[axis]) + 1;
  return Math.min(Number.MAX_VALUE, positions);
}

export function exactVolume({ low, high }: Box): bigint {
  return low.reduce((cells, bound, axis) => cells * (high[axis] - bound + 1n), 1n);
}

export function product(lengths: readonly number[]): number {
  let total = 1;
  for (let axis = 0; axis < lengths.length; axis++) total *= lengths[axis];
  return total;
}

/** Row-major distances between neighbours on each axis. */
export function stridesOf(shape: readonly number[]): number[] {
  const strides = shape.slice();
  for (let axis = shape.length - 1, stride = 1; axis >= 0; stride *= shape[axis--]) strides[axis] = stride;
  return strides;
}

export function formatPoint(point: Point): string {
  return `{${point.join(",")}}`;
}
