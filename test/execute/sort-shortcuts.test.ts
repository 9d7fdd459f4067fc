import { expect, it } from "vitest";
import { leadingRows, withFewerRepeats } from "../../core/execute/exchange/sort-shortcuts.ts";
import { takeRows } from "../../core/model/block.ts";
import { orderBy } from "../../core/model/sorting/ordering.ts";
import { generated, noise } from "../storage/support.ts";
import { memoryDatabase } from "../support/engine.ts";

const LENGTH = 5000;
const rarely = (row: number, often: number) => noise(~row) % often === 0;
const KEYS = {
  doubles: generated("double", LENGTH, (row) => noise(row) / 7),
  ties: generated("int8", LENGTH, (row) => (noise(row) % 5) - 2),
  falling: generated("uint64", LENGTH, (row) => 2n ** 63n + BigInt(LENGTH / 2 - row)),
  "a few nulls and NaNs": generated("float", LENGTH, (row) =>
    rarely(row, 900) ? { missing: row % 3 } : rarely(row, 701) ? Number.NaN : noise(row) % 999,
  ),
  "mostly nulls": generated("int32", LENGTH, (row) => (rarely(row, 800) ? row : { missing: row % 3 })),
  "mostly NaNs": generated("double", LENGTH, (row) => (rarely(row, 800) ? row : Number.NaN)),
  text: generated("string", LENGTH, (row) => String(noise(row))),
};

it.each(Object.entries(KEYS))("the leading rows by %s are those of a whole sort", (_, column) => {
  const rows = { length: LENGTH, columns: [generated("int32", LENGTH, (row) => row), column] };
  for (const descending of [false, true]) {
    for (const count of [0, 1, 10, 312, 313]) {
      const expected = takeRows(rows, orderBy([{ column, descending }], LENGTH).subarray(0, count));
      const found = leadingRows(rows, [{ index: 1, descending }], count, { seed: 0, compiler: "auto" });
      expect(found.columns[0]).toEqual(expected.columns[0]);
    }
  }
});

it("of equal rows the first stays", () => {
  const values = [-0, 2, 0, Number.NaN, 2, Number.NaN];
  const { columns } = withFewerRepeats({
    length: values.length,
    columns: [generated("double", values.length, (row) => values[row])],
  });
  expect(columns).toMatchObject([{ values: Float64Array.of(-0, 2, Number.NaN) }]);
});

it("a sort keeps its repeats for all but uniq", async () => {
  const database = memoryDatabase({ regionCells: 64, inlineCells: 0 });
  const sorted = "sort(build(<v:int64>[i=0:999], iif(i % 9 = 0, null, i * i % 7)), v desc)";
  expect(await database.run(`uniq(${sorted}); aggregate(${sorted}, count(*))`, { format: "csv" })).toBe(
    "4\n2\n1\n0\n1000\n",
  );
});
