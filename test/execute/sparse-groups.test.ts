import { expect, it } from "vitest";
import { memoryDatabase } from "../support/engine.ts";

it.each([0n, -(2n ** 31n) - 5n, 2n ** 32n - 7n, 2n ** 61n])(
  "a regrid of sparse cells from %s finds their groups",
  async (low) => {
    const cells = `redimension(apply(build(<v:int64>[n=0:29], n), i, ${low} + n * n, j, n % 3), <v:int64>[i=${low}:${low + 999n}; j=0:99])`;
    const sums = new Map<string, number>();
    for (let n = 0; n < 30; n++) {
      const group = `${low + BigInt(Math.floor((n * n) / 50))},${(n % 3) >> 1}`;
      sums.set(group, (sums.get(group) ?? 0) + n);
    }
    const text = await memoryDatabase().run(`regrid(${cells}, 50, 2, sum(v))`, { format: "csv+" });
    expect(
      text
        .trim()
        .split("\n")
        .filter((line) => !line.startsWith("i"))
        .sort(),
    ).toEqual([...sums].map(([group, sum]) => `${group},${sum}`).sort());
  },
);

it("points that hardly repeat are sent as they come, and merged in their order", async () => {
  const [count, places] = [70_000, 69_000];
  const spread = (factor: number) => `n % ${places} * ${factor} % 1000003`;
  const points = `apply(build(<v:int64>[n=0:${count - 1}], n), y, ${spread(7919)}, x, ${spread(104_729)})`;
  const grid = `redimension(${points}, <a:int64, z:int64, c:uint64>[y=0:*; x=0:*], first(v) as a, last(v) as z, count(*) as c)`;
  const totals = `aggregate(apply(${grid}, gap, z - a, moved, a * 7919 % 1000003 <> y), count(*), sum(c), sum(gap), max(moved))`;
  expect(await memoryDatabase().run(totals, { format: "csv" })).toBe(
    `${places},${count},${(count - places) * places},false\n`,
  );
});
