// Making one block of several, and choosing between the dense and the sparse layout.

import {
  type Block,
  boxOf,
  cellCount,
  concatRows,
  DENSE_SHARE,
  type DenseBlock,
  emptyLike,
  hasCells,
  type SparseBlock,
  takeCells,
  toSparse,
} from "../block.ts";
import { type Box, enclose, MAX_BLOCK_LENGTH, volume } from "../box.ts";
import type { Borrow } from "../columns/borrowing.ts";
import { concatInto } from "../columns/moves.ts";
import { rowMajorOrder } from "../sorting/ordering.ts";
import { crop, tightBox } from "./crop.ts";
import { paste, pasteExactly } from "./dense-paste.ts";

/** Whether that many cells are better kept as a dense block over `box`. */
export function fillsEnough(cells: number, box: Box): boolean {
  const positions = volume(box);
  return positions <= MAX_BLOCK_LENGTH && cells >= positions * DENSE_SHARE;
}

/** One block from at least one. No cell is in two of them, though their boxes may overlap. */
export function assemble(blocks: readonly Block[], borrow?: Borrow): Block {
  const filled = blocks.filter(hasCells);
  if (filled.length <= 1) return bestLayout(filled[0] ?? blocks[0]);
  const box = enclose(filled.map(tightBox));
  const cells = filled.reduce((total, block) => total + cellCount(block), 0);
  const isFull = (block: Block): block is DenseBlock => block.kind === "dense" && !block.present;
  if (cells === volume(box) && filled.every(isFull)) return pasteExactly(filled, box, borrow);
  return fillsEnough(cells, box) ? paste(filled, box) : sortCells(concatCells(filled.map(toSparse)));
}

/** Where the cells of `assemble(blocks)` are, without their attributes. */
export function assemblePlaces(blocks: readonly Block[]): Block {
  if (blocks.every((block) => block.kind === "dense" && !block.present)) {
    const box = enclose(blocks.map(boxOf));
    const length = blocks.reduce((total, block) => total + block.length, 0);
    if (length === volume(box)) return { kind: "dense", box, length, columns: [] };
  }
  return assemble(blocks.map((block) => ({ ...block, columns: [] })));
}

/** At least one block, end to end; the cells are not put in order. */
export function concatCells(blocks: readonly SparseBlock[]): SparseBlock {
  const filled = blocks.filter(hasCells);
  if (filled.length <= 1) return filled[0] ?? blocks[0];
  const rows = concatRows(filled);
  const coordinates = filled[0].coordinates.map((_, axis) => {
    const parts = filled.map((block) => block.coordinates[axis]);
    return concatInto(new BigInt64Array(rows.length), parts);
  });
  return { kind: "sparse", coordinates, ...rows };
}

/** Puts cells in row-major order. Those at one position stay, side by side in the order they had. */
export function sortCells(block: SparseBlock): SparseBlock {
  const order = rowMajorOrder(block.coordinates);
  return order ? takeCells(block, order) : block;
}

/** The cells inside `box`, as a dense block over exactly that box. */
export function toDense(block: Block, box: Box): DenseBlock {
  if (block.kind === "dense") return paste([block], box);
  const inside = crop(block, box);
  if (inside.length === volume(box)) return { kind: "dense", box, length: inside.length, columns: inside.columns };
  return paste([inside], box);
}

/** The same cells, dense or sparse as their density asks. */
export function bestLayout(block: Block): Block {
  const cells = cellCount(block);
  if (cells === 0) return emptyLike(block);
  if (block.kind === "dense" && fillsEnough(cells, block.box)) {
    return block.present && cells === block.length ? { ...block, present: undefined } : block;
  }
  const box = tightBox(block);
  return fillsEnough(cells, box) ? toDense(block, box) : toSparse(block);
}
