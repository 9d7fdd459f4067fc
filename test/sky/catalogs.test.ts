import { expect, test } from "vitest";
import { boxOfCell } from "../../core/model/sky/cells.ts";
import { MOST_CELL_ROWS } from "../../core/plan/sky.ts";
import { addressOfTile } from "../../core/storage/tile.ts";
import { layoutOf, on } from "../maintenance/support.ts";
import { range } from "../model/cells.ts";
import { memoryDatabase } from "../support/engine.ts";
import { Chance, type Database, evenSky, numbersOf, storeStars } from "./support.ts";

const LIMIT = 32;

/** Checks that the cells are disjoint, hold the rows that they claim, and are too full only where they cannot be split. */
async function checkedCells(database: Database, limit: number) {
  const listed = await database.run("project(filter(sky_cells(C), cell is not null), cell_order, cell, count)", {
    format: "csv",
  });
  const cells = listed
    .trim()
    .split("\n")
    .map((line) => line.split(","))
    .map(([order, number, count]) => ({ order: Number(order), number: BigInt(number), count: Number(count) }));
  const boxes = cells.map(boxOfCell);
  expect(boxes.filter(({ low }, index) => index > 0 && low[0] <= boxes[index - 1].high[0])).toEqual([]);
  const places = await database.run("project(apply(filter(C, ra is not null), at, healpix(ra, dec, 29)), at)", {
    format: "csv",
  });
  const coordinates = places.trim().split("\n").map(BigInt);
  const held = boxes.map(({ low, high }) => coordinates.filter((at) => low[0] <= at && at <= high[0]));
  expect(cells.map(({ count }) => count)).toEqual(held.map(({ length }) => length));
  expect(held.flat().length).toBe(coordinates.length);
  expect(held.filter((own) => own.length > limit && new Set(own).size > 1)).toEqual([]);
  return cells;
}

test("cells are split where the sky is crowded, and only there", async () => {
  const database = memoryDatabase();
  const crowded = `apply(build(<id:int64>[i=1:${MOST_CELL_ROWS + 1}], i), ra, 45 + i % 200 / 100.0 - 0.995, dec, 41.8 + i / 200 / 100.0 - 0.8)`;
  await database.run(`store(sky_catalog(${evenSky(1200)}), C)`);
  expect((await checkedCells(database, MOST_CELL_ROWS)).map(({ order }) => order)).toEqual(Array(12).fill(0));
  await database.run(`append(${crowded}, C)`);
  const orders = (await checkedCells(database, MOST_CELL_ROWS)).map(({ order }) => order);
  expect(orders).toEqual([...Array(4).fill(1), ...Array(11).fill(0)]);
});

test("appends and deletes keep every row, in cells that stay disjoint and small", async () => {
  const database = memoryDatabase({ regionCells: LIMIT });
  const chance = new Chance(3);
  let ids: number[] = [];
  for (const [round, count] of [3, 150, 1, 100, 2].entries()) {
    await storeStars(database, "More", [chance.anywhere(), ...chance.field(count)], 1000 * round);
    await database.run(round === 0 ? "store(sky_catalog(More), C)" : "append(More, C)");
    await database.run(`delete(C, id % 17 = ${round + 1})`);
    ids = [...ids, ...range(count + 1).map((index) => 1000 * round + index)].filter((id) => id % 17 !== round + 1);
    expect((await numbersOf(database, "sort(project(C, id))")).flat()).toEqual(ids);
    await checkedCells(database, LIMIT);
  }
});

test("an append writes only the cell that gains a row, and compaction leaves the cells as they are", async () => {
  const database = memoryDatabase({ regionCells: 256 });
  await database.run(`store(sky_catalog(${evenSky(3200)}), C); append(${evenSky(1)}, C)`);
  const [before, after] = (await layoutOf(database)).map(({ tiles }) => tiles.map(addressOfTile));
  expect([after.length, after.filter((tile) => !before.includes(tile)).length]).toEqual([48, 1]);
  const cells = await database.run("sky_cells(C)");
  await on(database, {}).gc();
  expect(await database.run("sky_cells(C)")).toBe(cells);
});
