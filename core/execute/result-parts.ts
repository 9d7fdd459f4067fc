import { type Block, takeCells } from "../model/block.ts";
import { filledInChunkOrder, inChunkOrder, isRowMajor } from "../model/blocks/chunk-order.ts";
import { crop, sliceCells } from "../model/blocks/crop.ts";
import type { Chunking } from "../model/schema.ts";
import { partition } from "../plan/partition.ts";

/** What is made for so many cells stays in the processor's cache, and its memory is used again for the next. */
export const PART_CELLS = 2 ** 16;

/** The cells in result order, in parts that have no gaps. One that is dense has been spared its coordinates. */
export function* resultParts(block: Block, order: Chunking, limit: number): Generator<Block> {
  if (block.kind === "sparse") {
    const cells = inChunkOrder(block, order);
    for (let start = 0; start < cells.length; start += limit)
      yield sliceCells(cells, start, Math.min(cells.length, start + limit));
  } else if (block.present || !isRowMajor(order, block.box)) {
    const rows = filledInChunkOrder(block, order);
    for (let start = 0; start < rows.length; start += limit)
      yield takeCells(block, rows.subarray(start, start + limit));
  } else {
    for (const { box } of partition([{ box: block.box, cells: block.length }], { limit, ordered: true }))
      yield crop(block, box);
  }
}
