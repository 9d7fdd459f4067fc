// Which pages of a tile a box needs.

import { type Box, contains, intersect, shapeOf, stridesOf, volume, withRange } from "../model/box.ts";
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

/** The smallest slab with the tile's cells inside `within`. Nothing tells where those of a sparse tile lie. */
export function slabOf(tile: Tile, within?: Box): Slab {
  const part = within && tile.layout === "dense" ? intersect(tile.box, within) : undefined;
  if (!part) return { box: tile.box, start: 0, end: lengthOfTile(tile) };
  const thick = part.low.findIndex((low, axis) => low < part.high[axis]);
  const isCut = (axis: number): boolean => thick < 0 || axis <= thick;
  const low = part.low.map((bound, axis) => (isCut(axis) ? bound : tile.box.low[axis]));
  const high = part.high.map((bound, axis) => (isCut(axis) ? bound : tile.box.high[axis]));
  const strides = stridesOf(shapeOf(tile.box));
  const start = strides.reduce((sum, stride, axis) => sum + stride * Number(low[axis] - tile.box.low[axis]), 0);
  return { box: { low, high }, start, end: start + volume({ low, high }) };
}

/** Reading a part takes a second request, for the segment's head, so it has to save this many cells. */
const LEAST_SAVED = 2 * PAGE_CELLS;
/** Each layer that is read on its own takes a request too. */
const LEAST_LAYER_CELLS = 3 * PAGE_CELLS;

/** The pages to read for a slab. More than half of a tile is not worth a place of its own in the cache. */
export function pagesFor(tile: Tile, slab: Slab): PageSpan {
  const length = lengthOfTile(tile);
  const start = slab.start - (slab.start % PAGE_CELLS);
  const end = Math.min(length, Math.ceil(slab.end / PAGE_CELLS) * PAGE_CELLS);
  return length - (end - start) < Math.max(LEAST_SAVED, length / 2) ? { start: 0, end: length } : { start, end };
}

const cellsIn = ({ start, end }: PageSpan): number => end - start;

/** Slabs with the tile's cells inside `within`: one, or one for each layer if most of what lies between can be skipped. */
export function slabsOf(tile: Tile, within: Box): Slab[] {
  const whole = slabOf(tile, within);
  const part = intersect(tile.box, within);
  const axis = part ? part.low.findIndex((low, each) => low < part.high[each]) : -1;
  if (!part || axis < 0 || tile.layout === "sparse") return [whole];
  const count = Number(part.high[axis] - part.low[axis]) + 1;
  if (cellsIn(whole) < count * LEAST_LAYER_CELLS) return [whole];
  const layers = Array.from({ length: count }, (_, layer) => {
    const at = part.low[axis] + BigInt(layer);
    return slabOf(tile, withRange(part, axis, at, at));
  });
  return 2 * cellsOfPages(tile, layers) <= cellsOfPages(tile, [whole]) ? layers : [whole];
}

function cellsOfPages(tile: Tile, slabs: readonly Slab[]): number {
  return slabs.reduce((cells, slab) => cells + cellsIn(pagesFor(tile, slab)), 0);
}

/** How many of the tile's cells are read to get those inside `within`. */
export function cellsRead(tile: Tile, within: Box): number {
  if (lengthOfTile(tile) <= LEAST_SAVED || contains(within, tile.box)) return tile.cells;
  return (tile.cells * cellsOfPages(tile, slabsOf(tile, within))) / lengthOfTile(tile);
}
