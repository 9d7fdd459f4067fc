// Copying cells into a dense block, a run of neighbours at a time.

import { type Block, checkedLength, concatRows, type DenseBlock, positionsIn } from "../block.ts";
import { type Box, contains, intersect, product, sameBox, shapeOf, stridesOf, volume } from "../box.ts";
import { bytesOf, type Column, type FixedColumn, isTextColumn, type Values } from "../column.ts";
import { allocate, type Borrow } from "../columns/borrowing.ts";
import { columnOf } from "../columns/builder.ts";
import { borrowValues, concatColumns, sliceColumn, take } from "../columns/moves.ts";
import { halves, indices } from "../int64.ts";
import { gridPositions, progression } from "./dense-gather.ts";

/** Run `r` moves `length` cells from position `from[r]` on to position `to[r]` on. */
export interface Runs {
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly length: number;
}

/** Below this many words, or else bytes, a loop beats a call to `set`. */
const LONG_RUN = 64;

/** The part of a dense block over a box inside its own. Shares memory if that part is one run. */
export function denseWithin(block: DenseBlock, box: Box, borrow = allocate): DenseBlock {
  if (sameBox(block.box, box)) return block;
  const runs = runsOf(box, block.box, box);
  const length = volume(box);
  const start = runs.from[0];
  const present = block.present && copyRuns(block.present, new Uint8Array(length), runs);
  const columns = block.columns.map((column) =>
    runs.from.length === 1 ? sliceColumn(column, start, start + length) : pickRuns(column, runs, length, borrow),
  );
  return { kind: "dense", box, length, columns, present: present?.includes(0) ? present : undefined };
}

function pickRuns(column: Column, runs: Runs, length: number, borrow: Borrow): Column {
  if (isTextColumn(column)) return take(column, gridPositions([runs.from, indices(runs.length)]));
  const { type, missing } = column;
  const picked =
    column.pickRuns?.(runs.from, runs.length, borrow) ??
    copyRuns(column.values, borrowValues(type, length, borrow), runs);
  return { type, values: picked, missing: missing && copyRuns(missing, new Uint8Array(length), runs) };
}

/** The cells of at least one block, the later over the earlier. Sparse blocks lie inside `box`; dense ones are cut. */
export function paste(blocks: readonly Block[], box: Box): DenseBlock {
  const length = checkedLength(volume(box));
  const [first] = blocks;
  if (blocks.length === 1 && first.kind === "dense" && contains(first.box, box)) return denseWithin(first, box);
  const present = new Uint8Array(length);
  const moves = blocks.map((block) => claim(block, box, present));
  return pasteRuns(blocks, box, moves, allocate, present.includes(0) ? present : undefined);
}

/** The same for blocks without empty cells that each reach into `box`, and together fill it. */
export function pasteExactly(blocks: readonly DenseBlock[], box: Box, borrow = allocate): DenseBlock {
  const moves = blocks.map((block) => runsOf(intersect(block.box, box) ?? box, block.box, box));
  return pasteRuns(blocks, box, moves, borrow);
}

/** Borrowed memory is not cleared, so it is only for moves that fill the box. */
function pasteRuns(
  blocks: readonly Block[],
  box: Box,
  moves: readonly Runs[],
  borrow: Borrow,
  present?: Uint8Array,
): DenseBlock {
  const length = volume(box);
  if (!present && liesEndToEnd(blocks, moves, length)) return { kind: "dense", box, ...concatRows(blocks, borrow) };
  const columns = blocks[0].columns.map((column, index) => {
    const parts = blocks.map((block) => block.columns[index]);
    return isTextColumn(column)
      ? pasteText(blocks, parts, moves, length)
      : pasteFixed(parts as FixedColumn[], moves, length, borrow);
  });
  return { kind: "dense", box, length, columns, present };
}

/** Whether each block moves whole, as one run that follows the one before. */
function liesEndToEnd(blocks: readonly Block[], moves: readonly Runs[], length: number): boolean {
  let next = 0;
  for (const [index, run] of moves.entries()) {
    if (run.to.length !== 1 || run.to[0] !== next || run.length !== blocks[index].length) return false;
    next += run.length;
  }
  return next === length;
}

