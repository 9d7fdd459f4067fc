// HEALPix cells as parts of a sky catalog, whose first coordinate is a cell of the deepest order. Any cell is one
// stretch of that coordinate.

import { type Box, MAX_COORDINATE } from "../box.ts";
import { halves } from "../int64.ts";
import type { Position } from "./angles.ts";
import { DEEPEST_ORDER, FACES, setHealpixCentre } from "./healpix.ts";

export interface SkyCell {
  readonly order: number;
  readonly number: bigint;
}

export interface Cone extends Position {
  readonly radius: number;
}

/** The coordinate of rows that have no position: the start of a thirteenth face. */
export const NOWHERE = BigInt(FACES) << shiftOf(0);

export const WHOLE_SKY: Box = { low: [0n, 0n], high: [NOWHERE - 1n, MAX_COORDINATE] };
export const EVERY_PLACE: Box = { low: [0n, 0n], high: [NOWHERE, MAX_COORDINATE] };

export const FACE_CELLS: readonly SkyCell[] = Array.from({ length: FACES }, (_, face) => ({
  order: 0,
  number: BigInt(face),
}));

/** Between them they hold every row. */
export const ROOT_CELLS: readonly SkyCell[] = [...FACE_CELLS, cellAt(NOWHERE, 0)];

function shiftOf(order: number): bigint {
  return BigInt(2 * (DEEPEST_ORDER - order));
}

export function cellAt(coordinate: bigint, order: number): SkyCell {
  return { order, number: coordinate >> shiftOf(order) };
}

export function childrenOf({ order, number }: SkyCell): SkyCell[] {
  return [0n, 1n, 2n, 3n].map((child) => ({ order: order + 1, number: 4n * number + child }));
}

export function boxOfCell({ order, number }: SkyCell): Box {
  const shift = shiftOf(order);
  return { low: [number << shift, 0n], high: [((number + 1n) << shift) - 1n, MAX_COORDINATE] };
}

/** The deepest order at which two coordinates are in one cell, or -1 if they are on different faces. */
export function sharedOrder(a: bigint, b: bigint): number {
  const differing = a === b ? 0 : (a ^ b).toString(2).length;
  return Math.max(-1, DEEPEST_ORDER - Math.ceil(differing / 2));
}

/** In degrees. The longest way from a cell's centre to its edge, times 2^order, rises towards 61.3. */
const FACE_RADIUS = 62;

const centre = new Float64Array(2);
const wide = new BigInt64Array(1);
const words = halves(wide);

export function coneAround({ order, number }: SkyCell): Cone {
  wide[0] = number;
  setHealpixCentre(centre, words, order);
  return { ra: centre[0], dec: centre[1], radius: FACE_RADIUS / 2 ** order };
}

/** The largest cell that each of some boxes has to itself, along the curve. They must lie in separate cells, or be stacked in one of the deepest. */
export function cellsHeldBy<T extends { readonly box: Box }>(items: readonly T[]): { cell: SkyCell; items: T[] }[] {
  const stacks: T[][] = [];
  for (const item of inCurveOrder(items)) {
    if (stacks.at(-1)?.[0].box.low[0] !== item.box.low[0]) stacks.push([]);
    stacks[stacks.length - 1].push(item);
  }
  return stacks.map((stack, index) => {
    const [start] = stack[0].box.low;
    const orders = [stacks[index - 1], stacks[index + 1]].map((other) =>
      other ? sharedOrder(start, other[0].box.low[0]) : -1,
    );
    return { cell: cellAt(start, 1 + Math.max(...orders)), items: stack };
  });
}

export function inCurveOrder<T extends { readonly box: Box }>(items: readonly T[]): T[] {
  return items.toSorted(({ box: a }, { box: b }) => Number(a.low[0] - b.low[0] || a.low[1] - b.low[1]));
}
