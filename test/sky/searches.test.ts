import { beforeAll, expect, test } from "vitest";
import type { Position } from "../../core/model/sky/angles.ts";
import { range } from "../model/cells.ts";
import { memoryDatabase } from "../support/engine.ts";
import {
  angleBetween,
  axesAt,
  bytesToRead,
  Chance,
  dot,
  evenSky,
  LANDMARKS,
  numbersOf,
  stepFrom,
  storeStars,
  vectorOf,
} from "./support.ts";

const database = memoryDatabase({ regionCells: 32 });
const chance = new Chance(2);
const STARS = chance.field(500);
const CENTRES = [...LANDMARKS, chance.anywhere()];

beforeAll(async () => {
  await storeStars(database, "Plain", STARS);
  await database.run(`store(sky_catalog(Plain), Catalog); store(sky_catalog(${evenSky(2400)}), Even)`);
});

/** Gives how many it found. */
async function check(
  operator: string,
  numbers: readonly number[],
  holds: (star: Position) => boolean,
): Promise<number> {
  const expected = STARS.flatMap((star, id) => (star && holds(star) ? [id] : []));
  for (const array of ["Plain", "Catalog"]) {
    const query = `project(${operator}(${array}, ${numbers}), id)`;
    expect(
      (await numbersOf(database, query)).flat().sort((a, b) => a - b),
      query,
    ).toEqual(expected);
  }
  return expected.length;
}

test("cones find what brute force finds", async () => {
  let found = 0;
  for (const place of CENTRES) {
    for (const radius of [5e-8, 1e-3, 2, chance.between(10, 179)]) {
      const centre = chance.near(place, radius);
      found += await check(
        "cone_search",
        [centre.ra, centre.dec, radius],
        (star) => angleBetween(star, centre) <= radius,
      );
    }
  }
  expect(found).toBeGreaterThan(STARS.length);
});

test("boxes find what brute force finds", async () => {
  let found = 0;
  for (const { ra, dec } of CENTRES) {
    for (const size of [1e-3, 3, 170]) {
      const [west, east] = [-1, 1].map((sign) => ra + sign * chance.between(0, size));
      const [south, north] = [
        Math.max(-90, dec - chance.between(0, size)),
        Math.min(90, dec + chance.between(0, size)),
      ];
      const isBetween = (own: number) => [-360, 0, 360].some((turn) => west <= own + turn && own + turn <= east);
      const holds = (star: Position) =>
        south <= star.dec && star.dec <= north && (Math.abs(star.dec) === 90 || isBetween(star.ra));
      found += await check("box_search", [(west + 360) % 360, south, east % 360, north], holds);
    }
  }
  expect(found).toBeGreaterThan(STARS.length);
});

/** Seen from the middle of the sphere, on the plane that touches it at `centre`, the sides are straight. */
function insideOf(corners: readonly Position[], centre: Position): (star: Position) => boolean {
  const project = (place: Position): number[] => {
    const [x, y, z] = axesAt(centre).map((axis) => dot(axis, vectorOf(place)));
    return [x / z, y / z, z];
  };
  const flat = corners.map(project);
  return (star) => {
    const [x, y, z] = project(star);
    const crossed = flat.filter(([ax, ay], index) => {
      const [bx, by] = flat[(index + 1) % flat.length];
      return ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay);
    });
    return z > 0 && crossed.length % 2 === 1;
  };
}

test("concave polygons, either way round, find what brute force finds", async () => {
  let found = 0;
  for (const place of CENTRES) {
    for (const size of [1e-7, 1e-3, 3, 85]) {
      const [centre, way] = [chance.near(place, size / 3), chance.pick([40, -40])];
      const corners = range(9).map((index) => stepFrom(centre, way * index, chance.between(size / 9, size)));
      found += await check(
        "polygon_search",
        corners.flatMap(({ ra, dec }) => [ra, dec]),
        insideOf(corners, centre),
      );
    }
  }
  expect(found).toBeGreaterThan(STARS.length);
});

test.each([...LANDMARKS, { ra: 100, dec: 31 }])(
  "a search at $ra, $dec reads only cells that it touches",
  async ({ ra, dec }) => {
    const ring = range(8).map((index) => stepFrom({ ra, dec }, 10 + 45 * index, 0.01));
    const isTouched = ring.map((own) => `cell = healpix(${own.ra}, ${own.dec}, cell_order)`).join(" or ");
    const [[bytes]] = await numbersOf(database, `aggregate(filter(sky_cells(Even), ${isTouched}), sum(bytes))`);
    const [west, east] = Math.abs(dec) === 90 ? [0, 360] : [ra - 0.01, ra + 0.01];
    for (const query of [
      `cone_search(Even, ${ra}, ${dec}, 0.01)`,
      `filter(Even, id >= 0 and 0.01 > sky_distance(${ra}, ${dec}, ra, dec))`,
      `box_search(Even, ${west}, ${Math.max(-90, dec - 0.01)}, ${east}, ${Math.min(90, dec + 0.01)})`,
      `polygon_search(apply(Even, x, id + 1), ${ring.flatMap((own) => [own.ra, own.dec])})`,
    ]) {
      expect(await bytesToRead(database, query), query).toBeLessThanOrEqual(bytes);
    }
    expect(bytes / (await bytesToRead(database, "scan(Even)"))).toBeLessThan(0.03);
  },
);
