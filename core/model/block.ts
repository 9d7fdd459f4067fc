import { type Box, MAX_BLOCK_LENGTH, shapeOf, stridesOf } from "./box.ts";
import { type Column, emptyColumn } from "./column.ts";
import type { Borrow } from "./columns/borrowing.ts";
import { allocate } from "./columns/borrowing.ts";
import { borrowValues, concatColumns, sliceColumn, take, takeValues } from "./columns/moves.ts";
import { fail } from "./errors.ts";
import { addOffsets, extremes, halves } from "./int64.ts";
import type { ColumnType } from "./schema.ts";

/** Columns of equal length. On their own they have no coordinates and no particular order. */
export interface Rows {
  readonly length: number;
  readonly columns: readonly Column[];
}

/** Every position of a box in row-major order; `length` is the box's volume. */
export interface DenseBlock extends Rows {
  readonly kind: "dense";
  readonly box: Box;
  /** Per position, 1 if the cell is filled and 0 if it is empty. Absent when all are filled. */
  readonly present?: Uint8Array;
}

/** Filled cells only, with a column of coordinates per dimension. */
export interface SparseBlock extends Rows {
  readonly kind: "sparse";
  readonly coordinates: readonly BigInt64Array[];
}

/** The unit of all work on cells. Its cells are distinct and in row-major order, unless a function says otherwise. */
export type Block = DenseBlock | SparseBlock;

/** A block with a smaller share of its box filled is cheaper with coordinates. */
export const DENSE_SHARE = 1 / 4;

export function emptyBlock(rank: number, columns: readonly ColumnType[]): SparseBlock {
  return {
    kind: "sparse",
    length: 0,
    coordinates: Array(rank).fill(new BigInt64Array(0)),
    columns: columns.map(({ type }) => emptyColumn(type)),
  };
}

/** A block with no cells, and the rank and column types of `block`. */
export function emptyLike(block: Block): SparseBlock {
  if (block.kind === "sparse" && block.length === 0) return block;
  const types = block.columns.map(({ type }) => ({ type, nullable: false }));
  return emptyBlock(rankOf(block), types);
}

/** `length`, if a block can have that many positions. */
export function checkedLength(length: number): number {
  if (length > MAX_BLOCK_LENGTH) fail("limit", `One tile cannot hold ${length} cells; the most is ${MAX_BLOCK_LENGTH}`);
  return length;
}

export function hasCells(block: Block): boolean {
  return block.kind === "dense" && block.present ? block.present.includes(1) : block.length > 0;
}

export function rankOf(block: Block): number {
  return block.kind === "dense" ? block.box.low.length : block.coordinates.length;
}

export function cellCount(block: Block): number {
  return block.kind === "dense" && block.present ? countSet(block.present) : block.length;
}

/** How many ones a mask of zeros and ones has. */
function countSet(mask: Uint8Array): number {
  const view = new DataView(mask.buffer, mask.byteOffset, mask.length);
  let count = 0;
  let at = 0;
  // The product adds up four bytes in its highest.
  for (; at + 8 <= mask.length; at += 8)
    count += Math.imul(view.getInt32(at, true) + view.getInt32(at + 4, true), 0x01010101) >>> 24;
  for (; at < mask.length; at++) count += mask[at];
  return count;
}

/** Where the ones of a mask of zeros and ones are. */
export function rowsSet(mask: Uint8Array): Int32Array {
  const rows = new Int32Array(countSet(mask));
  for (let i = 0, next = 0; next < rows.length; i++) {
    rows[next] = i;
    next += mask[i];
  }
  return rows;
}

/** A box around a block that has cells: the tightest one for a sparse block. */
export function boxOf(block: Block): Box {
  return block.kind === "dense" ? block.box : boxAround(block.coordinates);
}

/** The tightest box around at least one point. */
export function boxAround(coordinates: readonly BigInt64Array[]): Box {
  const ranges = coordinates.map(extremes);
  return { low: ranges.map(({ min }) => min), high: ranges.map(({ max }) => max) };
}

