import { type Box, intersect, MAX_COORDINATE, volume } from "../../model/box.ts";
import { boxesOfPositions, type Chunked, positionOf } from "../../model/boxes/chunk-positions.ts";
import { minOf } from "../../model/int64.ts";
import { boundsOf, chunkingOf, type Dimension } from "../../model/schema.ts";
import type { Plan } from "../plan.ts";
import { type Node, type Primitive, pruneThrough } from "../primitive.ts";

/** Rows at positions 0, 1, 2... without gaps fill a box in result order. Those that find no room are left out. */
export interface FillNode extends Node<"fill">, Chunked {}

export function fill(input: Plan, dimensions: readonly Dimension[]): FillNode {
  const [bounds, order] = [boundsOf(dimensions), chunkingOf(dimensions)];
  return { kind: "fill", rank: dimensions.length, columns: input.columns, inputs: [input], bounds, order };
}

function positionsAround(node: FillNode, wanted: Box): Box | undefined {
  const box = intersect(node.bounds, wanted);
  if (!box) return undefined;
  const [first, last] = [positionOf(node, box.low), positionOf(node, box.high)];
  return first > MAX_COORDINATE ? undefined : { low: [first], high: [minOf(last, MAX_COORDINATE)] };
}

export const FILL: Primitive<FillNode> = {
  needs: (node, box) => [positionsAround(node, box)],
  regions: (node, _within, [input]) =>
    input
      .flatMap(({ box: { low, high } }) => boxesOfPositions(node, low[0], high[0]))
      .map((box) => ({ box, cells: volume(box) })),
  prune: pruneThrough,
};
