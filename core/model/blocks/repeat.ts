// Stretching a block, so that each cell fills a box of copies, as `xgrid` does.

import { type Block, checkedLength, type DenseBlock, type SparseBlock, takeCells, toSparse } from "../block.ts";
import { type Box, shapeOf, stridesOf, volume } from "../box.ts";
import { int64Column } from "../column.ts";
import type { Borrow } from "../columns/borrowing.ts";
import { compareHalves, floorDivide, halves, maxOf, minOf, scaled } from "../int64.ts";
import { runStarts } from "../sorting/ordering.ts";
import { fillsEnough } from "./assemble.ts";
import { crop, tighten } from "./crop.ts";
import { gatherGrid } from "./dense-gather.ts";

/** How the coordinates of one axis spread over those from `low` to `high`. */
class Stretch {
  readonly origin: bigint;
  readonly factor: bigint;
  private readonly low: bigint;
  private readonly high: bigint;
  /** The source coordinates that reach `low` and `high`: the only ones whose copies may be cut short. */
  readonly first: bigint;
  readonly last: bigint;

  constructor(origin: bigint, factor: bigint, low: bigint, high: bigint) {
    this.origin = origin;
    this.factor = factor;
    this.low = low;
    this.high = high;
    this.first = origin + floorDivide(low - origin, factor);
    this.last = origin + floorDivide(high - origin, factor);
  }

  startOf(source: bigint): bigint {
    return maxOf(this.low, this.origin + (source - this.origin) * this.factor);
  }

  endOf(source: bigint): bigint {
    return minOf(this.high, this.origin + (source - this.origin + 1n) * this.factor - 1n);
  }

  copiesOf(source: bigint): number {
    return Number(this.endOf(source) - this.startOf(source) + 1n);
  }

  /** `copiesOf` for many coordinates. */
  copiesOfEach(sources: BigInt64Array): Float64Array {
    const copies = new Float64Array(sources.length).fill(Number(this.factor));
    for (const edge of [this.first, this.last]) {
      const words = halves(sources);
      const edgeWords = halves(BigInt64Array.of(edge));
      const count = this.copiesOf(edge);
      for (let i = 0; i < copies.length; i++) if (compareHalves(words, i, edgeWords, 0) === 0) copies[i] = count;
    }
    return copies;
  }

  /** `startOf` for many coordinates. */
  startOfEach(sources: BigInt64Array): BigInt64Array {
    const starts = scaled(sources, this.factor, this.origin * (1n - this.factor));
    const words = halves(sources);
    const first = halves(BigInt64Array.of(this.first));
    for (let i = 0; i < starts.length; i++) if (compareHalves(words, i, first, 0) === 0) starts[i] = this.low;
    return starts;
  }
}

/** The cell at `origin + k` fills `factor` coordinates from `origin + k * factor` on, as far as they are `within`. */
export function repeatBlock(
  block: Block,
  axes: readonly { origin: bigint; factor: bigint }[],
  within: Box,
  borrow?: Borrow,
): Block {
  const stretches = axes.map(({ origin, factor }, k) => new Stretch(origin, factor, within.low[k], within.high[k]));
  const needed = crop(block, { low: stretches.map(({ first }) => first), high: stretches.map(({ last }) => last) });
  if (axes.every(({ factor }) => factor === 1n)) return needed;
  const source = tighten(needed);
  if (source.kind === "dense") {
    const box = {
      low: stretches.map((stretch, axis) => stretch.startOf(source.box.low[axis])),
      high: stretches.map((stretch, axis) => stretch.endOf(source.box.high[axis])),
    };
    if (!source.present || fillsEnough(countCopies(source, stretches), box))
      return repeatDense(source, stretches, box, borrow);
  }
  const cells = toSparse(source);
  checkedLength(countCopies(cells, stretches));
  return stretches.reduce(repeatAlong, cells);
}

function countCopies(block: Block, stretches: readonly Stretch[]): number {
  const { coordinates, length } = toSparse({ ...block, columns: [] });
  const copies = stretches.map((stretch, axis) => stretch.copiesOfEach(coordinates[axis]));
  let total = 0;
  for (let i = 0; i < length; i++) {
    let ofCell = 1;
    for (let axis = 0; axis < copies.length; axis++) ofCell *= copies[axis][i];
    total += ofCell;
  }
  return total;
}

function repeatDense(block: DenseBlock, stretches: readonly Stretch[], box: Box, borrow?: Borrow): DenseBlock {
  checkedLength(volume(box));
  const strides = stridesOf(shapeOf(block.box));
  const grid = shapeOf(box).map((length, axis) => {
    const leading = stretches[axis].copiesOf(block.box.low[axis]);
    const factor = Number(stretches[axis].factor);
    const steps = new Int32Array(length);
    for (let i = leading; i < length; i++) steps[i] = (1 + Math.floor((i - leading) / factor)) * strides[axis];
    return steps;
  });
  return gatherGrid(block, box, grid, borrow);
}

/** Repeats whole runs of cells that agree up to `axis`, which keeps them in row-major order. */
function repeatAlong(block: SparseBlock, stretch: Stretch, axis: number): SparseBlock {
  if (stretch.factor === 1n) return block;
  const copies = stretch.copiesOfEach(block.coordinates[axis]);
  const length = copies.reduce((total, count) => total + count, 0);
  const runs = runStarts(block.coordinates.slice(0, axis + 1).map(int64Column), block.length);
  const starts = halves(stretch.startOfEach(block.coordinates[axis]));
  const [rows, moved] = [new Int32Array(length), new BigInt64Array(length)];
  const words = halves(moved);
  for (let run = 0, next = 0; next < length; run++) {
    for (let copy = 0; copy < copies[runs[run]]; copy++) {
      for (let row = runs[run]; row < runs[run + 1]; row++, next++) {
        const low = (starts[2 * row] >>> 0) + copy;
        rows[next] = row;
        words[2 * next] = low;
        words[2 * next + 1] = starts[2 * row + 1] + Number(low >= 2 ** 32);
      }
    }
  }
  const others = takeCells({ ...block, coordinates: block.coordinates.toSpliced(axis, 1) }, rows);
  return { ...others, coordinates: others.coordinates.toSpliced(axis, 0, moved) };
}
