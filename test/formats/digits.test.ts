import fc from "fast-check";
import { expect, it } from "vitest";
import { shortestFloat } from "../../core/formats/writing/digits.ts";
import { FieldPrinter, SINGLE_QUOTED, type Spelling } from "../../core/formats/writing/field-printer.ts";
import { Output } from "../../core/formats/writing/output.ts";
import type { FixedColumn } from "../../core/model/column.ts";
import { formatNumber } from "../../core/model/value-text.ts";

function printed(column: FixedColumn, precision: Spelling["precision"]): string[] {
  const printer = new FieldPrinter(column, { ...SINGLE_QUOTED, precision, null: "" });
  const out = new Output();
  for (let row = 0; row < column.values.length; row++) {
    if (row > 0) out.text(" ");
    printer.print(out, row);
  }
  return Buffer.from(out.finish()).toString().split(" ");
}

const digits = fc.oneof(
  fc.stringMatching(/^[1-9]\d{0,16}$/, { size: "max" }),
  fc.stringMatching(/^(9{1,16}|10{0,15}|[1-9]\d{0,5})[0-9]?5?$/, { size: "max" }),
);
const NUMBERS = fc
  .sample(fc.tuple(fc.constantFrom("", "-"), digits, fc.integer({ min: -6, max: 17 })), { seed: 1, numRuns: 5000 })
  .map(([sign, figures, exponent]) => Number(`${sign}0.${figures}e${exponent}`));
const DOUBLES = { type: "double", values: Float64Array.from(NUMBERS) } as const;

it.each([1, 2, 6, 9, 14, 15])("prints %i digits as formatNumber does", (precision) => {
  expect(printed(DOUBLES, precision)).toEqual(NUMBERS.map((x) => formatNumber(x, precision)));
});

it("rounds by all of a number's digits where scaling it lands on a half", () => {
  const sevenths = Float64Array.from({ length: 2000 }, (_, index) => 10 + index / 7);
  expect(printed({ type: "double", values: sevenths }, 15)).toEqual([...sevenths].map((x) => formatNumber(x, 15)));
  const values = Float64Array.of(0.15, 0.25, 0.35, 0.45, 0.75, 0.95);
  expect(printed({ type: "double", values }, 1)).toEqual(["0.1", "0.2", "0.3", "0.5", "0.8", "0.9"]);
});

it("prints the fewest digits that give a number back", () => {
  const floats = Float32Array.from(NUMBERS);
  expect(printed(DOUBLES, "exact")).toEqual(NUMBERS.map(String));
  expect(printed({ type: "float", values: floats }, "exact")).toEqual([...floats].map(shortestFloat));
});

it("prints whole numbers", () => {
  const wholes = [...Array(10_001).keys(), ...NUMBERS.map(Math.trunc)].map(BigInt);
  expect(printed({ type: "int64", values: BigInt64Array.from(wholes) }, 6)).toEqual(wholes.map(String));
});
