import { type Box, enclose, intersect } from "../../model/box.ts";
import type { Plan } from "../plan.ts";
import { type Node, needsSameBox, type Primitive, pruneThrough } from "../primitive.ts";
import { regionOf, totalCells } from "../region.ts";

/** The cells of its input. A task reads all of its share at once, and cuts from that whatever boxes it is asked for. */
export interface BandNode extends Node<"band"> {
  /** Around the task's share. */
  readonly box?: Box;
}

export function band(input: Plan): BandNode {
  return { kind: "band", rank: input.rank, columns: input.columns, inputs: [input] };
}

export const BAND: Primitive<BandNode> = {
  needs: needsSameBox,
  regions: (_node, _within, [input]) =>
    input.length === 0 ? [] : [regionOf(enclose(input.map(({ box }) => box)), totalCells(input))],
  restrict: (node, box) => ({ ...node, box: node.box ? intersect(node.box, box) : box }),
  prune: pruneThrough,
};
