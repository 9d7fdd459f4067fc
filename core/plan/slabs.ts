// In a rechunk from maps to time series, every map has cells for every chunk. But a tile is only a stretch of its chunk,
// so slabs of maps as thick as a tile is long can be moved each by itself, in an exchange of modest width.

import { type Box, product, shapeOf, volume, withRange } from "../model/box.ts";
import { ceilDivide, floorDivide, maxOf, minOf } from "../model/int64.ts";
import { boxAround } from "./batches.ts";
import type { Grid } from "./cut.ts";
import { type Region, totalCells } from "./region.ts";

export interface SlabRules {
  /** The chunks of the destination. */
  readonly grid: Grid;
  readonly tileCells: number;
  /** A slab has about this many cells, or more. */
  readonly leastCells: number;
}

export interface Slabs {
  readonly boxes: readonly Box[];
  /** Where the slabs cut through chunks it is lower, so that a tile does not take in the chunks beside its own. */
  readonly tileCells: number;
}

/** The pieces of an exchange grow with the square of a slab's thickness, which is worth tiles of this share of a block. */
const TILE_SHARE = 1 / 4;
/** A region that lies in two slabs is read for both. */
const LEAST_REGIONS_THICK = 4;

/** Disjoint slabs that hold the regions, across the axis that gives the most. Cells that are sparse stay in one. */
export function slabsOf(regions: readonly Region[], rules: SlabRules): Slabs {
  const box = boxAround(regions);
  const whole = { boxes: [box], tileCells: rules.tileCells };
  if (2 * totalCells(regions) < volume(box)) return whole;
  const choices = box.low.map((_, axis) => slabsAcross(axis, box, regions, rules));
  return choices.reduce((best, slabs) => (slabs.boxes.length > best.boxes.length ? slabs : best), whole);
}

function slabsAcross(
  axis: number,
  box: Box,
  regions: readonly Region[],
  { grid, tileCells, leastCells }: SlabRules,
): Slabs {
  const shape = shapeOf(box);
  const { origin, length: chunk } = grid[axis];
  const chunkSection = product(
    shape.map((side, other) => (other === axis ? 1 : Math.min(side, Number(grid[other].length)))),
  );
  const thickest = regions.reduce((most, region) => Math.max(most, shapeOf(region.box)[axis]), 1);
  const forTiles = Math.min(Number(chunk), Math.floor((TILE_SHARE * tileCells) / chunkSection));
  const wanted = BigInt(
    Math.ceil(Math.max(forTiles, (leastCells * shape[axis]) / volume(box), LEAST_REGIONS_THICK * thickest)),
  );
  // Whole chunks, or else equal parts of one.
  const step = ceilDivide(wanted, chunk) * chunk;
  const boxes: Box[] = [];
  for (let line = origin + floorDivide(box.low[axis] - origin, chunk) * chunk; line <= box.high[axis]; line += step) {
    const [start, end] = [maxOf(line, box.low[axis]), minOf(line + step, box.high[axis] + 1n)];
    const parts = wanted < chunk ? ceilDivide(end - start, wanted) : 1n;
    const edge = (part: bigint): bigint => start + ((end - start) * part) / parts;
    for (let part = 0n; part < parts; part++) boxes.push(withRange(box, axis, edge(part), edge(part + 1n) - 1n));
  }
  return { boxes, tileCells: wanted < chunk ? Math.min(tileCells, Number(wanted) * chunkSection) : tileCells };
}
