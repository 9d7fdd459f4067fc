import { type Box, contains, intersect, overlaps, volume } from "../model/box.ts";
import { BoxIndex } from "../model/boxes/box-index.ts";

/** A box, and about how many cells are filled in it. */
export interface Region {
  readonly box: Box;
  readonly cells: number;
  /** Set if it is cheap only for the task that has just computed the region before it. */
  readonly follows?: boolean;
  /** Set if its parts would each cost about as much as the whole, so that it may be larger than other blocks. */
  readonly isShaped?: boolean;
}

export function totalCells(regions: readonly Region[]): number {
  return regions.reduce((total, { cells }) => total + cells, 0);
}

/** The part inside `within`, supposing that the cells are spread evenly, but that it has at least the `fewest`. */
export function clipRegion(region: Region, within: Box, fewest = 1): Region | undefined {
  if (contains(within, region.box)) return region;
  const box = intersect(region.box, within);
  if (!box) return undefined;
  const { low, high } = region.box;
  let share = 1;
  for (let axis = 0; axis < low.length; axis++) {
    if (box.low[axis] === low[axis] && box.high[axis] === high[axis]) continue;
    share = (share * (Number(box.high[axis] - box.low[axis]) + 1)) / (Number(high[axis] - low[axis]) + 1);
  }
  return { box, cells: Math.max(fewest, region.cells * share) };
}

export function clipRegions(regions: readonly Region[], within: Box, fewest?: number): Region[] {
  return regions.map((region) => clipRegion(region, within, fewest)).filter((region) => region !== undefined);
}

/** A region with no more cells than its box has room for. */
export function regionOf(box: Box, cells: number): Region {
  return { box, cells: Math.min(cells, volume(box)) };
}

/** The first positions of a one-dimensional array. */
export function firstPositions(cells: number): Region[] {
  const count = Math.ceil(Math.min(cells, 2 ** 61));
  return count === 0 ? [] : [{ box: { low: [0n], high: [BigInt(count) - 1n] }, cells }];
}

const WORTH_INDEXING = 128;
const indexes = new WeakMap<readonly object[], BoxIndex>();

/** The items that reach into `box`, in their order. A long list is indexed on first use. */
export function overlapping<T extends { readonly box: Box }>(items: readonly T[], box: Box): T[] {
  if (items.length < WORTH_INDEXING) {
    const found: T[] = [];
    for (let at = 0; at < items.length; at++) if (overlaps(items[at].box, box)) found.push(items[at]);
    return found;
  }
  const index = indexes.get(items) ?? new BoxIndex(items.map((item) => item.box));
  indexes.set(items, index);
  return index.overlapping(box).map((position) => items[position]);
}

export function areDisjoint(items: readonly { readonly box: Box }[]): boolean {
  return items.every(({ box }) => overlapping(items, box).length === 1);
}
