// The paths that only many rows take, against the same work done naively.

import { describe, expect, it } from "vitest";
import { memoryDatabase } from "../support/engine.ts";

const scrambled = (i: number): number => (i * 7919) % 100_003;
const SCRAMBLED = "i * 7919 % 100003";
const upTo = (length: number): number[] => Array.from({ length }, (_, i) => i);

async function numbers(query: string, regionCells = 2 ** 20): Promise<number[]> {
  const text = await memoryDatabase({ regionCells }).run(query, { format: "csv", precision: 17 });
  return text.trim().split(/[,\n]/).map(Number);
}

describe("a sort in ranges", () => {
  const keys: [string, (i: number) => number][] = [
    [`${SCRAMBLED} - 50000`, (i) => scrambled(i) - 50_000],
    [`${SCRAMBLED} % 3`, (i) => scrambled(i) % 3],
    [`iif(i % 10 = 0, null, ${SCRAMBLED} % 5000 / 7.0)`, (i) => (i % 10 === 0 ? -1 : scrambled(i) % 5000)],
  ];

  it.each(keys)("by %s is stable, and gives any stretch", async (key, keyOf) => {
    const sorted = `project(sort(apply(build(<n:int64>[i=0:19999], i), k, ${key}), k desc), n)`;
    const expected = upTo(20_000).sort((a, b) => keyOf(b) - keyOf(a));
    expect((await numbers(sorted, 4096)).join()).toBe(expected.join());
    expect(await numbers(`between(${sorted}, 7001, 7003)`, 4096)).toEqual(expected.slice(7001, 7004));
  });
});

describe("a median of many values", () => {
  const values: [string, (i: number) => number][] = [
    [SCRAMBLED, scrambled],
    ["i % 2", (i) => i % 2],
    ["-i", (i) => -i],
    [`iif(i = 4321, nan, ${SCRAMBLED})`, (i) => (i === 4321 ? Number.NaN : scrambled(i))],
  ];

  it.each(values)("of %s is exact", async (value, valueAt) => {
    for (const length of [10_000, 10_001]) {
      const sorted = Float64Array.from(upTo(length), valueAt).sort();
      const expected = Number.isNaN(sorted.at(-1)) ? Number.NaN : (sorted[(length - 1) >> 1] + sorted[length >> 1]) / 2;
      const query = `aggregate(build(<v:double>[g=0:1; i=0:${length - 1}], ${value}), median(v), g)`;
      expect(await numbers(query)).toEqual([expected, expected]);
    }
  });
});

it("counts distinct values by hashing where a worker could not hold them", async () => {
  const cells = `build(<v:double>[g=0:1; i=0:9999], iif(i % 9 = 0, null, ${SCRAMBLED} % (7000 + g)))`;
  const of = (g: number) => upTo(10_000).flatMap((i) => (i % 9 === 0 ? [] : scrambled(i) % (7000 + g)));
  const count = (values: number[]) => new Set(values).size;
  expect(await numbers(`aggregate(${cells}, count_distinct(v), g)`, 256)).toEqual([count(of(0)), count(of(1))]);
  expect(await numbers(`aggregate(${cells}, count_distinct(v))`, 256)).toEqual([count([...of(0), ...of(1)])]);
});

it("folds rows that leap about among many groups in their order", async () => {
  const [rows, groups] = [150_000, 200_006];
  const cells = `apply(build(<v:int64>[i=0:${rows - 1}], iif(i % 5 = 0, null, i)), g, 2 * (${SCRAMBLED}))`;
  const grid = `redimension(${cells}, <f:int64, s:int64>[g=0:${groups - 1}], first(v) as f, sum(v) as s)`;
  const valued = upTo(rows).filter((i) => i % 5 !== 0);
  const weigh = (some: number[]) => some.reduce((total, i) => total + i * ((2 * scrambled(i)) % 7), 0);
  const query = `aggregate(apply(${grid}, a, f * (g % 7), b, s * (g % 7)), sum(a), sum(b))`;
  expect(await numbers(query)).toEqual([weigh(valued.filter((i) => i < 100_003)), weigh(valued)]);
});
