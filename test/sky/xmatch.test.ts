import { describe, expect, test } from "vitest";
import { distance, type Position } from "../../core/model/sky/angles.ts";
import { memoryDatabase, type Setup } from "../support/engine.ts";
import { bytesToRead, Chance, evenSky, LANDMARKS, numbersOf, storeStars } from "./support.ts";

const chance = new Chance(4);
const LEFT = chance.field(60);
/** It ends with more rows at one position than a patch may have. */
const RIGHT = [...chance.field(150), ...Array<Position>(230).fill(LANDMARKS[4])];
const NONE = Number.NaN;

/** As left id, right id, distance and rank. `order` has the right ids as their catalog does, which settles ties. */
function bruteForce(order: readonly number[], radius: number, nearest: number, outer: boolean): number[][] {
  const between = (a?: Position, b?: Position) => (a && b ? distance(a.ra, a.dec, b.ra, b.dec) : NONE);
  return LEFT.flatMap((star, id) => {
    const partners = order.map((other) => [other, between(star, RIGHT[other])]).filter(([, angle]) => angle <= radius);
    const best = partners.sort((a, b) => a[1] - b[1]).slice(0, nearest);
    const rows = best.map(([other, angle], index) => [id, other, expect.closeTo(angle, 11), index + 1]);
    return rows.length === 0 && outer ? [[id, NONE, NONE, NONE]] : rows;
  });
}

const WISHES: [radius: number, nearest: number, outer: boolean][] = [
  [0, 3, false],
  [1e-7, 20, true],
  [1 / 3600, 1, false],
  [2, 1_000_000, true],
  [25, 2, true],
  [180, 1, false],
  [180, 9, true],
];

describe.each<Setup>([{}, { regionCells: 32, inlineCells: 0, directPieces: 256, workers: 3 }])(
  "with %o",
  async (setup) => {
    const database = memoryDatabase(setup);
    await storeStars(database, "L", LEFT);
    await storeStars(database, "R", RIGHT);
    await database.run("store(sky_catalog(L), CL); store(sky_catalog(R), CR)");
    const order = (await numbersOf(database, "project(CR, id)")).flat();

    test.each(WISHES)(
      "the nearest within %d, up to %d, outer %s, are those of brute force",
      async (radius, nearest, outer) => {
        const matched = (left: string, right: string) => {
          const match = `xmatch(${left} as a, ${right} as b, ${radius}, nearest: ${nearest}, outer: ${outer})`;
          return numbersOf(database, `project(${match}, a.id, b.id, match_distance, match_rank)`);
        };
        const rows = await matched("CL", "CR");
        expect(await matched("L", "R")).toEqual(rows);
        expect(rows.toSorted((a, b) => a[0] - b[0])).toEqual(bruteForce(order, radius, nearest, outer));
      },
    );
  },
);

test("every star of a large table finds its shifted copy", async () => {
  const database = memoryDatabase();
  await database.run(`store(${evenSky(40_000)}, T)`);
  const match = "xmatch(T as a, T as b, 1, left_position: (ra + 0.1, dec))";
  expect(await numbersOf(database, `op_count(filter(${match}, a.id = b.id))`)).toEqual([[40_000]]);
});

test("among many rows at one position, each takes the first without looking at all", async () => {
  const stack = "apply(build(<id:int64>[i=0:59999], i), ra, 12.5, dec, -3.0)";
  const match = `xmatch(${stack} as a, ${stack} as b, 1, nearest: 2)`;
  expect(await numbersOf(memoryDatabase(), `aggregate(${match}, count(*), max(b.id))`)).toEqual([[120_000, 1]]);
});

test.each([0.001, 180])("a few targets read only the cells near them, with a radius of %d", async (radius) => {
  let bytesRead = 0;
  const database = memoryDatabase({ regionCells: 32, inlineCells: 0 });
  await database.run(`store(sky_catalog(${evenSky(2400)}), C)`);
  const get = database.objects.get.bind(database.objects);
  database.objects.get = async (key, ...rest) => {
    const bytes = await get(key, ...rest);
    if (key.startsWith("chunks/")) bytesRead += bytes?.length ?? 0;
    return bytes;
  };
  const targets = `filter(${evenSky(2400)}, id % 800 = 377)`;
  expect(await numbersOf(database, `op_count(filter(xmatch(${targets} as a, C, ${radius}), a.id = C.id))`)).toEqual([
    [3],
  ]);
  expect(bytesRead).toBeGreaterThan(0);
  expect(bytesRead / (await bytesToRead(database, "scan(C)"))).toBeLessThan(0.05);
});
