// Reading a box of items that lie at even distances in a file, with few requests and little waste.

import { gridPositions, progression } from "../../model/blocks/dense-gather.ts";
import { type Box, product, shapeOf, stridesOf } from "../../model/box.ts";
import { copyBytes } from "../../model/columns/moves.ts";
import type { ExactSource } from "../importing/files.ts";
import { inParallel } from "../importing/parallel.ts";

export interface Strided {
  readonly offset: number;
  /** Bytes between neighbours on each axis, falling. */
  readonly strides: readonly number[];
  readonly itemSize: number;
}

/** One request, and where its items go. */
interface Slab {
  readonly offset: number;
  readonly shape: readonly number[];
  readonly to: number;
}

/** A request costs about as much as reading this far for nothing. */
const FREE_BYTES = 256 * 1024;
const TOLERABLE_WASTE = 4;

export function rowMajor(offset: number, shape: readonly number[], itemSize: number): Strided {
  return { offset, strides: stridesOf(shape).map((stride) => stride * itemSize), itemSize };
}

/** From the first item's start to the last one's end. */
export function spanOf({ strides, itemSize }: Strided, shape: readonly number[]): number {
  return shape.includes(0) ? 0 : shape.reduce((bytes, length, axis) => bytes + (length - 1) * strides[axis], itemSize);
}

/** The items of `box`, in row-major order. */
export async function readStrided(file: ExactSource, layout: Strided, box: Box): Promise<Uint8Array> {
  const shape = shapeOf(box);
  const offset = box.low.reduce((sum, at, axis) => sum + Number(at) * layout.strides[axis], layout.offset);
  const size = product(shape) * layout.itemSize;
  if (spanOf(layout, shape) === size) return file.read({ offset, length: size });
  const items = new Uint8Array(size);
  await inParallel(slabsOf({ offset, shape, to: 0 }, layout), async (slab) => {
    pickItems(await file.read({ offset: slab.offset, length: spanOf(layout, slab.shape) }), slab, layout, items);
  });
  return items;
}

function slabsOf(slab: Slab, layout: Strided): Slab[] {
  const { offset, shape, to } = slab;
  const size = product(shape) * layout.itemSize;
  if (spanOf(layout, shape) <= TOLERABLE_WASTE * size + FREE_BYTES) return [slab];
  const axis = shape.findIndex((length) => length > 1);
  const half = Math.floor(shape[axis] / 2);
  const rest = {
    offset: offset + half * layout.strides[axis],
    shape: shape.with(axis, shape[axis] - half),
    to: to + (size / shape[axis]) * half,
  };
  return [...slabsOf({ offset, shape: shape.with(axis, half), to }, layout), ...slabsOf(rest, layout)];
}

function pickItems(bytes: Uint8Array, { shape, to }: Slab, { strides, itemSize }: Strided, items: Uint8Array): void {
  let outer = shape.length;
  let run = itemSize;
  while (outer > 0 && strides[outer - 1] === run) run *= shape[--outer];
  const starts = gridPositions(shape.slice(0, outer).map((length, axis) => progression(0, strides[axis], length)));
  for (let i = 0; i < starts.length; i++) copyBytes(bytes, starts[i], starts[i] + run, items, to + i * run);
}
