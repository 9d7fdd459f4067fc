import { Buffer } from "node:buffer";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { isTextColumn, textReader, unlessClear, viewValues } from "../../core/model/column.ts";
import { columnOf, constantColumn } from "../../core/model/columns/builder.ts";
import { concatColumns, sliceColumn, take, takeValues } from "../../core/model/columns/moves.ts";
import { compareText, packZoned, TYPES, unpackZoned } from "../../core/model/types.ts";
import { check, sampleColumn, scalarsOf } from "./cells.ts";

const types = fc.constantFrom(...TYPES);
const texts = fc.string({ unit: fc.constantFrom("a", "\0", "é", "\ufeff", "\uffff", "😀", "😁", "long ".repeat(70)) });

describe("columns", () => {
  it("take rows in any order", () => {
    check(fc.tuple(types, fc.nat(9), fc.array(fc.nat(19))), ([type, salt, rows]) => {
      const column = sampleColumn(type, 20, salt);
      expect(scalarsOf(take(column, Int32Array.from(rows)))).toEqual(rows.map((row) => scalarsOf(column)[row]));
    });
  });

  it("take from a Buffer into a plain array", () => {
    expect(takeValues(Buffer.from([7, 8]), Int32Array.of(1))).toStrictEqual(Uint8Array.of(8));
  });

  it("join slices, with and without nulls", () => {
    check(fc.tuple(types, fc.array(fc.tuple(fc.nat(9), fc.nat(5)), { minLength: 1 })), ([type, parts]) => {
      const columns = parts.map(([salt, start]) => sliceColumn(sampleColumn(type, 8, salt), start, 5));
      expect(scalarsOf(concatColumns(columns))).toEqual(columns.flatMap(scalarsOf));
    });
  });

  it("give strings back as they were", () => {
    check(fc.array(texts), (strings) => {
      const column = sliceColumn(columnOf("string", ["skipped", ...strings]), 1, strings.length + 1);
      expect(scalarsOf(column)).toEqual(strings);
      expect(isTextColumn(column) && strings.map((_, row) => textReader(column)(row))).toEqual(strings);
    });
  });

  it("hold any byte, and every missing code", () => {
    const scalars = ["\0\xff", { missing: 0 }, { missing: 127 }, ""];
    expect(scalarsOf(columnOf("binary", scalars))).toEqual(scalars);
    expect(scalarsOf(constantColumn("int64", { missing: 4 }, 2))).toEqual([{ missing: 4 }, { missing: 4 }]);
  });

  it("view bytes that are not aligned", () => {
    expect([...viewValues("uint16", Uint8Array.of(9, 1, 0, 0, 1).subarray(1))]).toEqual([1, 256]);
  });

  it("drop a mask only if it is all zeros", () => {
    expect([Uint8Array.of(0, 0), Uint8Array.of(0, 2)].map(unlessClear)).toEqual([undefined, Uint8Array.of(0, 2)]);
  });
});

describe("values", () => {
  it("compare as their UTF-8 bytes", () => {
    check(fc.tuple(texts, texts), ([a, b]) => {
      expect(Math.sign(compareText(a, b))).toBe(Buffer.compare(Buffer.from(a), Buffer.from(b)));
    });
  });

  it("keep the instant and the offset of a zoned time", () => {
    check(
      fc.tuple(fc.bigInt(-(2n ** 40n), 2n ** 40n), fc.integer({ min: -86_400, max: 86_400 })),
      ([utcSeconds, offsetSeconds]) => {
        expect(unpackZoned(packZoned(utcSeconds, offsetSeconds))).toEqual({ utcSeconds, offsetSeconds });
        expect(packZoned(utcSeconds, offsetSeconds)).toBeLessThan(packZoned(utcSeconds + 1n, -86_400));
      },
    );
  });
});
