import type { Block } from "../model/block.ts";
import { crop, sliceCells } from "../model/block-crop.ts";
import { inChunkOrder, isRowMajor } from "../model/chunk-order.ts";
import type { Chunking } from "../model/schema.ts";
import { partition } from "../plan/partition.ts";

/** What is made for so many cells stays in the processor's cache, and its memory is used again for the next. */
export const PART_CELLS = 2 ** 16;

/** The cells in result order, in parts that have no gaps. One that is dense has been spared its coordinates. */
export function* resultParts(block: Block, order: Chunking, limit: number): Generator<Block> {
  if (block.kind === "dense" && !block.present && isRowMajor(order, block.box)) {
    const slabs = partition([{ box: block.box, cells: block.length }], { limit, ordered: true });
    for (const { box } of slabs) yield crop(block, box);
    return;
  }
  const cells = inChunkOrder(block, order);
  for (let start = 0; start < cells.length; start += limit)
    yield sliceCells(cells, start, Math.min(cells.length, start + limit));
}
