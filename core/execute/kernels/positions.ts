// Between coordinates and positions in result order.

import { type Block, filledRows, takeRows } from "../../model/block.ts";
import { bestLayout, sortCells } from "../../model/blocks/assemble.ts";
import { inChunkOrder, isRowMajor, positionsInChunkOrder, rowsInChunkOrder } from "../../model/blocks/chunk-order.ts";
import { crop } from "../../model/blocks/crop.ts";
import { volume } from "../../model/box.ts";
import { positionOf } from "../../model/boxes/chunk-positions.ts";
import type { FillNode } from "../../plan/primitives/fill.ts";
import type { NumberedNode } from "../../plan/primitives/number.ts";
import { overlapping } from "../../plan/region.ts";
import type { Kernel } from "./kernel.ts";

export const numberedKernel: Kernel<NumberedNode> = async (node, box, workspace) => {
  const [run] = overlapping(node.runs, box);
  const whole = await workspace.remember<Block>(node, run, async (view) => {
    const block = await view.read(node.inputs[0], run.source);
    const isInOrder = block.kind === "dense" && isRowMajor(node.order, block.box);
    const { length, columns } = isInOrder ? filledRows(block) : inChunkOrder(block, node.order);
    return { kind: "dense", box: run.box, length, columns };
  });
  return crop(whole, box);
};

export const fillKernel: Kernel<FillNode> = async (node, box, workspace) => {
  const [first, last] = [positionOf(node, box.low), positionOf(node, box.high)];
  const { length, columns } = await workspace.read(node.inputs[0], { low: [first], high: [last] });
  if (length === volume(box)) {
    const rows = { length, columns };
    const inOrder = isRowMajor(node.order, box) ? rows : takeRows(rows, inverse(rowsInChunkOrder(box, node.order)));
    return { kind: "dense", box, ...inOrder };
  }
  const coordinates = positionsInChunkOrder(node.bounds, node.order, first, length);
  return bestLayout(crop(sortCells({ kind: "sparse", length, coordinates, columns }), box));
};

function inverse(permutation: Int32Array): Int32Array {
  const places = new Int32Array(permutation.length);
  for (let i = 0; i < permutation.length; i++) places[permutation[i]] = i;
  return places;
}
