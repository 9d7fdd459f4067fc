// What only very large queries meet, made to happen to small ones: long tasks, outlines, units and two levels.

import { describe, expect, it } from "vitest";
import type { Task } from "../../core/execute/task.ts";
import { shapeOf } from "../../core/model/box.ts";
import type { Share } from "../../core/plan/batches.ts";
import { type PieceList, unpacked } from "../../core/plan/packed-pieces.ts";
import type { Piece } from "../../core/plan/primitives/gather.ts";
import { intercepted, withSmallWorkers } from "../resilience/support.ts";
import { memoryDatabase, type Setup } from "../support/engine.ts";

const SMALL: Setup = { regionCells: 64, inlineCells: 0, compiler: "js" };
const WIDE: Setup = { ...SMALL, stageTasks: 4, directPieces: 8, functionMegabytes: 4 };
const MAPS = "store(build(<v:int64>[t=0:127:0:1; y=0:7:0:8; x=0:7:0:8], (t * 7919 + y * 131 + x * x) % 1009), A)";
const SERIES = "<v:int64>[t=0:127:0:128; y=0:7:0:1; x=0:7:0:1]";

/** It keeps the tasks, and the pieces that they send. */
async function watched(setup: Setup) {
  const [tasks, pieces]: [Task[], Piece[]] = [[], []];
  const database = memoryDatabase(setup, (ports) =>
    intercepted(ports, async (task, proceed) => {
      const outcome = await proceed();
      tasks.push(task);
      if ("reply" in outcome && /distribute|sort|unbundle/.test(task.job))
        pieces.push(...unpacked(outcome.reply as PieceList));
      return outcome;
    }),
  );
  await database.run(MAPS);
  tasks.length = 0;
  return { ...database, tasks, pieces, jobs: () => [...new Set(tasks.map(({ job }) => job))] };
}

const plain = memoryDatabase();
await plain.run(MAPS);

describe("answers stay the same", () => {
  it.each([
    ["store(transpose(apply(A, w, v + t)), C); aggregate(C, sum(w), max(v), t)", "writeUnits"],
    ["sort(apply(A, w, t * 64 + y * 8 + x), v desc)", "unbundle"],
    ["aggregate(filter(A, v > 1000 and t > 3), count(*), sum(v), y, x)", "reduce"],
    ["aggregate(between(A, 3, 1, null, 120, 6, null), avg(v), t)", "reduce"],
    ["redimension(A, <t:int64>[v=0:1008; y=0:7; x=0:7; k=0:*])", "unbundle"],
    ["sort(grouped_aggregate(A, count(*) as n, v), v)", "unbundle"],
  ])("%s", async (query, job) => {
    const wide = await watched(WIDE);
    expect(await wide.run(query, { format: "csv+" })).toBe(await plain.run(query, { format: "csv+" }));
    expect(wide.jobs()).toContain(job);
  });

  it("if each slab of a rechunk takes two levels", async () => {
    const wide = await watched({ ...WIDE, directPieces: 2, functionMegabytes: 0.08 });
    const query = `store(repart(A, ${SERIES}), B); scan(B)`;
    expect(await wide.run(query, { format: "csv+" })).toBe(await plain.run(query, { format: "csv+" }));
    expect(wide.jobs()).toContain("unbundle");
  });

  it("if a task has to write several objects", async () => {
    const { run, tasks, pieces } = await watched({ ...SMALL, regionCells: 1024, functionMegabytes: 0.15 });
    const query = "sort(apply(A, w, t * 64 + y * 8 + x), v)";
    expect(await run(query)).toBe(await plain.run(query));
    const objects = new Set(pieces.flatMap(({ data }) => ("key" in data ? data.key : [])));
    expect(objects.size).toBeGreaterThan(tasks.filter(({ job }) => job === "sort").length);
  });

  it("if maps are stacked before they are cut", async () => {
    const { run, pieces } = await watched({ ...SMALL, regionCells: 256 });
    await run("store(build(<v:int64>[t=0:255:0:1; y=0:15:0:16; x=0:15:0:16], t * y - x), Maps)");
    await run("store(repart(Maps, <v:int64>[t=0:255:0:256; y=0:15:0:1; x=0:15:0:1]), Series)");
    expect(await run("aggregate(filter(Series, v = t * y - x), count(*))", { format: "csv" })).toBe("65536\n");
    // Four cells of 8 bytes to a piece, and one header instead of four.
    expect(Math.max(...pieces.map(({ bytes }) => bytes))).toBeLessThan(200);
  });

  it("if tasks over an outline are split", async () => {
    const { run } = memoryDatabase(WIDE, (ports) => withSmallWorkers(ports, 12));
    const query = "aggregate(A, sum(v), x)";
    expect(await run(`${MAPS}; ${query}`)).toBe(await plain.run(query));
  });
});

