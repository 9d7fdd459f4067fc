// Cutting a box into parts that each need a halo around them, so that the halos add little.

import { product } from "../model/box.ts";

/** A side is cut only while it is more than so many times as long as its halo. */
const SHORTEST_SIDE = 4;

export interface Haloed {
  readonly shape: readonly number[];
  /** The shape of all that the box's windows reach. */
  readonly reached: readonly number[];
  readonly widths: readonly number[];
}

/** The positions in a part with these sides, and in its halo. */
export function heldBy(sides: readonly number[], { reached, widths }: Haloed): number {
  return product(sides.map((side, axis) => Math.min(reached[axis], side + widths[axis] - 1)));
}

/**
 * Sides for parts that hold at most `most` positions, unless they would then be mostly halo.
 * Starting another run of row-major neighbours costs as much as `runCells` cells, and one of `uncutRun` stays whole.
 */
export function sidesFor(whole: Haloed, most: number, runCells: number, uncutRun = 1): number[] {
  const { shape, widths } = whole;
  const sides = [...shape];
  for (let held = heldBy(sides, whole); held > most; held = heldBy(sides, whole)) {
    const gains = sides.map((side, axis) => {
      const [halo, inner] = [widths[axis] - 1, product(sides.slice(axis + 1))];
      return side > Math.max(1, SHORTEST_SIDE * halo, uncutRun / inner) ? side / (halo + runCells / inner) : 0;
    });
    const axis = gains.indexOf(Math.max(...gains));
    if (gains[axis] === 0) break;
    const fitting = Math.floor((sides[axis] * most) / held);
    const side = Math.max(Math.ceil(sides[axis] / 2), fitting);
    sides[axis] = Math.ceil(shape[axis] / Math.ceil(shape[axis] / side));
  }
  return sides;
}
