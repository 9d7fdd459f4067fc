import { fail } from "../../model/errors.ts";
import { halves } from "../../model/int64.ts";
import { checkPosition, distance } from "../../model/sky/angles.ts";
import { DEEPEST_ORDER, FACES, setHealpix, setHealpixCentre } from "../../model/sky/healpix.ts";
import { DEEPEST_LEVEL, levelOf, setHtm, setHtmCentre } from "../../model/sky/htm.ts";
import { called, define, type Family } from "./define.ts";

/** Integers come and go through this cell, in functions so small that V8 inlines them and boxes no bigint. */
const wide = new BigInt64Array(1);
const words = halves(wide);
const centre = new Float64Array(2);

function skyDistance(ra1: number, dec1: number, ra2: number, dec2: number): number {
  checkPosition(ra1, dec1);
  checkPosition(ra2, dec2);
  return distance(ra1, dec1, ra2, dec2);
}

function depthOf(depth: bigint, what: string, deepest: number): number {
  wide[0] = depth;
  if (words[1] !== 0 || words[0] >>> 0 > deepest) fail("value", `${what} must be from 0 to ${deepest}, not ${wide[0]}`);
  return words[0];
}

const orderOf = (order: bigint): number => depthOf(order, "A HEALPix order", DEEPEST_ORDER);

function healpix(ra: number, dec: number, order: bigint): bigint {
  checkPosition(ra, dec);
  setHealpix(words, ra, dec, orderOf(order));
  return wide[0];
}

function htm(ra: number, dec: number, level: bigint): bigint {
  checkPosition(ra, dec);
  setHtm(words, ra, dec, depthOf(level, "An HTM level", DEEPEST_LEVEL));
  return wide[0];
}

const CELL_COUNTS = BigInt64Array.from({ length: DEEPEST_ORDER + 1 }, (_, order) => BigInt(FACES * 4 ** order));

function healpixCentre(cell: bigint, given: bigint): Float64Array {
  const order = orderOf(given);
  if (cell < 0n || cell >= CELL_COUNTS[order]) {
    fail("value", `The HEALPix cells of order ${order} are 0 to ${CELL_COUNTS[order] - 1n}; there is no ${cell}`);
  }
  wide[0] = cell;
  setHealpixCentre(centre, words, order);
  return centre;
}

function htmCentre(cell: bigint): Float64Array {
  wide[0] = cell;
  if (levelOf(words) < 0) {
    fail("value", `The HTM triangles of level n are 8 * 4^n to 16 * 4^n - 1; there is no ${wide[0]}`);
  }
  setHtmCentre(centre, words);
  return centre;
}

export const SKY: readonly Family[] = [
  define(
    "sky_distance",
    "sky_distance(ra1, dec1, ra2, dec2) is the angle between two positions on the sky, all in degrees",
    called(["double", "double", "double", "double"], "double", skyDistance),
  ),
  define(
    "healpix",
    "healpix(ra, dec, order) is the nested HEALPix cell of a position, for an order from 0 to 29",
    called(["double", "double", "int64"], "int64", healpix),
  ),
  define(
    "healpix_ra",
    "healpix_ra(cell, order) is the right ascension of a nested HEALPix cell's centre",
    called(["int64", "int64"], "double", (cell: bigint, order: bigint) => healpixCentre(cell, order)[0]),
  ),
  define(
    "healpix_dec",
    "healpix_dec(cell, order) is the declination of a nested HEALPix cell's centre",
    called(["int64", "int64"], "double", (cell: bigint, order: bigint) => healpixCentre(cell, order)[1]),
  ),
  define(
    "htm",
    "htm(ra, dec, level) is the HTM triangle of a position, for a level from 0 to 29",
    called(["double", "double", "int64"], "int64", htm),
  ),
  define(
    "htm_ra",
    "The right ascension of an HTM triangle's centre",
    called(["int64"], "double", (cell: bigint) => htmCentre(cell)[0]),
  ),
  define(
    "htm_dec",
    "The declination of an HTM triangle's centre",
    called(["int64"], "double", (cell: bigint) => htmCentre(cell)[1]),
  ),
];
