// Result order: chunk by chunk in row-major order of chunks, and row-major inside each.

import { type Block, boxOf, type DenseBlock, type SparseBlock, takeCells, toSparse } from "../block.ts";
import { type Box, exactVolume, shapeOf, stridesOf, volume } from "../box.ts";
import { fail } from "../errors.ts";
import { floorDivide, halves, maxOf, minOf, stepsFrom } from "../int64.ts";
import type { Chunking } from "../schema.ts";
import { rowMajorOrder } from "../sorting/ordering.ts";

function chunkStart({ origin, length }: Chunking[number], coordinate: bigint): bigint {
  return origin + floorDivide(coordinate - origin, length) * length;
}

/** Whether result order is plain row-major order inside `box`: no chunk ends on an axis after their first long one. */
export function isRowMajor(chunking: Chunking, { low, high }: Box): boolean {
  const firstLong = chunking.findIndex(({ length }, axis) => length > 1n && low[axis] < high[axis]);
  const isUncut = (axis: number): boolean => chunkStart(chunking[axis], high[axis]) <= low[axis];
  return firstLong < 0 || chunking.every((_, axis) => axis <= firstLong || isUncut(axis));
}

/** The row-major positions in a box that fits in memory, in result order. */
export function rowsInChunkOrder(box: Box, chunking: Chunking): Int32Array {
  const shape = shapeOf(box);
  const strides = stridesOf(shape);
  const cut = (length: bigint, axis: number): number => Math.min(Number(length), shape[axis]);
  const usual = chunking.map(({ length }, axis) => cut(length, axis));
  const first = chunking.map((own, axis) => cut(chunkStart(own, box.low[axis]) + own.length - box.low[axis], axis));
  const rows = new Int32Array(volume(box));
  const chunkShape = [...shape];
  let count = 0;
  const walkCells = (axis: number, corner: number): void => {
    const length = chunkShape[axis];
    if (axis === shape.length - 1) for (let i = 0; i < length; i++) rows[count++] = corner + i;
    else for (let i = 0; i < length; i++) walkCells(axis + 1, corner + i * strides[axis]);
  };
  const walkChunks = (axis: number, corner: number): void => {
    for (let start = 0; start < shape[axis]; start += chunkShape[axis]) {
      chunkShape[axis] = Math.min(start === 0 ? first[axis] : usual[axis], shape[axis] - start);
      if (axis === shape.length - 1) walkCells(0, corner + start);
      else walkChunks(axis + 1, corner + start * strides[axis]);
    }
  };
  walkChunks(0, 0);
  return rows;
}

/** The same for the filled cells of a block. */
export function filledInChunkOrder({ box, present }: DenseBlock, chunking: Chunking): Int32Array {
  const rows = rowsInChunkOrder(box, chunking);
  if (!present) return rows;
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    rows[count] = rows[i];
    count += present[rows[i]];
  }
  return rows.subarray(0, count);
}

export function inChunkOrder(block: Block, chunking: Chunking): SparseBlock {
  if (block.kind === "dense" && !isRowMajor(chunking, block.box))
    return takeCells(block, filledInChunkOrder(block, chunking));
  const cells = toSparse(block);
  if (block.kind === "dense" || cells.length < 2 || chunking.length < 2) return cells;
  const { low, high } = boxOf(block);
  const chunkNumbers = chunking.flatMap((chunks, axis) => {
    const start = chunkStart(chunks, low[axis]);
    return high[axis] - start < chunks.length ? [] : [stepsFrom(cells.coordinates[axis], start, chunks.length)];
  });
  const order = rowMajorOrder(chunkNumbers);
  return order ? takeCells(cells, order) : cells;
}

/** The coordinates of `count` positions, from the `first`-th on, when all of `bounds` is walked in result order. */
export function positionsInChunkOrder(bounds: Box, chunking: Chunking, first: bigint, count: number): BigInt64Array[] {
  const coordinates = bounds.low.map(() => new BigInt64Array(count));
  if (count === 0) return coordinates;
  const room = exactVolume(bounds);
  if (first + BigInt(count) > room) fail("limit", `The array has room for only ${room} cells`);
  new ChunkWalk(bounds, chunking, first).write(coordinates.map(halves), count);
  return coordinates;
}

/** An odometer over the positions of a box in result order. */
class ChunkWalk {
  private readonly bounds: Box;
  private readonly chunking: Chunking;
  /** The corners of the current chunk, cut at the bounds. */
  private readonly low: BigInt64Array;
  private readonly high: BigInt64Array;
  private readonly at: BigInt64Array;

  constructor(bounds: Box, chunking: Chunking, first: bigint) {
    this.bounds = bounds;
    this.chunking = chunking;
    this.low = new BigInt64Array(chunking.length);
    this.high = new BigInt64Array(chunking.length);
    this.at = new BigInt64Array(chunking.length);
    let rest = first;
    // The positions per coordinate of `axis`, within the chunks chosen on the axes before it.
    let slab = exactVolume(bounds);
    for (let axis = 0; axis < chunking.length; axis++) {
      slab /= bounds.high[axis] - bounds.low[axis] + 1n;
      this.enterChunk(axis, bounds.low[axis] + rest / slab);
      rest -= (this.low[axis] - bounds.low[axis]) * slab;
      slab *= this.high[axis] - this.low[axis] + 1n;
    }
    for (let axis = chunking.length - 1; axis >= 0; axis--) {
      const length = this.high[axis] - this.low[axis] + 1n;
      this.at[axis] += rest % length;
      rest /= length;
    }
  }

  write(coordinates: readonly Int32Array[], count: number): void {
    const [at, low, high] = [halves(this.at), halves(this.low), halves(this.high)];
    for (let row = 0; row < count; row++) {
      for (let axis = 0; axis < coordinates.length; axis++) {
        coordinates[axis][2 * row] = at[2 * axis];
        coordinates[axis][2 * row + 1] = at[2 * axis + 1];
      }
      let word = at.length - 2;
      for (; word >= 0 && at[word] === high[word] && at[word + 1] === high[word + 1]; word -= 2) {
        at[word] = low[word];
        at[word + 1] = low[word + 1];
      }
      if (word < 0) this.nextChunk();
      else if (++at[word] === 0) at[word + 1]++;
    }
  }

  private nextChunk(): void {
    for (let axis = this.at.length - 1; axis >= 0; axis--) {
      const wraps = this.high[axis] === this.bounds.high[axis];
      this.enterChunk(axis, wraps ? this.bounds.low[axis] : this.high[axis] + 1n);
      if (!wraps) return;
    }
  }

  private enterChunk(axis: number, coordinate: bigint): void {
    const start = chunkStart(this.chunking[axis], coordinate);
    this.at[axis] = this.low[axis] = maxOf(start, this.bounds.low[axis]);
    this.high[axis] = minOf(start + this.chunking[axis].length - 1n, this.bounds.high[axis]);
  }
}
