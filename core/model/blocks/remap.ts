// Moving the cells of a block to other coordinates.

import { type Block, type DenseBlock, emptyLike, hasCells, keepCells, type SparseBlock, toSparse } from "../block.ts";
import { boxBetween, MAX_COORDINATE, sameBox, shapeOf, stridesOf, volume } from "../box.ts";
import type { Borrow } from "../columns/borrowing.ts";
import { ceilDivide, compareHalves, floorDivide, halves, maxOf, minOf, scaled, stepsFrom } from "../int64.ts";
import { bestLayout, sortCells } from "./assemble.ts";
import { crop, tighten } from "./crop.ts";
import { gatherGrid, progression } from "./dense-gather.ts";

/** An output coordinate: `input[from] * scale + shift` with a scale other than zero, or a constant. */
export type AxisMap =
  { readonly from: number; readonly scale: bigint; readonly shift: bigint } | { readonly constant: bigint };

/** Each input axis is used at most once, and all cells have the same coordinate on one that is not used. */
export function remapBlock(block: Block, axes: readonly AxisMap[], borrow?: Borrow): Block {
  if (block.kind === "sparse") return remapSparse(block, axes);
  const shape = shapeOf(block.box);
  const isUsed = (axis: number) => axes.some((map) => "from" in map && map.from === axis);
  const source = shape.some((length, axis) => length > 1 && !isUsed(axis)) ? tighten(block) : block;
  return source.kind === "dense" ? remapDense(source, axes, borrow) : remapSparse(source, axes);
}

function remapSparse(block: SparseBlock, axes: readonly AxisMap[]): SparseBlock {
  const coordinates = axes.map((map) =>
    "from" in map
      ? scaled(block.coordinates[map.from], map.scale, map.shift)
      : new BigInt64Array(block.length).fill(map.constant),
  );
  const isSame = (axis: BigInt64Array, index: number) => axis === coordinates[index];
  if (axes.length === block.coordinates.length && block.coordinates.every(isSame)) return block;
  const moved = { ...block, coordinates };
  return keepsOrder(axes.filter((map) => "from" in map)) ? moved : sortCells(moved);
}

function keepsOrder(maps: readonly { from: number; scale: bigint }[]): boolean {
  return maps.every(({ from, scale }, index) => scale > 0n && (index === 0 || maps[index - 1].from < from));
}

function remapDense(block: DenseBlock, axes: readonly AxisMap[], borrow?: Borrow): Block {
  const shape = shapeOf(block.box);
  const [a, b] = [block.box.low, block.box.high].map((corner) =>
    axes.map((map) => ("from" in map ? corner[map.from] * map.scale + map.shift : map.constant)),
  );
  const box = { low: a.map((end, axis) => minOf(end, b[axis])), high: a.map((end, axis) => maxOf(end, b[axis])) };
  if (volume(box) > block.length) return bestLayout(remapSparse(toSparse(block), axes));
  if (keepsOrder(axes.filter((map) => "from" in map).filter(({ from }) => shape[from] > 1))) {
    return axes.length === shape.length && sameBox(box, block.box) ? block : { ...block, box };
  }
  const strides = stridesOf(shape);
  const grid = axes.map((map) => {
    if (!("from" in map)) return new Int32Array(1);
    const steps = progression(0, strides[map.from], shape[map.from]);
    return map.scale < 0n ? steps.reverse() : steps;
  });
  return gatherGrid(block, box, grid, borrow);
}

type Thinning = readonly { readonly start: bigint; readonly step: bigint }[];

/** Keeps the cells at `start + k * step` on every axis, for k from 0 up, and moves them to k. */
export function thinBlock(block: Block, axes: Thinning, borrow?: Borrow): Block {
  const inside = { low: axes.map(({ start }) => start), high: axes.map(() => MAX_COORDINATE) };
  if (axes.every(({ step }) => step === 1n)) {
    const shifts = axes.map(({ start }, from) => ({ from, scale: 1n, shift: -start }));
    return remapBlock(crop(block, inside), shifts);
  }
  return block.kind === "dense" ? thinDense(block, axes, borrow) : thinSparse(toSparse(crop(block, inside)), axes);
}

function thinDense(block: DenseBlock, axes: Thinning, borrow?: Borrow): Block {
  const box = boxBetween(
    axes.map(({ start, step }, axis) => maxOf(0n, ceilDivide(block.box.low[axis] - start, step))),
    axes.map(({ start, step }, axis) => floorDivide(block.box.high[axis] - start, step)),
  );
  if (!box) return emptyLike(block);
  const strides = stridesOf(shapeOf(block.box));
  const grid = shapeOf(box).map((length, axis) => {
    const { start, step } = axes[axis];
    const first = Number(start + box.low[axis] * step - block.box.low[axis]);
    return progression(first * strides[axis], Number(step) * strides[axis], length);
  });
  const thinned = gatherGrid(block, box, grid, borrow);
  return hasCells(thinned) ? thinned : emptyLike(block);
}

function thinSparse(block: SparseBlock, axes: Thinning): Block {
  const keep = new Uint8Array(block.length).fill(1);
  const coordinates = axes.map(({ start, step }, axis) => {
    const steps = stepsFrom(block.coordinates[axis], start, step);
    const exact = halves(scaled(steps, step, start));
    const actual = halves(block.coordinates[axis]);
    for (let i = 0; i < keep.length; i++) keep[i] &= Number(compareHalves(exact, i, actual, i) === 0);
    return steps;
  });
  return keepCells({ ...block, coordinates }, keep);
}
