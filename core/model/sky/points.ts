import type { SparseBlock } from "../block.ts";
import type { Column } from "../column.ts";
import { halves } from "../int64.ts";
import { RADIANS, setVector } from "./angles.ts";
import type { Cone } from "./cells.ts";

/** The positions of rows along the curve, with their unit vectors. Searches go by chords, the straight lines between those. */
export interface Points {
  readonly ra: Float64Array;
  readonly dec: Float64Array;
  readonly vectors: Float64Array;
  /** The halves of their first coordinates. */
  readonly cells: Int32Array;
}

/** What lies within `radius` of a point in space. */
export interface Ball {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly radius: number;
}

/** Far more than rounding can add to a chord between computed vectors. */
const SLACK = 1e-14;

/** No two positions within `degrees` of each other have a longer chord. */
export function reachOf(degrees: number): number {
  return 2 * Math.sin(degrees * (RADIANS / 2)) + SLACK;
}

/** `position` names two columns of doubles. The point of a row in which either is null has no meaning. */
export function pointsOf({ length, columns, coordinates }: SparseBlock, position: readonly number[]): Points {
  const [ra, dec] = position.map((index) => doublesOf(columns[index]));
  const vectors = new Float64Array(3 * length);
  for (let row = 0; row < length; row++) setVector(vectors, 3 * row, ra[row], dec[row]);
  return { ra, dec, vectors, cells: halves(coordinates[0]) };
}

function doublesOf(column: Column): Float64Array {
  if ("values" in column && column.values instanceof Float64Array) return column.values;
  throw new TypeError(`Expected a double column, not ${column.type}`);
}

export function ballOfCone({ ra, dec, radius }: Cone): Ball {
  const centre = new Float64Array(3);
  setVector(centre, 0, ra, dec);
  return { x: centre[0], y: centre[1], z: centre[2], radius: reachOf(radius) };
}

/** Around at least one point. */
export function ballAround({ vectors }: Points): Ball {
  const bounds = new Float64Array(6);
  setBounds(bounds, 0, vectors, 0, vectors.length / 3);
  const [x, y, z] = [0, 1, 2].map((axis) => (bounds[axis] + bounds[3 + axis]) / 2);
  return { x, y, z, radius: Math.hypot(x - bounds[0], y - bounds[1], z - bounds[2]) + SLACK };
}

/** Negative if they overlap. */
export function gapBetween(a: Ball, b: Ball): number {
  return Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z) - a.radius - b.radius;
}

/** Writes the least x, y and z of the vectors `start` up to `end`, and then the greatest. */
export function setBounds(bounds: Float64Array, at: number, vectors: Float64Array, start: number, end: number): void {
  for (let axis = 0; axis < 3; axis++) {
    let least = vectors[3 * start + axis];
    let greatest = least;
    for (let point = start + 1; point < end; point++) {
      least = Math.min(least, vectors[3 * point + axis]);
      greatest = Math.max(greatest, vectors[3 * point + axis]);
    }
    bounds[at + axis] = least;
    bounds[at + 3 + axis] = greatest;
  }
}

export function squaredChord(vectors: Float64Array, point: number, x: number, y: number, z: number): number {
  return (vectors[3 * point] - x) ** 2 + (vectors[3 * point + 1] - y) ** 2 + (vectors[3 * point + 2] - z) ** 2;
}