/** The coordinate on `axis` of each of the block's `length` positions. */
export function coordinatesOf(block: Block, axis: number, borrow = allocate): BigInt64Array {
  if (block.kind === "sparse") return block.coordinates[axis];
  const shape = shapeOf(block.box);
  const runWords = 2 * stridesOf(shape)[axis];
  const values = borrowValues("int64", block.length, borrow) as BigInt64Array;
  const words = halves(values);
  const period = runWords * shape[axis];
  const written = Math.min(runWords, SHORT_RUN_WORDS);
  let [low, high] = halves(BigInt64Array.of(block.box.low[axis]));
  for (let start = 0; start < period; start += runWords) {
    for (let at = start; at < start + written; at += 2) {
      words[at] = low;
      words[at + 1] = high;
    }
    if (written < runWords) repeatWords(words, start, written, runWords);
    low = (low + 1) | 0;
    if (low === 0) high++;
  }
  repeatWords(words, 0, period, words.length);
  return values;
}

/** So many are written sooner than they are copied. */
const SHORT_RUN_WORDS = 64;

/** Repeats the `period` words at `start` until there are `length`. */
function repeatWords(words: Int32Array, start: number, period: number, length: number): void {
  for (let done = period; done < length; done *= 2)
    words.copyWithin(start + done, start, start + Math.min(done, length - done));
}

/** The row-major position within `box` of each point; all lie inside it, and it fits in memory. */
export function positionsIn(box: Box, coordinates: readonly BigInt64Array[]): Int32Array {
  const positions = new Int32Array(coordinates[0].length);
  for (const [axis, length] of shapeOf(box).entries()) {
    appendDigit(positions, length, halves(coordinates[axis]), Number(BigInt.asIntN(32, box.low[axis])));
  }
  return positions;
}

/** An offset within a box fits 32 bits, so the low halves give it, however large the coordinates are. */
function appendDigit(positions: Int32Array, base: number, words: Int32Array, origin: number): void {
  for (let i = 0; i < positions.length; i++)
    positions[i] = Math.imul(positions[i], base) + ((words[2 * i] - origin) | 0);
}

/** The inverse of `positionsIn`. */
export function coordinatesAt(box: Box, positions: Int32Array): BigInt64Array[] {
  const shape = shapeOf(box);
  const offsets = new Int32Array(positions.length);
  return stridesOf(shape).map((stride, axis) => {
    const length = shape[axis];
    for (let i = 0; i < offsets.length; i++) offsets[i] = ((positions[i] / stride) | 0) % length;
    return addOffsets(box.low[axis], offsets);
  });
}

/** The cells at the positions `rows`, in that order. */
export function takeCells(block: Block, rows: Int32Array): SparseBlock {
  const coordinates =
    block.kind === "dense" ? coordinatesAt(block.box, rows) : block.coordinates.map((axis) => takeValues(axis, rows));
  return { kind: "sparse", coordinates, ...takeRows(block, rows) };
}

export function takeRows({ columns }: Rows, rows: Int32Array, borrow?: Borrow): Rows {
  return { length: rows.length, columns: columns.map((column) => take(column, rows, borrow)) };
}

/** Rows `start` up to `end`, sharing memory. */
export function sliceRows({ columns }: Rows, start: number, end: number): Rows {
  return { length: end - start, columns: columns.map((column) => sliceColumn(column, start, end)) };
}

/** At least one set of rows with the same column types, end to end. */
export function concatRows(parts: readonly Rows[], borrow?: Borrow): Rows {
  return {
    length: parts.reduce((total, { length }) => total + length, 0),
    columns: parts[0].columns.map((_, index) =>
      concatColumns(
        parts.map(({ columns }) => columns[index]),
        borrow,
      ),
    ),
  };
}

/** The filled cells, without their coordinates. */
export function filledRows(block: Block): Rows {
  return block.kind === "dense" && block.present ? takeRows(block, rowsSet(block.present)) : block;
}

export function toSparse(block: Block): SparseBlock {
  if (block.kind === "sparse") return block;
  if (block.present) return takeCells(block, rowsSet(block.present));
  const coordinates = block.box.low.map((_, axis) => coordinatesOf(block, axis));
  return { kind: "sparse", length: block.length, coordinates, columns: block.columns };
}

/** The cells whose entry in `keep` is 1, dense or sparse as their density asks. `keep` is 0 at empty cells. */
export function keepCells(block: Block, keep: Uint8Array): Block {
  const kept = countSet(keep);
  if (kept === block.length) return block.kind === "dense" ? { ...block, present: undefined } : block;
  if (block.kind === "dense" && kept >= block.length * DENSE_SHARE) return { ...block, present: keep };
  return takeCells(block, rowsSet(keep));
}
