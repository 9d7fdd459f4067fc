import type { Part } from "../../formats/importing/importer.ts";
import { type Box, intersect, product, shapeOf, volume } from "../../model/box.ts";
import { gridBoxes, roundOut } from "../../model/boxes/grid.ts";
import type { ColumnType } from "../../model/schema.ts";
import { type Node, type Primitive, pick } from "../primitive.ts";
import { overlapping, type Region } from "../region.ts";

export interface ExternalPart extends Part {
  readonly path: string;
  readonly format: string;
}

/** Cells that lie in the user's files, and are read from there by range. */
export interface ExternalNode extends Node<"external"> {
  readonly parts: readonly ExternalPart[];
  /** Which attribute of the files each column is. */
  readonly wanted: readonly number[];
}

export function external(
  rank: number,
  attributes: readonly ColumnType[],
  parts: readonly ExternalPart[],
): ExternalNode {
  const columns = attributes.map(({ type, nullable }) => ({ type, nullable }));
  return { kind: "external", rank, columns, inputs: [], parts, wanted: [...columns.keys()] };
}

/** The chunks of `part` that `box` reaches into. */
export function chunksAround(part: Part, box: Box): Box {
  return part.tiling ? roundOut(box, part.box, part.tiling.chunk) : part.box;
}

/** A file may declare more regions than the planner could list. They stay one, for the limit on size to refuse. */
const MOST_REGIONS = 2 ** 20;

function regionsIn(part: Part, within: Box): Region[] {
  const inside = intersect(part.box, within);
  const steps = part.tiling?.region;
  const isListable =
    inside && steps && product(shapeOf(inside).map((length, axis) => Math.ceil(length / steps[axis]))) <= MOST_REGIONS;
  const boxes = isListable ? gridBoxes(inside, part.box, steps) : [part.box];
  return boxes.map((box) => ({ box, cells: cellsIn(part, box) }));
}

const cellsIn = (part: Part, box: Box): number => volume(box) * (part.cells / volume(part.box));

export const EXTERNAL: Primitive<ExternalNode> = {
  needs: () => [],
  regions: ({ parts }, within) => overlapping(parts, within).flatMap((part) => regionsIn(part, within)),
  cost: ({ parts }, box) =>
    overlapping(parts, box).reduce((cells, part) => cells + cellsIn(part, chunksAround(part, box)), 0),
  restrict: (node, box) => ({ ...node, parts: overlapping(node.parts, box) }),
  prune: (node, wanted) => ({ ...node, columns: pick(node.columns, wanted), wanted: pick(node.wanted, wanted) }),
};
