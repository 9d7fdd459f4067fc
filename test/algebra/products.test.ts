import { expect, it } from "vitest";
import { addProduct, type Patch } from "../../core/execute/algebra/dense-product.ts";
import type { Matrix } from "../../core/execute/algebra/matrix.ts";
import { noise } from "../storage/support.ts";
import { memoryDatabase } from "../support/engine.ts";
import { distance, matrixFrom, naiveProduct, valueAt } from "./support.ts";

function inQuarters(matrix: Matrix): Patch[] {
  const halvesOf = (length: number) => [
    [0, length >> 1],
    [length >> 1, length - (length >> 1)],
  ];
  return halvesOf(matrix.rows).flatMap(([top, rows]) =>
    halvesOf(matrix.columns).map(([left, columns]) => ({
      ...matrixFrom(rows, columns, (row, column) => valueAt(matrix, top + row, left + column)),
      top,
      left,
    })),
  );
}

// Sides on both sides of a tile, a band, a sliver's depth and a block.
it.each([
  [1, 1, 1],
  [4, 4, 4],
  [5, 3, 7],
  [6, 258, 131],
  [1027, 2, 1026],
  [3, 515, 1030],
])("the dense kernel adds a %i x %i x %i product exactly", (rows, inner, columns) => {
  const left = matrixFrom(rows, inner, (row, k) => (noise(row * inner + k) % 19) - 9);
  const right = matrixFrom(inner, columns, (k, column) => (noise(~(k * columns + column)) % 19) - 9);
  const sums = matrixFrom(rows, columns, () => 0.5);
  addProduct(inQuarters(left), inQuarters(right), inner, sums);
  const expected = naiveProduct(left, right);
  expect(distance(sums, { ...expected, values: expected.values.map((value) => value + 0.5) })).toBe(0);
});

it("what lies between patches is zero, whatever an earlier product left in the kernel's memory", () => {
  const whole = (matrix: Matrix) => [{ ...matrix, top: 0, left: 0 }];
  const [infinities, ones] = [matrixFrom(20, 20, () => Infinity), matrixFrom(8, 8, () => 1)];
  addProduct(
    whole(infinities),
    whole(infinities),
    20,
    matrixFrom(20, 20, () => 0),
  );
  const sums = matrixFrom(8, 8, () => 0);
  addProduct(inQuarters(ones).slice(1), inQuarters(ones).slice(0, 3), 8, sums);
  const expected = (row, column) => (row < 4 ? 0 : 4) + (column < 4 ? 4 : 0);
  expect(sums).toEqual(matrixFrom(8, 8, expected));
});

it("a full column times a full row, which metadata would take for a small result, comes in bounded blocks", async () => {
  const database = memoryDatabase({ regionCells: 1000, inlineCells: 0 });
  const bounds = "<v:double>[i=0:299; j=0:299]";
  await database.run(`store(filter(build(${bounds}, 1), j * j = 0 or i * j = 299 * 299), A); store(transpose(A), B)`);
  const strips: number[] = [];
  const run = database.workers.run;
  database.workers.run = async (task, options) => {
    const outcome = await run(task, options);
    if (task.job === "terms" && "reply" in outcome)
      strips.push(...(outcome.reply as { cells: number }[]).map(({ cells }) => cells));
    return outcome;
  };
  expect(await database.run("aggregate(spgemm(A, B), count(*), sum(multiply))", { format: "csv" })).toBe(
    "90000,90001\n",
  );
  expect([strips.length, Math.max(...strips)]).toEqual([75, 1200]);
});
