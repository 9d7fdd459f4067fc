// Positions on the sky: a right ascension and a declination, both in degrees.

import { fail } from "../errors.ts";
import { formatValue } from "../value-text.ts";

export const RADIANS = Math.PI / 180;

export interface Position {
  readonly ra: number;
  readonly dec: number;
}

const SHOWN_DIGITS = 15;

function refuseAngle(what: string, range: string, angle: number): never {
  return fail("value", `${what} must be ${range}, not ${formatValue("double", angle, SHOWN_DIGITS)}`);
}

/** A right ascension may lie in any turn, so -10 is 350. */
export function isPosition(ra: number, dec: number): boolean {
  return Number.isFinite(ra) && Math.abs(dec) <= 90;
}

export function checkPosition(ra: number, dec: number): void {
  checkRightAscension(ra);
  checkDeclination(dec);
}

export function checkRightAscension(ra: number): void {
  if (!isPosition(ra, 0)) refuseAngle("A right ascension", "a finite number of degrees", ra);
}

export function checkDeclination(dec: number): void {
  if (!isPosition(0, dec)) refuseAngle("A declination", "from -90 to 90 degrees", dec);
}

export function checkRadius(radius: number): void {
  if (!(radius >= 0 && radius <= 180)) refuseAngle("A radius", "from 0 to 180 degrees", radius);
}

/** The same direction, from 0 up to but not including 360. */
export function wrapped(ra: number): number {
  if (ra > 0 && ra < 360) return ra;
  const rest = ra % 360;
  return rest > 0 ? rest : (rest + 360) % 360;
}

/** How far `a` is east of `b`, from -180 to 180. Whole turns come off first, so that no digit is lost at the seam. */
export function eastOf(a: number, b: number): number {
  if (Math.abs(a - b) <= 180) return a - b;
  const first = a % 360;
  const second = b % 360;
  const turns = 360 * Math.round((first - second) / 360);
  return Math.abs(first) > Math.abs(second) ? first - turns - second : first - (second + turns);
}

/** Unlike `Math.cos`, it keeps all its digits near ±90, and is 0 there. */
export function cosine(degrees: number): number {
  return Math.sin((90 - Math.abs(degrees)) * RADIANS);
}

/**
 * The angle between two positions. The haversines of it and of its supplement are both sums of positive terms, so it
 * is accurate from 0 to 180. Along a meridian or the equator it is a plain difference.
 */
export function distance(ra1: number, dec1: number, ra2: number, dec2: number): number {
  const east = Math.abs(eastOf(ra1, ra2));
  const narrowing = cosine(dec1) * cosine(dec2);
  if (east === 0 || narrowing === 0) return Math.abs(dec1 - dec2);
  if (dec1 === 0 && dec2 === 0) return east;
  const near = Math.sin((dec1 - dec2) * (RADIANS / 2)) ** 2 + narrowing * Math.sin(east * (RADIANS / 2)) ** 2;
  const far = near < 0.5 ? 1 - near : Math.sin((dec1 + dec2) * (RADIANS / 2)) ** 2 + narrowing * cosine(east / 2) ** 2;
  return Math.atan2(Math.sqrt(near), Math.sqrt(far)) * (2 / RADIANS);
}

/** Writes the position's unit vector to the three places from `at` on. */
export function setVector(vectors: Float64Array, at: number, ra: number, dec: number): void {
  const east = eastOf(ra, 0);
  const width = cosine(dec);
  vectors[at] = width * cosine(east);
  vectors[at + 1] = width * Math.sign(east) * cosine(90 - Math.abs(east));
  vectors[at + 2] = Math.sin(dec * RADIANS);
}

export function raOfVector(x: number, y: number): number {
  return wrapped(Math.atan2(y, x) / RADIANS);
}

export function decOfVector(x: number, y: number, z: number): number {
  return Math.atan2(z, Math.sqrt(x * x + y * y)) / RADIANS;
}

/**
 * The triple product of the vectors at `a` and `b` with `point`: positive if that lies to the left of the arc from `a`
 * to `b`. Measuring from the point keeps the sign right when all three are close together.
 */
export function leftOf(vectors: Float64Array, a: number, b: number, point: Float64Array): number {
  const x = point[0];
  const y = point[1];
  const z = point[2];
  const ax = vectors[a] - x;
  const ay = vectors[a + 1] - y;
  const az = vectors[a + 2] - z;
  const bx = vectors[b] - x;
  const by = vectors[b + 1] - y;
  const bz = vectors[b + 2] - z;
  return x * (ay * bz - az * by) + y * (az * bx - ax * bz) + z * (ax * by - ay * bx);
}
