import { type Block, emptyBlock } from "../../model/block.ts";
import { assemble, fillsEnough } from "../../model/blocks/assemble.ts";
import { crop } from "../../model/blocks/crop.ts";
import { paste, pasteExactly } from "../../model/blocks/dense-paste.ts";
import { intersect, overlaps, volume } from "../../model/box.ts";
import type { BandNode } from "../../plan/primitives/band.ts";
import { collect } from "../ahead.ts";
import type { Kernel } from "./kernel.ts";

/** Each task has its own copy of a node, so the blocks last until it ends. */
const held = new WeakMap<BandNode, Promise<Block[]>>();

export const bandKernel: Kernel<BandNode> = async (node, box, workspace) => {
  const reading =
    held.get(node) ?? collect(workspace.lasting.stream({ plan: node.inputs[0], boxes: [node.box ?? box] }));
  if (node.box) held.set(node, reading);
  const blocks = (await reading).filter((block) => block.kind === "sparse" || overlaps(block.box, box));
  if (blocks.length === 0) return emptyBlock(node.rank, node.columns);
  const dense = blocks.filter((block) => block.kind === "dense");
  const covered = dense.reduce((cells, block) => cells + volume(intersect(block.box, box) ?? box), 0);
  // Pasting cuts dense blocks as it goes, which saves a copy.
  const isDense = dense.length === blocks.length && fillsEnough(covered, box);
  if (!isDense) return assemble(blocks.map((block) => crop(block, box)));
  const isFull = covered === volume(box) && dense.every(({ present }) => !present);
  return isFull && dense.length > 1 ? pasteExactly(dense, box, workspace.context.borrow) : paste(dense, box);
};
