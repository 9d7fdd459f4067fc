import { type AggregateCall, aggregateResult } from "../../aggregates/index.ts";
import { type Box, enclose, intersect, MAX_COORDINATE, MIN_COORDINATE, product, volume } from "../../model/box.ts";
import { gridBoxes } from "../../model/boxes/grid.ts";
import { maxOf, minOf } from "../../model/int64.ts";
import type { Plan } from "../plan.ts";
import { type Node, type Primitive, pick } from "../primitive.ts";
import { totalCells } from "../region.ts";
import { pruneToRead } from "./map.ts";
import { argumentsOf, rewriteArguments } from "./reduce.ts";

/** At each filled cell, aggregates over the filled cells around it. */
export interface StencilNode extends Node<"stencil"> {
  readonly reach: readonly { readonly before: bigint; readonly after: bigint }[];
  readonly aggregates: readonly AggregateCall[];
  /** How to cut a box around the results, where the regions of the input would be mostly halo. */
  readonly grid?: { readonly box: Box; readonly sides: readonly number[] };
}

export function stencil(input: Plan, reach: StencilNode["reach"], aggregates: readonly AggregateCall[]): StencilNode {
  const columns = aggregates.map(aggregateResult);
  return { kind: "stencil", rank: input.rank, columns, inputs: [input], reach, aggregates };
}

/** A box that lies across the grid is left whole, if its halo is no larger than so many of the grid's parts. */
const PARTS_HELD = 4;

export const STENCIL: Primitive<StencilNode> = {
  needs: ({ reach }, { low, high }) => [
    {
      low: reach.map(({ before }, axis) => maxOf(MIN_COORDINATE, low[axis] - before)),
      high: reach.map(({ after }, axis) => minOf(MAX_COORDINATE, high[axis] + after)),
    },
  ],
  regions({ grid }, within, [input]) {
    if (!grid || input.length === 0) return input;
    const wanted = intersect(grid.box, within);
    if (!wanted) return [];
    const density = totalCells(input) / volume(enclose(input.map(({ box }) => box)));
    const fitsWhole = volume(wanted) <= product(grid.sides) && totalCells(input) <= PARTS_HELD * product(grid.sides);
    const boxes = fitsWhole ? [wanted] : gridBoxes(wanted, grid.box, grid.sides);
    return boxes.map((box) => ({ box, cells: Math.max(1, density * volume(box)), isShaped: true }));
  },
  prune(node, wanted, prune) {
    const aggregates = pick(node.aggregates, wanted);
    const { input, rewrite } = pruneToRead(node.inputs[0], argumentsOf(aggregates), prune);
    return aggregates.length === 0 ? input : stencil(input, node.reach, rewriteArguments(aggregates, rewrite));
  },
};
