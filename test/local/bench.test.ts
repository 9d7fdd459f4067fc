import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { DRIVERS, type Session } from "../../bench/drivers.ts";
import { agree, median } from "../../bench/figures.ts";
import { Laboratory } from "../../bench/laboratory.ts";
import { inTurns, type Measurement, measure } from "../../bench/measure.ts";
import { Results } from "../../bench/results.ts";
import { sizesAt } from "../../bench/suite/datasets.ts";
import { suite } from "../../bench/suite/index.ts";
import { mainQueries, otherDataQueries } from "../../bench/suite/queries.ts";
import { type Answer, enginesOf, type Query } from "../../bench/suite/query.ts";
import { targetsTable } from "../../bench/targets.ts";
import { temporaryBundle } from "../../scripts/bundle.mjs";
import { temporaryFolders } from "./temporary-folder.ts";

const newFolder = temporaryFolders();
const sizes = sizesAt(0.001);

describe("the queries", () => {
  const [home, folder] = [process.cwd(), join(newFolder(), "duckdb")];
  const sessions = new Map<"duckdb" | "hyperslab", Session>();
  const prepared = new Set<string>();
  beforeAll(async () => {
    mkdirSync(folder);
    process.chdir(folder);
    for (const engine of ["duckdb", "hyperslab"] as const) sessions.set(engine, await DRIVERS[engine](folder, 2));
  });
  afterAll(async () => {
    process.chdir(home);
    for (const session of sessions.values()) await session.close?.();
  });

  const inSql = [...mainQueries(sizes), ...otherDataQueries(sizes)].filter(({ run }) => typeof run.duckdb === "string");
  it.each(inSql)("$name gives DuckDB's answer", async (query) => {
    const needed = query.needs.filter(({ name }) => !prepared.has(name));
    for (const { name } of needed) prepared.add(name);
    const answers: Answer[] = [];
    for (const [engine, { run, clear }] of sessions) {
      for (const { make } of needed) if (make[engine]) await run(String(make[engine]));
      const output = await run(String(query.run[engine]));
      answers.push((query.check ? await run(String(query.check[engine])) : output).answer);
      if (query.check) await clear?.();
    }
    expect(agree(answers[0], answers[1]), answers.join(" and ").slice(0, 200)).toBe(true);
  });
});

describe("a measurement", async () => {
  const bundle = await temporaryBundle({ trial: "bench/trial.ts" });
  afterAll(bundle.remove);
  const lab = new Laboratory({ data: newFolder(), bundle: bundle.folder, threads: 2 });
  const effort = { warmRuns: 5, freshRuns: 3, repeatSeconds: 1e-6, limitSeconds: 100 };
  const query = (sql: string, more?: Partial<Query>): Query => ({
    name: "q",
    needs: [],
    run: { duckdb: sql },
    ...more,
  });

  async function measured(one: Query, given = effort) {
    const turns = measure(lab, one, "duckdb", given);
    for (let pauses = 0; ; pauses++) {
      const turn = await turns.next();
      if (turn.done) return { ...turn.value, pauses };
    }
  }

  it("pauses after each process, and has warm runs from all", async () => {
    const quick = query("SELECT 1");
    const { pauses, fresh, warm } = await measured(quick, { ...effort, freshRuns: 2, repeatSeconds: 100 });
    expect([pauses, fresh.runs]).toEqual([2, 2]);
    expect(warm.runs).toBeGreaterThanOrEqual(2 * effort.warmRuns);
  });

  it("makes the data once, checks what was written, and repeats a slow query least", async () => {
    const needs = [{ name: "A", make: { duckdb: "CREATE TABLE A AS FROM range(5) r(i)" } }];
    const writing = query("CREATE TABLE result AS FROM A", { needs, check: { duckdb: "SELECT sum(i) FROM result" } });
    await lab.prepare(writing, "duckdb");
    expect(await measured(writing)).toMatchObject({
      answers: [[[10]]],
      warm: { runs: 1 },
      fresh: { runs: 1 },
    });
  });

  it("stops a peer at the limit", async () => {
    const endless = query("SELECT sum(hash(i)) FROM range(1000000000000000) r(i)");
    const measurement = await measured(endless, { ...effort, limitSeconds: 0.2 });
    expect(measurement).toMatchObject({ isStopped: true, warm: { milliseconds: 200 }, answers: [] });
  });

  it("fails with the engine's own words", async () => {
    await expect(measured(query("FROM nowhere"))).rejects.toThrow(/nowhere does not exist/);
  });
});

describe("the results", () => {
  function taking(milliseconds: number, more?: Partial<Measurement>): Measurement {
    const timing = { milliseconds, peakBytes: 1e8, runs: 1 };
    return { warm: timing, fresh: timing, answers: [[[1]]], bytesRead: 1, storedBytes: 1, ...more };
  }

  it("are judged by the targets, once all are there", () => {
    const path = join(newFolder(), "results.json");
    const results = new Results(path);
    const row = (start: string) =>
      targetsTable(new Results(path), sizes)
        .split("\n")
        .find((it) => it.startsWith(`| ${start}`));
    expect(row("Each query")).toContain("not measured");
    for (const { name, run } of suite(sizes)) {
      for (const engine of enginesOf(run)) results.set(name, engine, taking(engine === "hyperslab" ? 10 : 60));
    }
    expect(row("Each query")).toMatch(/ahead on 31 of 31.* yes \|$/);
    expect(row("One cell over")).toBe("| One cell over local HTTP | 10 ms | at most 3 ms | **no** |");
    results.set("move/sort", "xarray", taking(5));
    expect(row("Each query")).toMatch(/30 of 31; worst: move.sort 0.50×.*no/);
    results.set("scan/int64", "duckdb", taking(60, { isStopped: true }));
    expect(row("Scan and Array, warm")).toContain("DuckDB | over 6.0× | at least 5× | yes");
  });

  it("must agree", () => {
    const results = new Results(join(newFolder(), "results.json"));
    const [query] = suite(sizes);
    results.set(query.name, "hyperslab", taking(1));
    results.set(query.name, "duckdb", taking(1));
    expect(results.disagreement(query)).toBeUndefined();
    results.set(query.name, "xarray", taking(1, { answers: [[[1]], [[2]]] }));
    expect(results.disagreement(query)).toContain("Hyperslab has 1 and xarray has 2");
  });
});

it("lets answers differ by rounding and by nothing else", () => {
  expect(agree([[0.1 + 0.2, 5]], [[0.3, 5]])).toBe(true);
  for (const other of [[[0.300001, 5]], [[0.3], [5]], [[0.3]], [[Number.NaN, 5]]]) {
    expect(agree(other, [[0.3, 5]])).toBe(false);
  }
  expect(agree([], [])).toBe(false);
});

it("lets contestants take turns until each has finished", async () => {
  let order = "";
  async function* contestant(name: string, turns: number) {
    for (let turn = 0; turn < turns; turn++) {
      order += name;
      yield;
    }
  }
  await inTurns([contestant("a", 3), contestant("b", 1), contestant("c", 2)]);
  expect(order).toBe("abcaca");
});

it("takes medians", () => {
  expect([median([9, 10, 1]), median([4, 1, 2, 30])]).toEqual([9, 3]);
});
