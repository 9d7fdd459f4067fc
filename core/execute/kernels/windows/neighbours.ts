import { type AggregateCall, isFold } from "../../../aggregates/index.ts";
import type { KernelContext } from "../../../expression/kernel.ts";
import { boxOf, concatRows, type Rows, type SparseBlock } from "../../../model/block.ts";
import type { Column } from "../../../model/column.ts";
import { compareHalves, halves, minOf, scaled } from "../../../model/int64.ts";
import type { Reach } from "./shape.ts";
import { cellByCell, Merges, Pyramid, starter } from "./states.ts";

/** Windows over a sparse block, for `centres` among its cells. A window is a few runs of cells, found by search. */
export function slideNeighbours(
  block: SparseBlock,
  centres: SparseBlock,
  reach: readonly Reach[],
  aggregates: readonly AggregateCall[],
  context: KernelContext,
): readonly Column[] {
  const start = starter(aggregates, context);
  const neighbours = new Neighbours(block, centres, reach);
  const width = aggregates.every(isFold) ? neighbours.longestRun : 1;
  const line = { slabs: 1, length: block.length, stride: 1, width };
  const pyramid = new Pyramid(cellByCell(block, start).states(), line, start);
  const merges = new Merges();
  const batches: Rows[] = [];
  for (let centre = 0; centre < centres.length; ) {
    let size = 0;
    const cover = (from: number, to: number) => pyramid.cover(merges, size, 0, from, to);
    for (; centre < centres.length && !merges.full; size++) neighbours.forEachRun(centre++, cover);
    const windows = start(size);
    merges.run(pyramid.states, windows);
    batches.push(windows.results());
  }
  return concatRows(batches).columns;
}

/** One axis, all as halves: the coordinates of the cells, and the ends of each centre's window. */
interface Axis {
  readonly cells: Int32Array;
  readonly lows: Int32Array;
  readonly highs: Int32Array;
  /** Per cell, the next one that differs from it on this axis or an earlier one. */
  readonly nextLine: Int32Array;
}

class Neighbours {
  /** No run has more cells. */
  readonly longestRun: number;
  /** Without the trailing axes that every window spans from end to end. */
  private readonly axes: Axis[] = [];
  private readonly length: number;

  constructor(block: SparseBlock, centres: SparseBlock, reach: readonly Reach[]) {
    const { low, high } = boxOf(block);
    const isCut = ({ before, after }: Reach, axis: number) => minOf(before, after) < high[axis] - low[axis];
    const lastCut = Math.max(0, reach.findLastIndex(isCut));
    for (const [axis, { before, after }] of reach.slice(0, lastCut + 1).entries()) {
      const [cells, extent] = [halves(block.coordinates[axis]), high[axis] - low[axis]];
      this.axes.push({
        cells,
        lows: movedUpTo(centres.coordinates[axis], -minOf(before, extent), low[axis]),
        highs: movedUpTo(centres.coordinates[axis], minOf(after, extent), high[axis]),
        nextLine: nextLines(cells, this.axes.at(-1)?.nextLine),
      });
    }
    const { before, after } = reach[lastCut];
    this.length = block.length;
    this.longestRun = lastCut === reach.length - 1 ? Number(before + 1n + after) : block.length;
  }

  /** Visits in order the runs of cells that make up a window; `start` and `end` bound a line of `axis`. */
  forEachRun(centre: number, visit: (from: number, to: number) => void, axis = 0, start = 0, end = this.length): void {
    const { cells, lows, highs, nextLine } = this.axes[axis];
    const from = firstNotBelow(cells, start, end, lows, centre);
    if (axis === this.axes.length - 1) visit(from, firstAbove(cells, from, end, highs, centre));
    else {
      for (let line = from; line < end && compareHalves(cells, line, highs, centre) <= 0; line = nextLine[line]) {
        this.forEachRun(centre, visit, axis + 1, line, nextLine[line]);
      }
    }
  }
}

/** The halves of each coordinate plus `distance`, stopping at `limit`, before the sum can overflow. */
function movedUpTo(coordinates: BigInt64Array, distance: bigint, limit: bigint): Int32Array {
  if (distance === 0n) return halves(coordinates);
  const [words, moved] = [halves(coordinates), halves(scaled(coordinates, 1n, distance))];
  const [marks, direction] = [halves(BigInt64Array.of(limit, limit - distance)), distance < 0n ? -1 : 1];
  for (let i = 0; i < coordinates.length; i++) {
    if (direction * compareHalves(words, i, marks, 1) <= 0) continue;
    moved[2 * i] = marks[0];
    moved[2 * i + 1] = marks[1];
  }
  return moved;
}

function nextLines(cells: Int32Array, outer: Int32Array | undefined): Int32Array {
  const next = new Int32Array(cells.length / 2);
  for (let i = next.length - 1; i >= 0; i--) {
    const goesOn = i + 1 < (outer ? outer[i] : next.length) && compareHalves(cells, i, cells, i + 1) === 0;
    next[i] = goesOn ? next[i + 1] : i + 1;
  }
  return next;
}

function firstNotBelow(cells: Int32Array, start: number, end: number, bounds: Int32Array, centre: number): number {
  let low = start;
  for (let high = end; low < high; ) {
    const middle = (low + high) >>> 1;
    if (compareHalves(cells, middle, bounds, centre) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Most runs are short, so this gallops from `start` instead of halving the whole line. */
function firstAbove(cells: Int32Array, start: number, end: number, bounds: Int32Array, centre: number): number {
  let at = start;
  for (let stride = 1; stride > 0; ) {
    if (at + stride <= end && compareHalves(cells, at + stride - 1, bounds, centre) <= 0) {
      at += stride;
      stride *= 2;
    } else stride >>= 1;
  }
  return at;
}
