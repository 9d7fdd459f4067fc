import { type Box, product, shapeOf } from "../../../model/box.ts";
import { minOf } from "../../../model/int64.ts";

/** How far a window extends from its cell along one axis; neither is negative. */
export interface Reach {
  readonly before: bigint;
  readonly after: bigint;
}

/**
 * One pass of a window along one axis of a dense block, which it sees as `slabs` x `length` x `stride` positions.
 * Of the `length` steps it keeps `count`, and the window of the k-th is the `width` steps from `first + k` on, as far
 * as those exist.
 */
export interface Slide {
  readonly slabs: number;
  readonly length: number;
  readonly stride: number;
  readonly count: number;
  readonly first: number;
  readonly width: number;
}

export function widened({ low, high }: Box, reach: readonly Reach[]): Box {
  return {
    low: reach.map(({ before }, axis) => low[axis] - before),
    high: reach.map(({ after }, axis) => high[axis] + after),
  };
}

/** The passes from `source` to `centres` inside it. The last axis goes first, which keeps cells in row-major order. */
export function slidesOf(source: Box, centres: Box, reach: readonly Reach[]): Slide[] {
  const [from, to] = [shapeOf(source), shapeOf(centres)];
  const slides = reach.map((wanted, axis) => {
    const before = Number(minOf(wanted.before, centres.high[axis] - source.low[axis]));
    const after = Number(minOf(wanted.after, source.high[axis] - centres.low[axis]));
    return {
      slabs: product(from.slice(0, axis)),
      length: from[axis],
      stride: product(to.slice(axis + 1)),
      count: to[axis],
      first: Number(centres.low[axis] - source.low[axis]) - before,
      width: before + 1 + after,
    };
  });
  return slides.reverse();
}

/** Whether a pass leaves every position as it is. */
export function isIdle({ length, count, width }: Slide): boolean {
  return width === 1 && count === length;
}
