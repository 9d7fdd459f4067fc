import { type Block, boxOf, emptyBlock, hasCells } from "../../model/block.ts";
import { joinBlocks, overlayBlocks } from "../../model/blocks/align.ts";
import { assemble } from "../../model/blocks/assemble.ts";
import { crossBlocks } from "../../model/blocks/cross.ts";
import { regionsOf } from "../../plan/analysis.ts";
import { CROSS, type CrossNode } from "../../plan/primitives/cross.ts";
import type { OverlayNode, ZipNode } from "../../plan/primitives/zip.ts";
import { totalCells } from "../../plan/region.ts";
import type { Kernel } from "./kernel.ts";

/** Holds the side with fewer cells, and streams the other past it. */
export const zipKernel: Kernel<ZipNode> = async (node, box, workspace) => {
  const [leftCells, rightCells] = node.inputs.map((input) => totalCells(regionsOf(input, box)));
  const holdsLeft = leftCells <= rightCells;
  const [smaller, larger] = holdsLeft ? node.inputs : node.inputs.toReversed();
  const held = await workspace.read(smaller, box);
  if (!hasCells(held)) return emptyBlock(node.rank, node.columns);
  const joined: Block[] = [];
  for await (const block of workspace.stream({ plan: larger, boxes: [boxOf(held)] })) {
    joined.push(holdsLeft ? joinBlocks(held, block) : joinBlocks(block, held));
  }
  return joined.length === 0 ? emptyBlock(node.rank, node.columns) : assemble(joined);
};

/** By halves, so that hundreds of layers, such as an array's versions, do not each copy all those above them. */
export const overlayKernel: Kernel<OverlayNode> = ({ inputs }, box, workspace) => {
  const overlayOf = async (from: number, to: number): Promise<Block> => {
    const middle = (from + to) >> 1;
    if (middle === from) return workspace.read(inputs[from], box);
    return overlayBlocks(await overlayOf(from, middle), await overlayOf(middle, to));
  };
  return overlayOf(0, inputs.length);
};

export const crossKernel: Kernel<CrossNode> = async (node, box, workspace) => {
  const [left, right] = await Promise.all(
    CROSS.needs(node, box).map((needed, side) => needed && workspace.read(node.inputs[side], needed)),
  );
  return left && right
    ? crossBlocks(left, right, node.pairs, workspace.context.borrow)
    : emptyBlock(node.rank, node.columns);
};
