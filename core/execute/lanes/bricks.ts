// Boxes in plain numbers, for the many small pieces of one block.

import { type Box, type Point, shapeOf } from "../../model/box.ts";

export interface Brick {
  readonly start: readonly number[];
  readonly shape: readonly number[];
}

export function brickOf(box: Box, origin: Point): Brick {
  return { start: box.low.map((bound, axis) => Number(bound - origin[axis])), shape: shapeOf(box) };
}

export function meet(a: Brick, b: Brick): boolean {
  for (let axis = 0; axis < a.start.length; axis++) {
    if (a.start[axis] >= b.start[axis] + b.shape[axis] || b.start[axis] >= a.start[axis] + a.shape[axis]) return false;
  }
  return true;
}

/** Of two that meet. */
export function overlapOf(a: Brick, b: Brick): Brick {
  const start = a.start.map((own, axis) => Math.max(own, b.start[axis]));
  const endOf = (axis: number) => Math.min(a.start[axis] + a.shape[axis], b.start[axis] + b.shape[axis]);
  return { start, shape: start.map((own, axis) => endOf(axis) - own) };
}

/** `whole`, cut into bricks with at most these sides, in row-major order. */
export function* bricksIn(whole: Brick, sides: readonly number[]): Generator<Brick> {
  const start = whole.start.slice();
  const endOn = (axis: number): number => whole.start[axis] + whole.shape[axis];
  for (let axis = 0; axis >= 0; ) {
    yield { start: start.slice(), shape: sides.map((side, each) => Math.min(side, endOn(each) - start[each])) };
    for (axis = sides.length - 1; axis >= 0; axis--) {
      start[axis] += sides[axis];
      if (start[axis] < endOn(axis)) break;
      start[axis] = whole.start[axis];
    }
  }
}

/** Visits the runs of cells that move `part` from the row-major order of `source` to that of `target`. */
export function forEachRun(
  part: Brick,
  source: Brick,
  target: Brick,
  move: (from: number, to: number, count: number) => void,
): void {
  const { start, shape } = part;
  const runAxis = shape.findLastIndex(
    (side, axis) => axis === 0 || side < source.shape[axis] || side < target.shape[axis],
  );
  let inner = 1;
  for (let axis = runAxis + 1; axis < shape.length; axis++) inner *= shape[axis];
  const visit = (axis: number, outerFrom: number, outerTo: number): void => {
    const from = outerFrom * source.shape[axis] + start[axis] - source.start[axis];
    const to = outerTo * target.shape[axis] + start[axis] - target.start[axis];
    if (axis === runAxis) move(from * inner, to * inner, shape[axis] * inner);
    else for (let step = 0; step < shape[axis]; step++) visit(axis + 1, from + step, to + step);
  };
  visit(0, 0, 0);
}
