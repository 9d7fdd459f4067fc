import type { Span } from "../../model/errors.ts";
import type { Chunking } from "../../model/schema.ts";
import { EVERY_PLACE } from "../../model/sky/cells.ts";
import type { Plan } from "../plan.ts";
import { type Node, needsEverything, type Primitive } from "../primitive.ts";
import { totalCells } from "../region.ts";

export interface SkyScattering {
  /** The input's result order, in which the rows of one cell line up. */
  readonly order: Chunking;
  readonly span: Span;
}

/** Sends each cell to its coordinates in a sky catalog. The first two columns are its position, and the others go along. */
export interface SkyScatterNode extends Node<"sky-scatter">, SkyScattering {}

export function skyScatter(input: Plan, { order, span }: SkyScattering): SkyScatterNode {
  return { kind: "sky-scatter", rank: 2, columns: input.columns.slice(2), inputs: [input], order, span };
}

export const SKY_SCATTER: Primitive<SkyScatterNode> = {
  needs: needsEverything,
  regions: (_node, _within, [input]) => (input.length === 0 ? [] : [{ box: EVERY_PLACE, cells: totalCells(input) }]),
  prune: (node, wanted, prune) => skyScatter(prune(node.inputs[0], [0, 1, ...wanted.map((index) => 2 + index)]), node),
};
