// A polygon on the sky. Its sides are the shorter arcs of great circles, and its inside is the smaller of the two parts
// that they leave, whichever way round they run.

import { fail } from "../errors.ts";
import { distance, leftOf, type Position, RADIANS, setVector } from "./angles.ts";

/** In radians: a few roundings of a unit vector. */
const EDGE_WIDTH = 1e-15;
/** In radians, or in steradians for an area: a polygon that comes this close to having no meaning is refused. */
const DEGENERATE = 1e-9;

export class Polygon {
  /** Of the corners, and then of the first once more. */
  private readonly vectors: Float64Array;
  /** Side `i` runs from the vector at `3 * i` to the next. */
  private readonly sides: number;
  private readonly point = new Float64Array(3);

  constructor(corners: readonly Position[]) {
    this.sides = corners.length;
    this.vectors = new Float64Array(3 * (corners.length + 1));
    for (const [index, { ra, dec }] of [...corners, corners[0]].entries()) setVector(this.vectors, 3 * index, ra, dec);
  }

  holds(ra: number, dec: number): boolean {
    setVector(this.point, 0, ra, dec);
    return this.areaOfOtherPart() > 2 * Math.PI;
  }

  clearance(ra: number, dec: number): number {
    const sign = this.holds(ra, dec) ? -1 : 1;
    let least = Math.PI;
    for (let side = 0; side < this.sides; side++) least = Math.min(least, this.angleTo(3 * side));
    return (sign * least) / RADIANS;
  }

  /** Why it has no clear inside, if so. */
  problem(): string | undefined {
    for (let side = 0; side < this.sides; side++) {
      for (let other = side + 2; other < this.sides; other++) {
        if (this.separates(side, other) * this.separates(other, side) < 0) {
          return `its sides ${side + 1} and ${other + 1} cross`;
        }
      }
    }
    // Any point will do that is off the sides, as nearly all are.
    setVector(this.point, 0, Math.E, Math.PI);
    return Math.abs(this.areaOfOtherPart() - 2 * Math.PI) < DEGENERATE ? "it cuts the sky in equal halves" : undefined;
  }

  /**
   * The area of the part that `point` is not in, or infinity if it is on a side: the sum of the signed triangles
   * between its antipode and each side (Van Oosterom and Strackee 1983).
   */
  private areaOfOtherPart(): number {
    let sum = 0;
    for (let a = 0; a < 3 * this.sides; a += 3) {
      const across = leftOf(this.vectors, a, a + 3, this.point);
      const along = this.dotFromPoint(a, a + 3);
      if (along <= 0 && Math.abs(across) <= EDGE_WIDTH * this.chordOf(a)) return Number.POSITIVE_INFINITY;
      sum += Math.atan2(across, along);
    }
    return 2 * Math.abs(sum);
  }

  /** In radians, from `point` to the side at `a`, or less. */
  private angleTo(a: number): number {
    const length = angleOfChord(this.chordOf(a));
    const toCircle = Math.abs(leftOf(this.vectors, a, a + 3, this.point)) / Math.sin(length);
    const [toStart, toEnd] = [a, a + 3].map((corner) => angleOfChord(Math.sqrt(this.dotFromPoint(corner, corner))));
    return Math.max(toCircle, (toStart + toEnd - length) / 2);
  }

  /** The side of `side` on which `other` starts, as 1 or -1, if it ends on the opposite one; else 0. */
  private separates(side: number, other: number): number {
    const [start, end] = [3 * other, 3 * other + 3].map((corner) => {
      for (let axis = 0; axis < 3; axis++) this.point[axis] = this.vectors[corner + axis];
      const across = leftOf(this.vectors, 3 * side, 3 * side + 3, this.point);
      return Math.abs(across) > EDGE_WIDTH * this.chordOf(3 * side) ? Math.sign(across) : 0;
    });
    return start === -end ? start : 0;
  }

  private chordOf(a: number): number {
    const { vectors } = this;
    let sum = 0;
    for (let at = a; at < a + 3; at++) sum += (vectors[at + 3] - vectors[at]) ** 2;
    return Math.sqrt(sum);
  }

  private dotFromPoint(a: number, b: number): number {
    const { vectors, point } = this;
    let sum = 0;
    for (let axis = 0; axis < 3; axis++) sum += (vectors[a + axis] - point[axis]) * (vectors[b + axis] - point[axis]);
    return sum;
  }
}

function angleOfChord(chord: number): number {
  return 2 * Math.asin(Math.min(1, chord / 2));
}

/** The corners without those that repeat the one before, if they make a polygon. */
export function checkedCorners(given: readonly Position[]): Position[] {
  const refuse = (problem: string): never => fail("argument", `The polygon has no clear inside: ${problem}`);
  const lengths = given.map(({ ra, dec }, index) => {
    const next = given[(index + 1) % given.length];
    return distance(ra, dec, next.ra, next.dec) * RADIANS;
  });
  const long = lengths.findIndex((length) => length > Math.PI - DEGENERATE);
  if (long >= 0) refuse(`its side ${long + 1} joins opposite points`);
  const corners = given.filter((_, index) => lengths[index] > EDGE_WIDTH);
  const problem = corners.length < 3 ? "it has fewer than three distinct corners" : new Polygon(corners).problem();
  return problem ? refuse(problem) : corners;
}