/** Marks the block's cells in `taken`, and returns the runs that put them there without harming other cells. */
function claim(block: Block, box: Box, taken: Uint8Array): Runs {
  if (block.kind === "sparse") {
    return mark({ from: indices(block.length), to: positionsIn(box, block.coordinates), length: 1 }, taken);
  }
  const part = intersect(block.box, box);
  if (!part) return { from: indices(0), to: indices(0), length: 1 };
  const runs = runsOf(part, block.box, box);
  if (!block.present) return mark(runs, taken);
  if (meetsAny(runs, taken)) return mark(filledOnly(runs, block.present), taken);
  copyRuns(block.present, taken, runs);
  return runs;
}

function mark(runs: Runs, taken: Uint8Array): Runs {
  const { to, length } = runs;
  if (length === 1) for (let run = 0; run < to.length; run++) taken[to[run]] = 1;
  else for (let run = 0; run < to.length; run++) taken.fill(1, to[run], to[run] + length);
  return runs;
}

function meetsAny({ to, length }: Runs, taken: Uint8Array): boolean {
  for (let run = 0; run < to.length; run++) {
    for (let i = to[run], end = i + length; i < end; i++) if (taken[i]) return true;
  }
  return false;
}

function filledOnly(runs: Runs, present: Uint8Array): Runs {
  const [from, to] = [runs.from, runs.to].map((starts) => gridPositions([starts, indices(runs.length)]));
  let count = 0;
  for (let i = 0; i < from.length; i++) {
    const position = from[i];
    from[count] = position;
    to[count] = to[i];
    count += present[position];
  }
  return { from: from.subarray(0, count), to: to.subarray(0, count), length: 1 };
}

/** The runs that move `part` from a block over `source` to one over `target`. */
function runsOf(part: Box, source: Box, target: Box): Runs {
  const [shape, sourceShape, targetShape] = [part, source, target].map(shapeOf);
  const isCut = (length: number, axis: number) => length < sourceShape[axis] || length < targetShape[axis];
  const runAxis = Math.max(0, shape.findLastIndex(isCut));
  const startsIn = (box: Box) => {
    const strides = stridesOf(shapeOf(box));
    const corner = strides.reduce((sum, stride, axis) => sum + stride * Number(part.low[axis] - box.low[axis]), 0);
    const grid = shape.slice(0, runAxis).map((length, axis) => progression(0, strides[axis], length));
    return gridPositions(grid, corner);
  };
  return { from: startsIn(source), to: startsIn(target), length: product(shape.slice(runAxis)) };
}

function pasteFixed(parts: readonly FixedColumn[], moves: readonly Runs[], length: number, borrow: Borrow): Column {
  const values = borrowValues(parts[0].type, length, borrow);
  let missing: Uint8Array | undefined;
  parts.forEach((part, index) => {
    copyRuns(part.values, values, moves[index]);
    if (part.missing) missing ??= new Uint8Array(length);
    if (missing) copyRuns(part.missing ?? new Uint8Array(part.values.length), missing, moves[index]);
  });
  return { type: parts[0].type, values, missing };
}

/** Pastes row numbers, then takes the strings. Row 0 is an empty string, for the positions that nothing fills. */
function pasteText(blocks: readonly Block[], parts: readonly Column[], moves: readonly Runs[], length: number): Column {
  const rows = new Int32Array(length);
  let first = 1;
  blocks.forEach((block, index) => {
    copyRuns(progression(first, 1, block.length), rows, moves[index]);
    first += block.length;
  });
  return take(concatColumns([columnOf(parts[0].type, [""]), ...parts]), rows);
}

export function copyRuns<T extends Values>(source: T, target: T, runs: Runs): T {
  const width = source.BYTES_PER_ELEMENT;
  if (width >= 4 && (width >> 2) * runs.length < LONG_RUN)
    copyWordRuns(halves(source), halves(target), width >> 2, runs);
  else copyByteRuns(bytesOf(source), bytesOf(target), width, runs);
  return target;
}

function copyWordRuns(source: Int32Array, target: Int32Array, width: number, { from, to, length }: Runs): void {
  for (let run = 0; run < from.length; run++) {
    let read = width * from[run];
    for (let write = width * to[run], end = write + width * length; write < end; ) target[write++] = source[read++];
  }
}

function copyByteRuns(source: Uint8Array, target: Uint8Array, width: number, { from, to, length }: Runs): void {
  const size = width * length;
  for (let run = 0; run < from.length; run++) {
    const read = width * from[run];
    const write = width * to[run];
    if (size >= LONG_RUN) target.set(source.subarray(read, read + size), write);
    else for (let i = 0; i < size; i++) target[write + i] = source[read + i];
  }
}
