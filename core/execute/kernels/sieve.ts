import { type Block, emptyBlock, hasCells, keepCells, type Rows, rowsSet, takeRows } from "../../model/block.ts";
import { type Box, everywhere } from "../../model/box.ts";
import { type Boxes, markCovered } from "../../model/boxes/cover.ts";
import { int64Values } from "../../model/column.ts";
import { offsetsFrom } from "../../model/int64.ts";
import type { SieveNode } from "../../plan/primitives/sieve.ts";
import type { Kernel } from "./kernel.ts";

/** The boxes stream past, and the cells are read only once a box is seen to come near them. */
export const sieveKernel: Kernel<SieveNode> = async (node, box, workspace) => {
  const [input, boxes] = node.inputs;
  let cells: Block | undefined;
  let covered: Uint8Array | undefined;
  for await (const block of workspace.stream({ plan: boxes, boxes: [everywhere(boxes.rank)] })) {
    const near = boxesNear(box, block);
    if (near.length === 0) continue;
    cells ??= await workspace.read(input, box);
    if (!hasCells(cells)) break;
    covered ??= new Uint8Array(cells.length);
    markCovered(cells, cornersOf(near), covered);
  }
  if (!cells || !covered) return emptyBlock(node.rank, node.columns);
  const present = cells.kind === "dense" ? cells.present : undefined;
  if (present) for (let i = 0; i < present.length; i++) covered[i] &= present[i];
  return keepCells(cells, covered);
};

function cornersOf({ columns }: Rows): Boxes {
  const bounds = columns.map(int64Values);
  return { low: bounds.slice(0, bounds.length / 2), high: bounds.slice(bounds.length / 2) };
}

function boxesNear(box: Box, boxes: Block): Rows {
  const near = (boxes.kind === "dense" && boxes.present?.slice()) || new Uint8Array(boxes.length).fill(1);
  const { low, high } = cornersOf(boxes);
  for (const axis of low.keys()) {
    const [pastHigh, pastLow] = [offsetsFrom(low[axis], box.high[axis]), offsetsFrom(high[axis], box.low[axis])];
    for (let i = 0; i < near.length; i++) near[i] &= Number(pastHigh[i] <= 0) & Number(pastLow[i] >= 0);
  }
  return takeRows(boxes, rowsSet(near));
}
