// HEALPix in the nested scheme, after Górski et al. 2005, ApJ 622, 759. Twelve faces of equal area are each cut in four
// at every order. A cell's number is its face, followed by the bits of its two coordinates on that face in turn.
//
// It is written here so that numbers pass as the halves of an int64, low one first: exact at every order, with no bigint.

import { RADIANS, wrapped } from "./angles.ts";

export const FACES = 12;

/** The deepest whose numbers fit an int64. Its cells are 0.4 milliarcseconds wide. */
export const DEEPEST_ORDER = 29;

const DEEPEST_SIDE = 2 ** DEEPEST_ORDER;
/** The sine of the declination at which the polar caps begin. */
const CAP_HEIGHT = 2 / 3;
const ROOT_SIX = Math.sqrt(6);

export function setHealpix(cell: Int32Array, ra: number, dec: number, order: number): void {
  const quarters = wrapped(ra) / 90;
  const height = Math.sin(dec * RADIANS);
  if (Math.abs(height) <= CAP_HEIGHT) {
    // The edges of cells are two families of straight lines here. Whole numbers of either are edges of faces.
    const rising = quarters + 0.5 - 0.75 * height;
    const falling = quarters + 0.5 + 0.75 * height;
    const a = Math.floor(rising);
    const b = Math.floor(falling);
    const face = a === b ? 4 + (a & 3) : a < b ? a & 3 : 8 + (b & 3);
    setNumber(cell, face, stepsIn(falling - b), DEEPEST_SIDE - 1 - stepsIn(rising - a), order);
    return;
  }
  const column = Math.floor(quarters);
  const fromPole = ROOT_SIX * Math.sin((90 - Math.abs(dec)) * (RADIANS / 2));
  const east = stepsIn((quarters - column) * fromPole);
  const west = stepsIn((column + 1 - quarters) * fromPole);
  if (dec > 0) setNumber(cell, column, DEEPEST_SIDE - 1 - west, DEEPEST_SIDE - 1 - east, order);
  else setNumber(cell, 8 + column, east, west, order);
}

/** How many of the deepest cells lie wholly within a share of a face's side. */
function stepsIn(share: number): number {
  return Math.min(DEEPEST_SIDE - 1, Math.floor(share * DEEPEST_SIDE)) | 0;
}

/** `x` and `y` count the deepest cells, so a cell always lies within its parent. The face is two more bits of each. */
function setNumber(cell: Int32Array, face: number, x: number, y: number, order: number): void {
  const even = (evenBits(face) << order) | (x >> (DEEPEST_ORDER - order));
  const odd = (evenBits(face >> 1) << order) | (y >> (DEEPEST_ORDER - order));
  cell[0] = spread(even) | (spread(odd) << 1);
  cell[1] = spread(even >> 16) | (spread(odd >> 16) << 1);
}

/** The low sixteen bits, each moved to twice its place. */
function spread(word: number): number {
  let bits = word & 0xffff;
  bits = (bits | (bits << 8)) & 0x00ff00ff;
  bits = (bits | (bits << 4)) & 0x0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x33333333;
  return (bits | (bits << 1)) & 0x55555555;
}

/** The inverse of `spread`. */
function evenBits(word: number): number {
  let bits = word & 0x55555555;
  bits = (bits | (bits >> 1)) & 0x33333333;
  bits = (bits | (bits >> 2)) & 0x0f0f0f0f;
  bits = (bits | (bits >> 4)) & 0x00ff00ff;
  return (bits | (bits >> 8)) & 0xffff;
}

/** Writes the right ascension and the declination of a cell's centre. */
export function setHealpixCentre(centre: Float64Array, cell: Int32Array, order: number): void {
  const even = evenBits(cell[0]) | (evenBits(cell[1]) << 16);
  const odd = evenBits(cell[0] >>> 1) | (evenBits(cell[1] >>> 1) << 16);
  const face = spread(even >> order) | (spread(odd >> order) << 1);
  const side = 1 << order;
  const x = ((even & (side - 1)) + 0.5) / side;
  const y = ((odd & (side - 1)) + 0.5) / side;
  // From -2 at the south pole to 2 at the north pole. The caps begin at ±1.
  const level = x + y - (face >> 2);
  const width = Math.min(1, 2 - Math.abs(level));
  const middle = 2 * (face & 3) + (face >> 2 === 1 ? 0 : 1);
  centre[0] = wrapped(45 * (middle + (x - y) / width));
  centre[1] =
    width === 1
      ? Math.asin(level * CAP_HEIGHT) / RADIANS
      : Math.sign(level) * (90 - Math.asin(width / ROOT_SIX) * (2 / RADIANS));
}
