// Seeded fields of stars with all that makes the sky awkward, and its geometry done the plain way.

import type { Position } from "../../core/model/sky/angles.ts";
import { randomNumbers } from "../expression/kernel-model.ts";
import type { memoryDatabase } from "../support/engine.ts";

export type Database = ReturnType<typeof memoryDatabase>;
export type Vector = readonly number[];

const RADIANS = Math.PI / 180;

/** The poles, the seam, and places where three or four faces of HEALPix meet. */
export const LANDMARKS: readonly Position[] = [
  { ra: 0, dec: 90 },
  { ra: 77, dec: -90 },
  { ra: 0, dec: 0 },
  { ra: 360, dec: 60 },
  { ra: 45, dec: 0 },
  { ra: 180, dec: Math.asin(2 / 3) / RADIANS },
];

export class Chance {
  private readonly below: (bound: number) => number;

  constructor(seed: number) {
    this.below = randomNumbers(seed);
  }

  between(low: number, high: number): number {
    return low + ((high - low) * (this.below(2 ** 24) + this.below(2 ** 24) / 2 ** 24)) / 2 ** 24;
  }

  pick<T>(items: readonly T[]): T {
    return items[Math.floor(this.between(0, items.length))];
  }

  anywhere(): Position {
    return { ra: this.between(0, 360), dec: Math.asin(this.between(-1, 1)) / RADIANS };
  }

  near(centre: Position, degrees: number): Position {
    return stepFrom(centre, this.between(0, 360), this.between(0, degrees));
  }

  /** An undefined star has no position. */
  field(count: number): (Position | undefined)[] {
    const kinds = [
      () => this.anywhere(),
      () => this.anywhere(),
      () => this.near(this.pick(LANDMARKS), 3),
      () => this.near(this.pick(LANDMARKS), 1e-3),
      () => this.near(LANDMARKS[2], 1e-7),
      () => this.pick([...LANDMARKS, LANDMARKS[2], LANDMARKS[2], LANDMARKS[2], undefined, undefined]),
    ];
    return Array.from({ length: count }, () => this.pick(kinds)());
  }
}

export function vectorOf({ ra, dec }: Position): Vector {
  const [around, up] = [ra * RADIANS, dec * RADIANS];
  return [Math.cos(up) * Math.cos(around), Math.cos(up) * Math.sin(around), Math.sin(up)];
}

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

export function angleBetween(a: Position, b: Position): number {
  const [u, v] = [vectorOf(a), vectorOf(b)];
  return Math.atan2(Math.hypot(...cross(u, v)), dot(u, v)) / RADIANS;
}

/** East, north and up. */
export function axesAt(place: Position): Vector[] {
  const [up, east] = [vectorOf(place), vectorOf({ ra: place.ra + 90, dec: 0 })];
  return [east, cross(up, east), up];
}

/** Its right ascension is from -180 to 180. */
export function stepFrom(start: Position, bearing: number, degrees: number): Position {
  const step = vectorOf({ ra: bearing, dec: 90 - degrees });
  const [x, y, z] = [0, 1, 2].map((axis) =>
    dot(
      step,
      axesAt(start).map((own) => own[axis]),
    ),
  );
  return { ra: Math.atan2(y, x) / RADIANS, dec: Math.atan2(z, Math.hypot(x, y)) / RADIANS };
}

/** Stores a table in which each star's id is its index plus `firstId`. */
export async function storeStars(
  database: Database,
  name: string,
  stars: readonly (Position | undefined)[],
  firstId = 0,
): Promise<void> {
  const lines = stars.map((star, index) => `${firstId + index},${star ? `${star.ra},${star.dec}` : "null,1"}\n`);
  await database.putFile(`${name}.csv`, lines.join(""));
  await database.run(`store(input(<id:int64, ra:double, dec:double>[i], '${name}.csv', format: 'csv'), ${name})`);
}

/** A result of numbers, with NaN for null. */
export async function numbersOf(database: Database, query: string): Promise<number[][]> {
  const lines = (await database.run(query, { format: "csv", precision: 15 })).split("\n").slice(0, -1);
  return lines.map((line) => line.split(",").map(Number));
}

/** A table of stars all over the sky, the same every time, for when there are too many to list. */
export function evenSky(count: number, turn = 137.50776405): string {
  const dec = `degrees(asin(2 * (id + 0.5) / ${count} - 1))`;
  return `apply(build(<id:int64>[i=0:${count - 1}], i), ra, (id * ${turn}) % 360.0, dec, ${dec})`;
}

export async function bytesToRead(database: Database, query: string): Promise<number> {
  const stages = await numbersOf(database, `project(explain('${query}'), bytes_read)`);
  return stages.reduce((total, [bytes]) => total + bytes, 0);
}
