// Which pages of a tile a box needs. Planner and workers ask that for every region, so it is worked out in plain numbers.

import { type Box, contains, overlaps, product, shapeOf, stridesOf, volume } from "../model/box.ts";
import { PAGE_CELLS } from "./pieces.ts";
import type { Tile } from "./tile.ts";

/** A part of a tile whose positions are neighbours in storage: `start` up to `end`. */
export interface Slab {
  readonly box: Box;
  readonly start: number;
  readonly end: number;
}

/** The cells of some whole pages. */
export type PageSpan = Pick<Slab, "start" | "end">;

export const lengthOfTile = ({ layout, box, cells }: Tile): number => (layout === "dense" ? volume(box) : cells);

/** A box inside a dense tile, counted from the tile's corner. */
interface Part {
  readonly tileCells: number;
  readonly strides: readonly number[];
  readonly starts: readonly number[];
  readonly sides: readonly number[];
}

/** Nothing if all of the tile is to be read. Nothing tells where the cells of a sparse one lie. */
function partOf({ layout, box }: Tile, within: Box): Part | undefined {
  if (layout === "sparse" || contains(within, box) || !overlaps(box, within)) return undefined;
  const shape = shapeOf(box);
  const [starts, sides] = [shape.slice(), shape.slice()];
  for (let axis = 0; axis < shape.length; axis++) {
    starts[axis] = within.low[axis] > box.low[axis] ? Number(within.low[axis] - box.low[axis]) : 0;
    if (within.high[axis] < box.high[axis]) sides[axis] = Number(within.high[axis] - box.low[axis]) + 1;
    sides[axis] -= starts[axis];
  }
  return { tileCells: product(shape), strides: stridesOf(shape), starts, sides };
}

/** The first axis on which the part is thick, or else the last. A slab around it is whole on all axes after that. */
function thickAxisOf({ sides }: Part): number {
  let axis = 0;
  while (axis < sides.length - 1 && sides[axis] === 1) axis++;
  return axis;
}

function spanOf(part: Part): PageSpan {
  const { starts, sides, strides } = part;
  const thick = thickAxisOf(part);
  let start = 0;
  for (let axis = 0; axis <= thick; axis++) start += starts[axis] * strides[axis];
  return { start, end: start + sides[thick] * strides[thick] };
}

function slabAround(part: Part, { box }: Tile): Slab {
  const [low, high] = [box.low.slice(), box.high.slice()];
  for (let axis = thickAxisOf(part); axis >= 0; axis--) {
    if (part.starts[axis] > 0) low[axis] += BigInt(part.starts[axis]);
    high[axis] = part.sides[axis] > 1 ? low[axis] + BigInt(part.sides[axis] - 1) : low[axis];
  }
  const { start, end } = spanOf(part);
  return { box: { low, high }, start, end };
}

export const wholeSlabOf = (tile: Tile): Slab => ({ box: tile.box, start: 0, end: lengthOfTile(tile) });

/** Reading a part takes a second request, for the segment's head, so it has to save this many cells. */
const LEAST_SAVED = 2 ** 15;
/** Each layer that is read on its own takes a request too. */
const LEAST_LAYER_CELLS = 3 * 2 ** 14;

/** Most of a tile is not worth a place of its own in the cache. A half is, though its pages hold a little more. */
const LEAST_SHARE_SAVED = 3 / 8;

/** The pages to read for a slab. */
export function pagesFor(slab: PageSpan, tileCells: number): PageSpan {
  const start = slab.start - (slab.start % PAGE_CELLS);
  const end = Math.min(tileCells, Math.ceil(slab.end / PAGE_CELLS) * PAGE_CELLS);
  return tileCells - (end - start) < Math.max(LEAST_SAVED, LEAST_SHARE_SAVED * tileCells)
    ? { start: 0, end: tileCells }
    : { start, end };
}

const cellsIn = ({ start, end }: PageSpan): number => end - start;

function cellsOfPages(parts: readonly Part[]): number {
  let cells = 0;
  for (const part of parts) cells += cellsIn(pagesFor(spanOf(part), part.tileCells));
  return cells;
}

/** The part, or each of its layers if most of what lies between them can be skipped. */
function cheapestCut(part: Part): Part[] {
  const axis = thickAxisOf(part);
  if (part.sides[axis] === 1 || part.strides[axis] < LEAST_LAYER_CELLS) return [part];
  const sides = part.sides.with(axis, 1);
  const layers = Array.from({ length: part.sides[axis] }, (_, layer) => ({
    ...part,
    starts: part.starts.with(axis, part.starts[axis] + layer),
    sides,
  }));
  return 2 * cellsOfPages(layers) <= cellsOfPages([part]) ? layers : [part];
}

/** Slabs with the tile's cells inside `within`. */
export function slabsOf(tile: Tile, within: Box): Slab[] {
  const part = partOf(tile, within);
  return part ? cheapestCut(part).map((each) => slabAround(each, tile)) : [wholeSlabOf(tile)];
}

/** How many of the tile's cells are read to get those inside `within`. */
export function cellsRead(tile: Tile, within: Box): number {
  const part = partOf(tile, within);
  return part ? (tile.cells * cellsOfPages(cheapestCut(part))) / part.tileCells : tile.cells;
}
