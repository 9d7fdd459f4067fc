import { expect, test } from "vitest";
import { call } from "../../core/expression/build.ts";
import { evaluateConstant } from "../../core/expression/evaluate.ts";
import { constant } from "../../core/expression/expression.ts";
import type { Position } from "../../core/model/sky/angles.ts";
import { coneAround } from "../../core/model/sky/cells.ts";
import { range } from "../model/cells.ts";
import { angleBetween, Chance, cross, dot, stepFrom, type Vector, vectorOf } from "./support.ts";

function computed(name: string, ...args: (number | bigint)[]): number | bigint {
  const constants = args.map((value) => constant(typeof value === "bigint" ? "int64" : "double", value));
  return evaluateConstant(call(name, constants)) as number | bigint;
}

const distanceOf = (a: Position, b: Position) => Number(computed("sky_distance", a.ra, a.dec, b.ra, b.dec));
const cellOf = (scheme: string, { ra, dec }: Position, depth: number) =>
  BigInt(computed(scheme, ra, dec, BigInt(depth)));
const centreOf = (scheme: string, ...args: bigint[]): Position => ({
  ra: Number(computed(`${scheme}_ra`, ...args)),
  dec: Number(computed(`${scheme}_dec`, ...args)),
});

const chance = new Chance(1);
const STARS = chance.field(60).filter((star) => star !== undefined);

test("a distance is that of the vectors, both ways, from the tiniest to the antipode", () => {
  for (const star of STARS) {
    for (const degrees of [1e-9, 1e-4, 1, 89, 91, 179, 180 - 1e-9]) {
      const other = stepFrom(star, chance.between(0, 360), degrees);
      expect(Math.abs(distanceOf(star, other) - angleBetween(star, other))).toBeLessThan(2e-13);
      expect(distanceOf(other, star)).toBe(distanceOf(star, other));
    }
  }
});

test("a tiny distance keeps all its digits", () => {
  const step = 2 ** -40;
  // Each has a right ascension, and another name for the one three steps east of it.
  for (const [ra, east, dec] of [
    [0, 3 * step, 0],
    [360 - step, 2 * step, 60],
    [180 - step, 2 * step - 180, -33],
  ]) {
    const flat = step * Math.hypot(3 * Math.cos((dec * Math.PI) / 180), 4);
    expect(distanceOf({ ra, dec }, { ra: east, dec: dec + 4 * step }) / flat).toBeCloseTo(1, 12);
  }
});

test.each([
  ["healpix", (cell: bigint, depth: number) => [cell, BigInt(depth)]],
  ["htm", (cell: bigint) => [cell]],
])("at every depth, a cell of %s lies in its parent and holds its own centre", (scheme, argumentsOf) => {
  for (const star of STARS) {
    const deepest = cellOf(scheme, star, 29);
    for (const depth of range(30)) {
      const cell = cellOf(scheme, star, depth);
      const centre = centreOf(scheme, ...argumentsOf(cell, depth));
      expect([cell, cellOf(scheme, centre, depth)]).toEqual([deepest >> BigInt(58 - 2 * depth), cell]);
      expect(angleBetween(star, centre) * 2 ** depth).toBeLessThan(
        scheme === "htm" ? 90 : coneAround({ order: 0, number: 0n }).radius,
      );
    }
  }
});

test("an HTM triangle is the one that the paper's construction puts around the position", () => {
  const [v0, v1, v2, v3, v4, v5] = [
    [0, 0, 1],
    [1, 0, 0],
    [0, 1, 0],
    [-1, 0, 0],
    [0, -1, 0],
    [0, 0, -1],
  ];
  const south = [
    [v1, v5, v2],
    [v2, v5, v3],
    [v3, v5, v4],
    [v4, v5, v1],
  ];
  const north = [
    [v1, v0, v4],
    [v4, v0, v3],
    [v3, v0, v2],
    [v2, v0, v1],
  ];
  const middle = (a: Vector, b: Vector): Vector => {
    const sum = a.map((own, axis) => own + b[axis]);
    return sum.map((own) => own / Math.hypot(...sum));
  };
  for (const star of range(80).map(() => chance.anywhere())) {
    const holds = (corners: Vector[]) =>
      corners.every((a, at) => dot(cross(a, corners[(at + 1) % 3]), vectorOf(star)) > 0);
    let [number, triangles]: [bigint, Vector[][]] = [2n, [...south, ...north]];
    for (const level of range(15)) {
      const index = triangles.findIndex(holds);
      const [a, b, c] = triangles[index];
      const [w0, w1, w2] = [middle(b, c), middle(a, c), middle(a, b)];
      number = 4n * number + BigInt(index);
      triangles = [
        [a, w2, w1],
        [b, w0, w2],
        [c, w1, w0],
        [w0, w1, w2],
      ];
      expect(cellOf("htm", star, level)).toBe(number);
    }
  }
});
