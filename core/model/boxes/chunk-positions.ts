// Between the positions of a box, counted in result order, and boxes of coordinates.

import { type Box, exactVolume, type Point, withRange } from "../box.ts";
import { minOf } from "../int64.ts";
import type { Chunking } from "../schema.ts";

/** A box, and the chunks that start at its low corner. */
export interface Chunked {
  readonly bounds: Box;
  readonly order: Chunking;
}

/** Result order goes through slabs of chunks on each axis, and then through layers of cells on each. */
interface Level {
  readonly axis: number;
  readonly thickness: bigint;
}

function levelsOf({ order }: Chunked): Level[] {
  const chunks = order.map(({ length }, axis) => ({ axis, thickness: length }));
  return [...chunks, ...chunks.map(({ axis }) => ({ axis, thickness: 1n }))];
}

function slabVolume(box: Box, { axis, thickness }: Level): bigint {
  return exactVolume(withRange(box, axis, 1n, thickness));
}

function slabs(box: Box, { axis, thickness }: Level, first: bigint, last = first): Box {
  const low = box.low[axis];
  return withRange(box, axis, low + first * thickness, minOf(box.high[axis], low + (last + 1n) * thickness - 1n));
}

export function positionOf(array: Chunked, point: Point): bigint {
  let box = array.bounds;
  let position = 0n;
  for (const level of levelsOf(array)) {
    const slab = (point[level.axis] - box.low[level.axis]) / level.thickness;
    position += slab * slabVolume(box, level);
    box = slabs(box, level, slab);
  }
  return position;
}

/** A few boxes that hold just the positions from `first` to `last`, each a stretch of them. */
export function boxesOfPositions(array: Chunked, first: bigint, last: bigint): Box[] {
  const cover = (box: Box, [level, ...finer]: readonly Level[], from: bigint, to: bigint): Box[] => {
    if (from <= 0n && to >= exactVolume(box) - 1n) return [box];
    const size = slabVolume(box, level);
    const start = from < 0n ? 0n : from / size;
    const end = minOf(to, exactVolume(box) - 1n) / size;
    const inside = (slab: bigint): Box[] => cover(slabs(box, level, slab), finer, from - slab * size, to - slab * size);
    if (start === end) return inside(start);
    return [...inside(start), ...(end - start > 1n ? [slabs(box, level, start + 1n, end - 1n)] : []), ...inside(end)];
  };
  return cover(array.bounds, levelsOf(array), first, last);
}
