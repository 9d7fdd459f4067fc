import fc from "fast-check";
import { expect, it } from "vitest";
import { allocateValues, bytesOf } from "../../core/model/column.ts";
import { columnOf } from "../../core/model/columns/builder.ts";
import { ARRAY_OF, type FixedType, isFloat } from "../../core/model/types.ts";
import { valueBounds } from "../../core/storage/statistics.ts";
import { valueRange } from "../../core/storage/value-range.ts";

it.each(Object.keys(ARRAY_OF) as FixedType[])("finds the ends of sorted values of %s", (type) => {
  for (const length of [1, 2, 3, 17, 4096, 4097, 33_001]) {
    const values = allocateValues(type, length);
    const bytes = bytesOf(values);
    // Without this bit no exponent is that of a NaN.
    const mask = isFloat(type) ? 0xbf : 0xff;
    for (let at = 0; at < bytes.length; at++) bytes[at] = (Math.imul((at + length) ** 2, 0x9e3779b1) >>> 24) & mask;
    const sorted = values.slice().sort();
    expect(valueRange(type, values)).toEqual({ min: sorted[0], max: sorted[length - 1] });
  }
});

it.each([0, 5000, 9998])("gives none for a NaN in row %i", (row) => {
  expect(valueRange("double", new Float64Array(9999).fill(Number.NaN, row, row + 1))).toBeUndefined();
  expect(valueRange("float", new Float32Array(9999).fill(Number.NaN, row, row + 1))).toBeUndefined();
});

it("finds the ends of sorted texts, whatever they share", () => {
  const text = fc.string({ unit: fc.constantFrom("\0", "a", "b", "\xff", "abab"), maxLength: 6 });
  for (const [prefix, endings] of fc.sample(
    fc.tuple(text, fc.array(text, { minLength: 1, maxLength: 30, size: "max" })),
    { seed: 1, numRuns: 500 },
  )) {
    const texts = endings.map((ending, row) => (row % 11 === 10 ? ending : prefix + ending));
    const sorted = texts.toSorted();
    expect(valueBounds({ column: columnOf("binary", texts), nulls: 0 })).toEqual({
      min: sorted[0],
      max: sorted.at(-1),
    });
  }
});
