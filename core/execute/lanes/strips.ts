import { product, stridesOf } from "../../model/box.ts";
import type { Borrow } from "../../model/columns/borrowing.ts";
import { type Brick, bricksIn } from "./bricks.ts";
import type { Finished } from "./desk.ts";
import type { Measure } from "./monoids.ts";
import { mayGiveNulls, type Patch } from "./patches.ts";
import type { Strips } from "./results.ts";

/** The work for a box of results, a brick at a time. */
export interface Brickwork {
  readonly whole: Brick;
  readonly sides: readonly number[];
  /** Starts over. The function that it gives computes the next brick. */
  start(): (brick: Brick) => Finished;
}

/** A strip is the fewest bricks whose positions are neighbours in row-major order. */
export function stripsOf(
  measure: Measure,
  patches: readonly Patch[],
  { whole, sides, start }: Brickwork,
  borrow?: Borrow,
): Strips {
  const strides = stridesOf(whole.shape);
  const thick = sides.findIndex((side, axis) => side > 1 || axis === sides.length - 1);
  const isBrickAStrip = sides.every((side, axis) => axis <= thick || side >= whole.shape[axis]);
  const mayHaveNulls = mayGiveNulls(measure, patches);
  const endOf = ({ start, shape }: Brick): number =>
    strides.reduce((end, stride, axis) => end + stride * (start[axis] - whole.start[axis] + shape[axis] - 1), 1);
  return {
    type: measure.result,
    length: product(whole.shape),
    longest: sides[thick] * strides[thick],
    mayHaveNulls,
    borrow,
    *write(results) {
      const work = start();
      for (const brick of bricksIn(whole, sides)) {
        const [finished, end, cells] = [work(brick), endOf(brick), product(brick.shape)];
        if (results.isStrip && isBrickAStrip) finished.desk.leaveFor(results, finished, cells);
        else finished.desk.takeAway(finished, brick, whole, results, mayHaveNulls);
        if (end % strides[thick] === 0) yield end;
      }
    },
  };
}
