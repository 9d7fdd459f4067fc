// A blocked product in the manner of Goto: both factors are packed into slivers, so that the kernel reads one left
// sliver from the first-level cache and a band of right ones from the second.

import { allocateMemory } from "../../expression/wasm/module.ts";
import type { Matrix } from "./matrix.ts";
import { compileTileKernel, TILE, type TileKernel } from "./tile-kernel.ts";

/** A part of a factor, at its first row and column. A factor is disjoint patches, with zeros between them. */
export interface Patch extends Matrix {
  readonly top: number;
  readonly left: number;
}

/** The side of the block of sums that the kernel holds: whole tiles, and room for the 1,024 of a usual block. */
const SIDE = 1026;
/** The rows of that block lie a little more than a power of two apart, so that they share no cache set. */
const PITCH = SIDE + 6;
/** The length of a sliver: 9 KB on the left. */
const DEPTH = 384;
/** The right slivers that are used together: 350 KB. */
const BAND = 19;

/** Places in the kernel's memory, counted in doubles. */
const [LEFT, RIGHT, SUMS, END] = [0, SIDE * DEPTH, 2 * SIDE * DEPTH, 2 * SIDE * DEPTH + SIDE * PITCH];

interface Range {
  readonly start: number;
  readonly length: number;
}

/** Where a patch lies on one axis, and how far apart its neighbours on that axis are. */
interface Axis extends Range {
  readonly stride: number;
}

const down = ({ top, rows, columns }: Patch): Axis => ({ start: top, length: rows, stride: columns });
const across = ({ left, columns }: Patch): Axis => ({ start: left, length: columns, stride: 1 });

/** Where the `lines` and the `inner` range of a factor go, `width` lines to a sliver. */
interface Slivers {
  readonly lines: Range;
  readonly inner: Range;
  readonly width: number;
  readonly count: number;
  readonly values: Float64Array;
}

/** A product runs to its end without yielding, so all share one memory, which is made on first use. */
let machine: { readonly heap: Float64Array; readonly run: TileKernel } | undefined;

function startMachine() {
  const memory = allocateMemory(8 * END);
  return { heap: new Float64Array(memory.buffer), run: compileTileKernel(memory, 8 * PITCH) };
}

/** `sums += left * right`, where the left has `depth` columns. */
export function addProduct(left: readonly Patch[], right: readonly Patch[], depth: number, sums: Matrix): void {
  machine ??= startMachine();
  const { heap, run } = machine;
  const cleared = (at: number, lines: Range, inner: Range, width: number): Slivers => {
    const count = Math.ceil(lines.length / width);
    return { lines, inner, width, count, values: heap.subarray(at, at + count * width * inner.length).fill(0) };
  };
  for (const rows of rangesOf(sums.rows, SIDE)) {
    for (const columns of rangesOf(sums.columns, SIDE)) {
      const held = Array.from({ length: rows.length }, (_, row) => {
        const [own, inHeap] = [(rows.start + row) * sums.columns + columns.start, SUMS + row * PITCH];
        return [sums.values.subarray(own, own + columns.length), heap.subarray(inHeap, inHeap + columns.length)];
      });
      for (const [own, inHeap] of held) inHeap.set(own);
      for (const inner of rangesOf(depth, DEPTH)) {
        const [ofLeft, ofRight] = [cleared(LEFT, rows, inner, TILE.rows), cleared(RIGHT, columns, inner, TILE.columns)];
        for (const patch of left) pack(patch.values, down(patch), across(patch), ofLeft);
        for (const patch of right) pack(patch.values, across(patch), down(patch), ofRight);
        multiplySlivers(run, ofLeft.count, ofRight.count, inner.length);
      }
      for (const [own, inHeap] of held) own.set(inHeap);
    }
  }
}

function rangesOf(total: number, most: number): Range[] {
  return Array.from({ length: Math.ceil(total / most) }, (_, index) => ({
    start: index * most,
    length: Math.min(most, total - index * most),
  }));
}

/** Steps that lie in different rows are packed so many at a time, while those rows are in the cache. */
const STEPS_ACROSS_ROWS = 32;

/** Copies a patch's part of the slivers into them. */
function pack(values: Float64Array, outer: Axis, along: Axis, slivers: Slivers): void {
  const { lines, inner, width, values: target } = slivers;
  const lastStep = Math.min(along.start + along.length, inner.start + inner.length);
  const lastLine = Math.min(outer.start + outer.length, lines.start + lines.length);
  const most = along.stride === 1 ? DEPTH : STEPS_ACROSS_ROWS;
  for (let first = Math.max(along.start, inner.start); first < lastStep; first += most) {
    const count = Math.min(most, lastStep - first);
    for (let line = Math.max(outer.start, lines.start); line < lastLine; ) {
      const lane = (line - lines.start) % width;
      const from = (line - outer.start) * outer.stride + (first - along.start) * along.stride;
      const to = (line - lines.start - lane) * inner.length + (first - inner.start) * width + lane;
      const isThree = lane % 3 === 0 && line + 3 <= lastLine;
      if (isThree) packThree(values, from, along.stride, outer.stride, target, to, width, count);
      else for (let k = 0; k < count; k++) target[to + k * width] = values[from + k * along.stride];
      line += isThree ? 3 : 1;
    }
  }
}

function packThree(
  values: Float64Array,
  from: number,
  step: number,
  gap: number,
  target: Float64Array,
  to: number,
  width: number,
  count: number,
): void {
  for (let read = from, write = to, end = to + count * width; write < end; read += step, write += width) {
    target[write] = values[read];
    target[write + 1] = values[read + gap];
    target[write + 2] = values[read + 2 * gap];
  }
}

function multiplySlivers(run: TileKernel, lefts: number, rights: number, depth: number): void {
  const [leftSliver, rightSliver] = [TILE.rows * depth, TILE.columns * depth];
  for (const { start, length } of rangesOf(rights, BAND)) {
    const right = RIGHT + start * rightSliver;
    for (let index = 0; index < lefts; index++) {
      const left = LEFT + index * leftSliver;
      const sums = SUMS + index * TILE.rows * PITCH + start * TILE.columns;
      run(8 * left, 8 * (left + leftSliver), 8 * right, 8 * (right + length * rightSliver), 8 * sums);
    }
  }
}
