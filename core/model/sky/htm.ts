// The Hierarchical Triangular Mesh, after Kunszt, Szalay and Thakar 2001. The faces of an octahedron are numbered 8 to
// 15. Each level cuts a triangle in four at the middles of its sides, and adds two bits to its number.
//
// Numbers pass as the halves of an int64, low one first, so that no bigint is allocated.

import { decOfVector, leftOf, raOfVector, setVector, wrapped } from "./angles.ts";

/** The deepest whose numbers fit an int64. */
export const DEEPEST_LEVEL = 29;

const FIRST_FACE = 8;
const OCTAHEDRON = Float64Array.of(0, 0, 1, 1, 0, 0, 0, 1, 0, -1, 0, 0, 0, -1, 0, 0, 0, -1);
/** The corners of S0 to S3 and N0 to N3, anticlockwise. */
const FACE_CORNERS = Uint8Array.of(1, 5, 2, 2, 5, 3, 3, 5, 4, 4, 5, 1, 1, 0, 4, 4, 0, 3, 3, 0, 2, 2, 0, 1);

/** The triangle at hand: the vectors of its corners, then those of the middles of the sides that face them. */
const triangle = new Float64Array(18);
const [V0, V1, V2, W0, W1, W2] = [0, 3, 6, 9, 12, 15];
const CHILD_CORNERS = Uint8Array.of(V0, W2, W1, V1, W0, W2, V2, W1, W0, W0, W1, W2);
const point = new Float64Array(3);

export function setHtm(cell: Int32Array, ra: number, dec: number, level: number): void {
  const quarter = Math.floor(wrapped(ra) / 90);
  const face = dec < 0 ? quarter : 7 - quarter;
  setVector(point, 0, ra, dec);
  enterFace(face);
  cell[0] = FIRST_FACE + face;
  cell[1] = 0;
  for (let depth = 0; depth < level; depth++) {
    halveSides();
    const child = childWithPoint();
    enterChild(child);
    cell[1] = (cell[1] << 2) | (cell[0] >>> 30);
    cell[0] = (cell[0] << 2) | child;
  }
}

/** Only the inner sides are tested, so rounding cannot leave the point without a child. */
function childWithPoint(): number {
  if (leftOf(triangle, W2, W1, point) >= 0) return 0;
  if (leftOf(triangle, W0, W2, point) >= 0) return 1;
  return leftOf(triangle, W1, W0, point) >= 0 ? 2 : 3;
}

/** A number tells its level by its length. Gives -1 for one that no triangle has. */
export function levelOf(cell: Int32Array): number {
  const bits = cell[1] === 0 ? 32 - Math.clz32(cell[0]) : 64 - Math.clz32(cell[1]);
  const level = bits / 2 - 2;
  return bits % 2 === 0 && level >= 0 && level <= DEEPEST_LEVEL ? level : -1;
}

/** Writes the right ascension and the declination of the mean of a triangle's corners. */
export function setHtmCentre(centre: Float64Array, cell: Int32Array): void {
  const level = levelOf(cell);
  enterFace(4 * digitOf(cell, level + 1) + digitOf(cell, level) - FIRST_FACE);
  for (let place = level - 1; place >= 0; place--) {
    halveSides();
    enterChild(digitOf(cell, place));
  }
  for (let axis = 0; axis < 3; axis++) point[axis] = triangle[V0 + axis] + triangle[V1 + axis] + triangle[V2 + axis];
  centre[0] = raOfVector(point[0], point[1]);
  centre[1] = decOfVector(point[0], point[1], point[2]);
}

function digitOf(cell: Int32Array, place: number): number {
  return (cell[place >> 4] >>> (2 * (place & 15))) & 3;
}

function enterFace(face: number): void {
  for (let corner = 0; corner < 3; corner++) {
    const from = 3 * FACE_CORNERS[3 * face + corner];
    for (let axis = 0; axis < 3; axis++) triangle[3 * corner + axis] = OCTAHEDRON[from + axis];
  }
}

/** Only a child's first corner is one of its parent's, so none is overwritten before it is read. */
function enterChild(child: number): void {
  for (let corner = 0; corner < 3; corner++) {
    const from = CHILD_CORNERS[3 * child + corner];
    for (let axis = 0; axis < 3; axis++) triangle[3 * corner + axis] = triangle[from + axis];
  }
}

function halveSides(): void {
  setMiddle(W0, V1, V2);
  setMiddle(W1, V0, V2);
  setMiddle(W2, V0, V1);
}

function setMiddle(at: number, a: number, b: number): void {
  const x = triangle[a] + triangle[b];
  const y = triangle[a + 1] + triangle[b + 1];
  const z = triangle[a + 2] + triangle[b + 2];
  const length = Math.sqrt(x * x + y * y + z * z);
  triangle[at] = x / length;
  triangle[at + 1] = y / length;
  triangle[at + 2] = z / length;
}
