// Boxes on a regular grid. Its lines start at the low corner of `whole`, and are `steps` apart.

import { type Box, product } from "../box.ts";
import { maxOf, minOf } from "../int64.ts";

/** The box from 0 with these side lengths, none of which is 0. */
export function boxOfShape(shape: readonly number[]): Box {
  return { low: shape.map(() => 0n), high: shape.map((length) => BigInt(length) - 1n) };
}

/** The smallest box of whole grid cells around the part of `box` that is in `whole`, cut off where `whole` ends. */
export function roundOut(box: Box, whole: Box, steps: readonly number[]): Box {
  const lineBelow = (at: bigint, axis: number): bigint => at - ((at - whole.low[axis]) % BigInt(steps[axis]));
  return {
    low: box.low.map((low, axis) => lineBelow(maxOf(low, whole.low[axis]), axis)),
    high: box.high.map((high, axis) => minOf(lineBelow(high, axis) + BigInt(steps[axis]) - 1n, whole.high[axis])),
  };
}

/** The grid cells that `box` reaches into, in row-major order, cut off where `whole` ends. */
export function gridBoxes(box: Box, whole: Box, steps: readonly number[]): Box[] {
  const around = roundOut(box, whole, steps);
  let boxes: Box[] = [{ low: [], high: [] }];
  for (const [axis, step] of steps.map(BigInt).entries()) {
    const starts: bigint[] = [];
    for (let start = around.low[axis]; start <= around.high[axis]; start += step) starts.push(start);
    boxes = boxes.flatMap(({ low, high }) =>
      starts.map((start) => ({ low: [...low, start], high: [...high, minOf(start + step - 1n, whole.high[axis])] })),
    );
  }
  return boxes;
}

/** Multiples of `chunk` that hold up to `most` cells of an array of `shape`, and cut it evenly. The last axes grow first. */
export function grownSteps(chunk: readonly number[], shape: readonly number[], most: number): number[] {
  const steps = chunk.map((length, axis) => Math.max(1, Math.min(length, shape[axis])));
  for (let axis = steps.length - 1; axis >= 0; axis--) {
    const chunks = Math.max(1, Math.ceil(shape[axis] / steps[axis]));
    const groups = Math.ceil(chunks / Math.max(1, Math.floor(most / product(steps))));
    steps[axis] = Math.min(Math.max(1, shape[axis]), steps[axis] * Math.ceil(chunks / groups));
    if (groups > 1) break;
  }
  return steps;
}
