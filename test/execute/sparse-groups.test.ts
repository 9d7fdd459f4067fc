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
