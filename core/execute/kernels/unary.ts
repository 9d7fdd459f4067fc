// Kernels that read what they need of their one input, and hand it to an algorithm on blocks.

import { evaluate } from "../../expression/evaluate.ts";
import { type Block, emptyBlock, hasCells } from "../../model/block.ts";
import { bestLayout } from "../../model/blocks/assemble.ts";
import { remapBlock, thinBlock } from "../../model/blocks/remap.ts";
import { repeatBlock } from "../../model/blocks/repeat.ts";
import { unfoldBlock } from "../../model/blocks/unfold.ts";
import type { Box } from "../../model/box.ts";
import type { Borrow } from "../../model/columns/borrowing.ts";
import { type NodeOf, type Plan, primitiveOf } from "../../plan/plan.ts";
import type { Kernel } from "./kernel.ts";

function overInput<N extends Plan>(work: (input: Block, node: N, box: Box, borrow?: Borrow) => Block): Kernel<N> {
  return async (node, box, workspace) => {
    const [needed] = primitiveOf(node).needs(node, box);
    const input = needed && (await workspace.read(node.inputs[0], needed));
    return input && hasCells(input)
      ? work(input, node, box, workspace.context.borrow)
      : emptyBlock(node.rank, node.columns);
  };
}

// These two have their input's regions, so the box is one of those already.

export const clipKernel: Kernel<NodeOf<"clip">> = ({ inputs }, box, workspace) => workspace.compute(inputs[0], box);

export const mapKernel: Kernel<NodeOf<"map">> = async (node, box, workspace) => {
  const input = await workspace.compute(node.inputs[0], box);
  return hasCells(input) ? evaluate(node, bestLayout(input), workspace.context) : emptyBlock(node.rank, node.columns);
};

export const remapKernel = overInput<NodeOf<"remap">>((input, { axes }, _box, borrow) =>
  remapBlock(input, axes, borrow),
);

export const thinKernel = overInput<NodeOf<"thin">>((input, { axes }, _box, borrow) => thinBlock(input, axes, borrow));

export const repeatKernel = overInput<NodeOf<"repeat">>((input, { axes }, box, borrow) =>
  repeatBlock(input, axes, box, borrow),
);

export const unfoldKernel = overInput<NodeOf<"unfold">>((input, { rank }, { low, high }) =>
  unfoldBlock(input, Number(low[rank - 1]), Number(high[rank - 1])),
);
