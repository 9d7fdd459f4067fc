import type { AxisMap } from "../../model/blocks/remap.ts";
import { type Box, boxBetween, everywhere, intersect, type Point } from "../../model/box.ts";
import { ceilDivide, floorDivide, maxOf, minOf } from "../../model/int64.ts";
import type { Plan } from "../plan.ts";
import { type Node, type Primitive, pruneThrough } from "../primitive.ts";

/**
 * Moves cells by an affine map on each axis, one to one.
 * An input axis that no output axis comes from must have a single coordinate: clip it first.
 */
export interface RemapNode extends Node<"remap"> {
  readonly axes: readonly AxisMap[];
}

export function remap(input: Plan, axes: readonly AxisMap[]): RemapNode {
  return { kind: "remap", rank: axes.length, columns: input.columns, inputs: [input], axes };
}

/** An output axis that is the input's axis `from`, moved by `shift`. */
export function axisFrom(from: number, shift = 0n): AxisMap {
  return { from, scale: 1n, shift };
}

export function translate(input: Plan, shifts: Point): RemapNode {
  return remap(
    input,
    shifts.map((shift, axis) => axisFrom(axis, shift)),
  );
}

function imageOf(axes: readonly AxisMap[], { low, high }: Box): Box {
  const [a, b] = [low, high].map((corner) =>
    axes.map((axis) => ("constant" in axis ? axis.constant : corner[axis.from] * axis.scale + axis.shift)),
  );
  return { low: a.map((end, axis) => minOf(end, b[axis])), high: a.map((end, axis) => maxOf(end, b[axis])) };
}

function preimageOf({ axes, inputs }: RemapNode, box: Box): Box | undefined {
  const all = everywhere(inputs[0].rank);
  const [low, high] = [[...all.low], [...all.high]];
  for (const [index, axis] of axes.entries()) {
    if ("constant" in axis) {
      if (axis.constant < box.low[index] || axis.constant > box.high[index]) return undefined;
      continue;
    }
    const [first, last] = axis.scale > 0n ? [box.low[index], box.high[index]] : [box.high[index], box.low[index]];
    low[axis.from] = ceilDivide(first - axis.shift, axis.scale);
    high[axis.from] = floorDivide(last - axis.shift, axis.scale);
  }
  const preimage = boxBetween(low, high);
  return preimage && intersect(preimage, all);
}

export const REMAP: Primitive<RemapNode> = {
  needs: (node, box) => [preimageOf(node, box)],
  regions: ({ axes }, _within, [input]) => input.map((region) => ({ ...region, box: imageOf(axes, region.box) })),
  prune: pruneThrough,
};
