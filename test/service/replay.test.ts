// Queries that outlive their invocations.

import { describe, expect, it, onTestFinished, vi } from "vitest";
import { fingerprint } from "../../core/execute/fingerprint.ts";
import { relay } from "./relay.ts";

const SETUP = `store(build(<v:int64>[i=0:7:0:4; j=0:7:0:4], (i * 37 + j * 11) % 23), A);
  store(build(<v:int64>[i=0:7:0:4; j=0:7:0:4], 0), B);
  save(A, 'a.csv', -2, 'csv')`;
const SEEN = "scan(B); aggregate(versions(B), count(*)); project(list(), name)";
const TASKS_UNDER_WAY = 4;

describe.each([2, 5])("with time for %i tasks in each invocation", (tasks) => {
  it.each([
    "scan(A)",
    "sort(A, v desc)",
    "aggregate(A, median(v), j)",
    "redimension(A, <n:uint64>[v=0:22], count(*) as n)",
    "limit(cumulate(A, sum(v), i), 40)",
    "scan(A); insert(project(apply(join(A as a, B as b), w, a.v + b.v), w), B); scan(B); rename(A, C)",
    "store(project(apply(B, w, v + 1), w), B, _fetch: true)",
    "aggregate(store(project(apply(B, w, v + 1), w), B), sum(v), i)",
    "mquery(store(A, B), store(A, C), delete(B, v > 9))",
    "save(project(apply(input(<v:int64>[i], 'a.csv', -2, 'csv'), w, v + 1), w), 'a.csv', -2, 'csv')",
    "save(A, 'a.csv', -1, 'csv')",
  ])("%s does what it does in one, and repeats no task that ended", async (query) => {
    const seen = `${SEEN}; input(<v:int64>[i], 'a.csv', -1, 'csv')`;
    // The second keeps nothing in memory from one step to the next.
    const [whole, cut] = [relay(), relay(tasks === 2 ? {} : { inlineBytes: 0, journalPageBytes: 0 })];
    for (const { direct, counts } of [whole, cut]) {
      await direct(SETUP);
      counts.tasks = 0;
    }
    expect(await cut.finish(await cut.begin(query, tasks), tasks)).toBe(await whole.direct(query));
    expect(cut.counts.legs).toBeGreaterThan(0);
    // A limit leaves behind some tasks that it had started.
    expect(cut.counts.tasks).toBeLessThanOrEqual(whole.counts.tasks + (query.includes("limit") ? TASKS_UNDER_WAY : 0));
    expect(cut.keysUnder("scratch/").length).toBeLessThanOrEqual(1);
    expect(await cut.direct(seen)).toBe(await whole.direct(seen));
  });
});

it("passes over the slabs of a rechunk that it has finished", async () => {
  const wide = { regionCells: 16, stageTasks: 8 };
  const [whole, cut] = [relay({}, wide), relay({}, wide)];
  const rechunk = "store(repart(Maps, <v:int64>[t=0:63:0:64; x=0:15:0:1]), Series)";
  for (const { direct, counts } of [whole, cut]) {
    await direct("store(build(<v:int64>[t=0:63:0:1; x=0:15:0:16], t * 16 + x), Maps)");
    counts.tasks = 0;
  }
  await whole.direct(rechunk);
  await cut.finish(await cut.begin(rechunk, 5), 5);
  expect(cut.counts.legs).toBeGreaterThan(1);
  expect(cut.counts.tasks).toBe(whole.counts.tasks);
  expect(await cut.direct("aggregate(filter(Series, v = t * 16 + x), count(*))")).toBe("1024\n");
});

it("goes on with the version, the time and the random numbers that it began with", async () => {
  const { direct, begin, finish } = relay();
  await direct(SETUP);
  const twice = "join(apply(build(<r:uint32>[i=0:7; j=0:7], random()), t, now()), B)";
  const id = await begin(`aggregate(${twice}, min(t), max(t), max(v), count(*))`, 1);
  await direct("store(A, B)");
  const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now() + 5000);
  onTestFinished(() => clock.mockRestore());
  const [earliest, latest, ...rest] = (await finish(id, 1)).trim().split(",");
  expect([latest, ...rest]).toEqual([earliest, "0", "64"]);
});

it("starts a write afresh if another has changed the array between its invocations", async () => {
  const { direct, begin, finish } = relay();
  const increment = "store(project(apply(B, w, v + 1), w), B)";
  await direct(SETUP);
  const id = await begin(increment, 1);
  await direct(increment);
  await finish(id, 1);
  expect(await direct("aggregate(B, min(v), max(v)); aggregate(versions(B), count(*))")).toBe("2,2\n3\n");
});

it("adds up the cost of all its invocations", async () => {
  const { begin, finish, planner, counts } = relay();
  const id = await begin("sort(build(<v:int64>[i=1:64], -i))", 2);
  await finish(id, 2);
  const { workerTasks = 0 } = (await planner().queries.find(id))?.cost ?? {};
  expect(workerTasks).toBeGreaterThanOrEqual(counts.tasks);
  expect(workerTasks).toBeLessThanOrEqual(counts.tasks + TASKS_UNDER_WAY * counts.legs);
});

it("stops a query that takes too many invocations, or gets nowhere in one", async () => {
  const few = relay({ mostLegs: 3 });
  const query = "store(build(<v:int64>[i=1:999], i), A)";
  await expect(few.finish(await few.begin(query, 1), 1)).rejects.toThrow("stopped after 3 invocations");
  expect([few.counts.legs, few.keysUnder("scratch/"), await few.direct("list()")]).toEqual([2, [], ""]);

  const stuck = relay();
  const id = await stuck.begin(query, 1);
  await stuck.planner().queries.resume(stuck.tickets[0], AbortSignal.abort());
  await expect(stuck.finish(id)).rejects.toThrow("got no further in a whole invocation");
});

describe("a fingerprint", () => {
  it("differs for data that differs in any way", () => {
    const long = "x".repeat(300);
    const values = [
      ...[0, -0, 0n, "0", "0n", null, undefined, "null", Number.NaN, "\ud800", "\ud801"],
      ...[[], {}, [undefined], ["a", "b"], ["a,b"], [["a"], "b"], { a: 1 }, { b: 1 }, new Set([1]), [1]],
      ...[new Uint8Array(8), new Float64Array(1), Float64Array.of(1), [long], [`${long}y`]],
    ];
    expect(new Set(values.map(fingerprint)).size).toBe(values.length);
  });

  it("does not depend on what is shared, and visits that once", () => {
    const doubled = (depth: number, share: boolean): object => {
      const half = depth === 0 ? Uint8Array.of(0, 1, 2).subarray(1) : doubled(depth - 1, share);
      return [half, share ? half : structuredClone(half)];
    };
    expect(fingerprint(doubled(8, true))).toBe(fingerprint(doubled(8, false)));
    expect(fingerprint(doubled(200, true))).not.toBe(fingerprint(doubled(199, true)));
  });
});
