// A blocked product in the manner of Goto. The kernel reads a few rows of the left factor from the first-level cache,
// and a band of the right one, packed into slivers, from the second.

import { allocateMemory } from "../../expression/wasm/module.ts";
import type { Matrix } from "./matrix.ts";
import { compileBandPacker, compileTileKernel, TILE } from "./tile-kernel.ts";

/** A part of a factor, at its first row and column. A factor is disjoint patches, with zeros between them. */
export interface Patch extends Matrix {
  readonly top: number;
  readonly left: number;
}

/** The side of the block of sums that the kernel holds: whole tiles, and room for the 1,024 of a usual block. */
const SIDE = 1026;
/** The length of a sliver. Short ones make for wide bands, whose rows of sums the processor fetches ahead. */
const DEPTH = 128;
/** The columns of the right factor that are used together: 530 KB. */
const BAND = 86 * TILE.columns;

/** A matrix in the kernel's memory, counted in doubles. Rows lie a little over a power of two apart, to share no cache set. */
interface Place {
  readonly at: number;
  readonly pitch: number;
}

const LEFT: Place = { at: 0, pitch: DEPTH + 8 };
const RIGHT: Place = { at: LEFT.at + SIDE * LEFT.pitch, pitch: SIDE + 6 };
const SUMS: Place = { at: RIGHT.at + DEPTH * RIGHT.pitch, pitch: SIDE + 6 };
const SLIVERS = SUMS.at + SIDE * SUMS.pitch;

interface Range {
  readonly start: number;
  readonly length: number;
}

function startMachine() {
  const memory = allocateMemory(8 * (SLIVERS + BAND * DEPTH));
  return {
    heap: new Float64Array(memory.buffer),
    packBand: compileBandPacker(memory, 8 * RIGHT.pitch),
    addTiles: compileTileKernel(memory, 8 * LEFT.pitch, 8 * SUMS.pitch),
  };
}

type Machine = ReturnType<typeof startMachine>;

/** A product runs to its end without yielding, so all share one memory, which is made on first use. */
let machine: Machine | undefined;

/** `sums += left * right`, where the left has `depth` columns. */
export function addProduct(left: readonly Patch[], right: readonly Patch[], depth: number, sums: Matrix): void {
  machine ??= startMachine();
  const { heap } = machine;
  for (const rows of rangesOf(sums.rows, SIDE)) {
    for (const columns of rangesOf(sums.columns, SIDE)) {
      copyIn([{ ...sums, top: 0, left: 0 }], rows, columns, heap, SUMS);
      for (const inner of rangesOf(depth, DEPTH)) {
        copyIn(left, rows, inner, heap, LEFT);
        copyIn(right, inner, columns, heap, RIGHT);
        multiplyHeld(machine, rows.length, inner.length, columns.length);
      }
      for (let row = 0; row < rows.length; row++) {
        const from = SUMS.at + row * SUMS.pitch;
        sums.values.set(heap.subarray(from, from + columns.length), (rows.start + row) * sums.columns + columns.start);
      }
    }
  }
}

function rangesOf(total: number, most: number): Range[] {
  return Array.from({ length: Math.ceil(total / most) }, (_, index) => ({
    start: index * most,
    length: Math.min(most, total - index * most),
  }));
}

function within({ start, length }: Range, first: number, count: number): Range {
  const from = Math.max(start, first);
  return { start: from, length: Math.max(0, Math.min(start + length, first + count) - from) };
}

function copyIn(patches: readonly Patch[], rows: Range, columns: Range, heap: Float64Array, { at, pitch }: Place) {
  const parts = patches
    .map((patch) => ({
      patch,
      down: within(rows, patch.top, patch.rows),
      across: within(columns, patch.left, patch.columns),
    }))
    .filter(({ across }) => across.length > 0);
  const covered = parts.reduce((cells, { down, across }) => cells + down.length * across.length, 0);
  if (covered < rows.length * columns.length) {
    for (let row = 0; row < rows.length; row++) heap.fill(0, at + row * pitch, at + row * pitch + columns.length);
  }
  for (const { patch, down, across } of parts) {
    for (let row = down.start; row < down.start + down.length; row++) {
      const from = (row - patch.top) * patch.columns + across.start - patch.left;
      const to = at + (row - rows.start) * pitch + across.start - columns.start;
      heap.set(patch.values.subarray(from, from + across.length), to);
    }
  }
}

/** The last tiles reach past the matrices. What they find there ends up only in sums that are not copied out. */
function multiplyHeld({ packBand, addTiles }: Machine, rows: number, depth: number, columns: number): void {
  for (const { start, length } of rangesOf(columns, BAND)) {
    const slivers = Math.ceil(length / TILE.columns);
    packBand(8 * (RIGHT.at + start), depth, slivers, 8 * SLIVERS);
    const sliversEnd = SLIVERS + slivers * TILE.columns * depth;
    for (let row = 0; row < rows; row += TILE.rows) {
      const left = LEFT.at + row * LEFT.pitch;
      addTiles(8 * left, 8 * (left + depth), 8 * SLIVERS, 8 * sliversEnd, 8 * (SUMS.at + row * SUMS.pitch + start));
    }
  }
}
