import { type Block, boxOf, emptyLike, hasCells, keepCells, type SparseBlock, sliceRows } from "../block.ts";
import { type Box, intersect, MAX_COORDINATE, MIN_COORDINATE, shapeOf, stridesOf } from "../box.ts";
import type { Borrow } from "../columns/borrowing.ts";
import { compareHalves, countBelow, halves, maxOf, minOf } from "../int64.ts";
import { denseWithin } from "./dense-paste.ts";

/** The cells inside `box`; an empty sparse block if there are none. */
export function crop(block: Block, box: Box, borrow?: Borrow): Block {
  if (block.kind === "sparse") return cropSparse(block, box);
  const part = intersect(block.box, box);
  const cropped = part && denseWithin(block, part, borrow);
  return cropped && hasCells(cropped) ? cropped : emptyLike(block);
}

function cropSparse(block: SparseBlock, { low, high }: Box): Block {
  const [leading] = block.coordinates;
  const start = countBelow(leading, low[0]);
  const end = countBelow(leading, high[0] + 1n);
  if (start >= end) return emptyLike(block);
  const slab = sliceCells(block, start, end);
  let keep: Uint8Array | undefined;
  for (let axis = 1; axis < low.length; axis++) {
    const [least, greatest] = [maxOf(low[axis], MIN_COORDINATE), minOf(high[axis], MAX_COORDINATE)];
    if (least > greatest) return emptyLike(block);
    if (least === MIN_COORDINATE && greatest === MAX_COORDINATE) continue;
    keep ??= new Uint8Array(slab.length).fill(1);
    clearOutside(keep, halves(slab.coordinates[axis]), halves(BigInt64Array.of(least, greatest)));
  }
  return keep ? keepCells(slab, keep) : slab;
}

function clearOutside(keep: Uint8Array, words: Int32Array, bounds: Int32Array): void {
  for (let i = 0; i < keep.length; i++) {
    keep[i] &= Number(compareHalves(words, i, bounds, 0) >= 0) & Number(compareHalves(words, i, bounds, 1) <= 0);
  }
}

/** Cells `start` up to `end`, sharing memory. */
export function sliceCells(block: SparseBlock, start: number, end: number): SparseBlock {
  if (end - start === block.length) return block;
  const coordinates = block.coordinates.map((axis) => axis.subarray(start, end));
  return { kind: "sparse", coordinates, ...sliceRows(block, start, end) };
}

/** The same cells, with no empty margin around those of a dense block. */
export function tighten(block: Block): Block {
  if (!hasCells(block)) return emptyLike(block);
  return block.kind === "dense" ? denseWithin(block, tightBox(block)) : block;
}

/** The smallest box around the cells of a block that has some. */
export function tightBox(block: Block): Box {
  if (block.kind === "sparse" || !block.present) return boxOf(block);
  const { present, box } = block;
  const shape = shapeOf(box);
  const [low, high] = [[...box.low], [...box.high]];
  stridesOf(shape).forEach((stride, axis) => {
    let first = 0;
    let last = shape[axis] - 1;
    while (isSliceEmpty(present, first * stride, stride, stride * shape[axis])) first++;
    while (isSliceEmpty(present, last * stride, stride, stride * shape[axis])) last--;
    low[axis] = box.low[axis] + BigInt(first);
    high[axis] = box.low[axis] + BigInt(last);
  });
  return { low, high };
}

/** A slice across one axis is a run of positions in every `period`. */
function isSliceEmpty(present: Uint8Array, first: number, run: number, period: number): boolean {
  for (let start = first; start < present.length; start += period) {
    for (let i = start; i < start + run; i++) if (present[i]) return false;
  }
  return true;
}
