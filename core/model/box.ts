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
  if (!overlaps(a, b)) return undefined;
  return {
    low: a.low.map((bound, axis) => maxOf(bound, b.low[axis])),
    high: a.high.map((bound, axis) => minOf(bound, b.high[axis])),
  };
}

export function overlaps(a: Box, b: Box): boolean {
  for (let axis = 0; axis < a.low.length; axis++) {
    if (a.low[axis] > b.high[axis] || b.low[axis] > a.high[axis]) return false;
  }
  return true;
}

export function contains(outer: Box, inner: Box): boolean {
  return outer.low.every((bound, axis) => bound <= inner.low[axis] && inner.high[axis] <= outer.high[axis]);
}

export function sameBox(a: Box, b: Box): boolean {
  return contains(a, b) && contains(b, a);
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
export function shapeOf(box: Box): number[] {
  return box.low.map((bound, axis) => Number(box.high[axis] - bound + 1n));
}

export function volume(box: Box): number {
  return Math.min(Number.MAX_VALUE, product(shapeOf(box)));
}

export function exactVolume({ low, high }: Box): bigint {
  return low.reduce((cells, bound, axis) => cells * (high[axis] - bound + 1n), 1n);
}

export function product(lengths: readonly number[]): number {
  return lengths.reduce((total, length) => total * length, 1);
}

/** Row-major distances between neighbours on each axis. */
export function stridesOf(shape: readonly number[]): number[] {
  return shape.map((_, axis) => product(shape.slice(axis + 1)));
}

export function formatPoint(point: Point): string {
  return `{${point.join(",")}}`;
}
