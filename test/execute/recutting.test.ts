// Work that is cut across the tiles, where following them would need an exchange.

import { expect, it } from "vitest";
import { memoryDatabase } from "../support/engine.ts";

async function tasksFor(cells: string, regionCells: number, query: string) {
  const [database, whole] = [memoryDatabase({ regionCells, inlineCells: 0 }), memoryDatabase({ regionCells: 2 ** 23 })];
  for (const { run } of [database, whole]) await run(`store(${cells}, A)`);
  const jobs: string[] = [];
  const { run } = database.workers;
  database.workers.run = (task, options) => {
    const { grouped, isFinal } = task.input as { grouped?: { axes: unknown[] }; isFinal?: boolean };
    jobs.push(grouped?.axes.length && !isFinal ? "partial states" : task.job);
    return run(task, options);
  };
  const weighed = `aggregate(apply(${query}, w, m * (t + 3 * y + 7 * x)), count(*), sum(w))`;
  expect(await database.run(weighed)).toBe(await whole.run(weighed));
  return jobs;
}

it("a regrid of many maps to each group takes bands of them, and exchanges no states", async () => {
  const maps = "build(<v:int32>[t=0:23:0:1; y=0:255:0:256; x=0:511:0:512], (t * t + y) % 91 + x)";
  const jobs = await tasksFor(maps, 256 * 512, "regrid(A, 10, 1, 2, sum(v) as m)");
  expect(new Set(jobs)).toEqual(new Set(["reduce", "render"]));
});

it("lines through tiles that do not pile up are pulled whole", async () => {
  const cubes = "build(<v:int32>[t=0:99:0:64; y=0:199:0:32; x=0:199:0:32], (t * t + y) % 91 + x)";
  const jobs = await tasksFor(cubes, 2 ** 20, "cumulate(A, sum(v) as m, x)");
  expect(new Set(jobs)).toEqual(new Set(["reduce", "render"]));
});