describe("a rechunk", () => {
  const wrongCells = (name: string) =>
    `aggregate(apply(${name}, d, abs(v - (t * 7919 + y * 131 + x * x) % 1009)), count(*), sum(d))`;

  it.each([
    ["parts of long chunks", "t=0:127:0:128; y=0:7:0:1; x=0:7:0:1"],
    ["parts of several chunks", "t=0:127:0:50; y=0:7:0:1; x=0:7:0:1"],
    ["whole chunks", "t=0:127:0:12; y=0:7:0:1; x=0:7:0:1"],
  ])("moves in slabs of %s, each in one level", async (_, dimensions) => {
    const { run, tasks, jobs } = await watched({
      ...SMALL,
      stageTasks: 25,
      functionMegabytes: 0.02,
      directPieces: 4096,
    });
    await run(`store(repart(A, <v:int64>[${dimensions}]), B)`);
    const units = tasks.filter(({ job }) => job === "writeUnits").flatMap(({ input }) => (input as Share).boxes);
    expect(jobs()).toEqual(["distribute", "writeUnits"]);
    expect(Math.max(...units.map((box) => shapeOf(box)[0]))).toBeLessThanOrEqual(24);
    expect(await run(wrongCells("B"), { format: "csv" })).toBe("8192,0\n");
  });

  it.each([
    ["all cells", "true"],
    ["some cells", "(t + x) % 3 > 0"],
  ])("of %s pulls bands of rows, with no exchange", async (_, filter) => {
    const { run, tasks } = await watched({ regionCells: 2 ** 16, inlineCells: 0 });
    const formula = "(t * 7919 + y * 131 + x * x) % 1009";
    await run(`store(filter(build(<v:int64>[t=0:15:0:1; y=0:63:0:64; x=0:1023:0:1024], ${formula}), ${filter}), Maps)`);
    tasks.length = 0;
    await run("store(repart(Maps, <v:int64>[t=0:15:0:16; y=0:63:0:32; x=0:1023:0:8]), Series)");
    expect(tasks.map(({ input }) => (input as Share).plan.kind)).toEqual(["band", "band"]);
    expect(await run(wrongCells("Series"))).toBe(await run(wrongCells("Maps")));
  });
});

it("has far fewer pieces than senders times receivers", async () => {
  const [direct, twoLevels] = [await watched(SMALL), await watched({ ...SMALL, directPieces: 8 })];
  for (const { run } of [direct, twoLevels]) await run("consume(sort(A))");
  expect(direct.jobs()).not.toContain("unbundle");
  expect(twoLevels.pieces.length).toBeLessThan(direct.pieces.length / 2);
});

it("plans a large version from its outline, in few tasks that skip tiles for themselves", async () => {
  const { run, tasks, objects } = await watched({ ...WIDE, stageTasks: 2 });
  const reads: string[] = [];
  const get = objects.get.bind(objects);
  objects.get = (key, ...rest) => get(key, ...rest).finally(() => reads.push(key));
  expect(await run("aggregate(filter(A, v > 1008), count(*))", { format: "csv" })).toBe("0\n");
  const scans = tasks.filter(({ job }) => job === "reduce");
  expect(scans.map(({ input }) => JSON.stringify(input, (_, part) => (typeof part === "bigint" ? 0 : part)))).toEqual(
    Array(2).fill(expect.stringContaining('"outline"')),
  );
  expect(reads.filter((key) => key.startsWith("chunks/"))).toEqual([]);
});

it("refuses an exchange that the planner cannot keep track of", async () => {
  const { run } = await watched({ ...WIDE, functionMegabytes: 0.01 });
  await expect(run("consume(sort(A))")).rejects.toMatchObject({
    kind: "limit",
    message: expect.stringContaining("in parts"),
  });
});

it("names a scratch object that is damaged", async () => {
  const { run, objects } = memoryDatabase({ ...SMALL, regionCells: 4096 });
  const putStream = objects.putStream.bind(objects);
  objects.putStream = async (key, chunks) => {
    await putStream(key, chunks);
    objects.objects.get(key)?.bytes.fill(7, 200, 201);
  };
  await expect(run("consume(sort(build(<v:int64>[i=1:20000], -i)))")).rejects.toMatchObject({
    kind: "damaged",
    message: expect.stringMatching(/'scratch\/.*checksum/),
  });
});

it("reads neighbouring small tiles in one request", async () => {
  const { run, objects } = memoryDatabase({ ...SMALL, regionCells: 1024, cacheBytes: 0 });
  await run("store(filter(build(<v:int64>[i=0:4095:0:1024], i), i % 1024 < 300), A)");
  let reads = 0;
  const get = objects.get.bind(objects);
  objects.get = (key, ...rest) => get(key, ...rest).finally(() => key.startsWith("chunks/") && reads++);
  expect(await run("aggregate(A, count(*), max(v))", { format: "csv" })).toBe("1200,3371\n");
  expect(reads).toBe(1);
});
