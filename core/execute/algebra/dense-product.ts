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

/** The side of the block of sums that the kernel holds. */
const SIDE = 1024;
/** The rows of that block lie a little more than a power of two apart, so that they share no cache set. */
const PITCH = SIDE + 8;
/** The length of a sliver: 8 KB. */
const DEPTH = 256;
/** The right slivers that are used together: 256 KB. */
const BAND = 32;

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
const sliversIn = ({ length }: Range): number => Math.ceil(length / TILE);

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
  const cleared = (at: number, lines: Range, inner: Range) =>
    heap.subarray(at, at + sliversIn(lines) * TILE * inner.length).fill(0);
  for (const rows of rangesOf(sums.rows, SIDE)) {
    for (const columns of rangesOf(sums.columns, SIDE)) {
      const held = Array.from({ length: rows.length }, (_, row) => {
        const [own, inHeap] = [(rows.start + row) * sums.columns + columns.start, SUMS + row * PITCH];
        return [sums.values.subarray(own, own + columns.length), heap.subarray(inHeap, inHeap + columns.length)];
      });
      for (const [own, inHeap] of held) inHeap.set(own);
      for (const inner of rangesOf(depth, DEPTH)) {
        const [ofLeft, ofRight] = [cleared(LEFT, rows, inner), cleared(RIGHT, columns, inner)];
        for (const patch of left) pack(patch.values, down(patch), across(patch), rows, inner, ofLeft);
        for (const patch of right) pack(patch.values, across(patch), down(patch), columns, inner, ofRight);
        multiplySlivers(run, sliversIn(rows), sliversIn(columns), TILE * inner.length);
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

/** Copies what a patch has of `lines` and `inner` into their slivers. */
function pack(values: Float64Array, outer: Axis, along: Axis, lines: Range, inner: Range, slivers: Float64Array): void {
  const first = Math.max(along.start, inner.start);
  const count = Math.min(along.start + along.length, inner.start + inner.length) - first;
  const end = Math.min(outer.start + outer.length, lines.start + lines.length);
  for (let line = Math.max(outer.start, lines.start); line < end && count > 0; ) {
    const lane = (line - lines.start) % TILE;
    const from = (line - outer.start) * outer.stride + (first - along.start) * along.stride;
    const to = (line - lines.start - lane) * inner.length + (first - inner.start) * TILE + lane;
    const isWhole = lane === 0 && line + TILE <= end;
    if (isWhole) packFour(values, from, along.stride, outer.stride, slivers, to, count);
    else for (let k = 0; k < count; k++) slivers[to + k * TILE] = values[from + k * along.stride];
    line += isWhole ? TILE : 1;
  }
}

/** All lines of a sliver at once, so that a cache line is fetched once for the four of them. */
function packFour(
  values: Float64Array,
  from: number,
  step: number,
  gap: number,
  slivers: Float64Array,
  to: number,
  count: number,
): void {
  for (let read = from, write = to, end = to + count * TILE; write < end; read += step, write += TILE) {
    slivers[write] = values[read];
    slivers[write + 1] = values[read + gap];
    slivers[write + 2] = values[read + 2 * gap];
    slivers[write + 3] = values[read + 3 * gap];
  }
}

function multiplySlivers(run: TileKernel, lefts: number, rights: number, sliver: number): void {
  for (const { start, length } of rangesOf(rights, BAND)) {
    const right = RIGHT + start * sliver;
    for (let index = 0; index < lefts; index++) {
      const left = LEFT + index * sliver;
      const sums = SUMS + (index * PITCH + start) * TILE;
      run(8 * left, 8 * (left + sliver), 8 * right, 8 * (right + length * sliver), 8 * sums);
    }
  }
}
