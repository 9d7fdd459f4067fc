import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { bytesOf, type Column, columnLength, type FixedColumn } from "../../core/model/column.ts";
import { sliceColumn } from "../../core/model/columns/moves.ts";
import { type Scalar, TYPES, type Type } from "../../core/model/types.ts";
import { cleanColumn } from "../../core/storage/encodings/holes.ts";
import { encodeColumn, Stream } from "../../core/storage/encodings/stream.ts";
import { TAG } from "../../core/storage/encodings/tags.ts";
import { assemble, Cursor, header, PAGE_CELLS, type Pieces } from "../../core/storage/pieces.ts";
import { check, range } from "../model/cells.ts";
import { columnsOf, firstDifference, generated, noise } from "./support.ts";

const pagesOf = (column: Column, present?: Uint8Array) =>
  Array.from(encodeColumn(cleanColumn(column, present).column), ([first, ...rest]) => [first, assemble(rest)]);
const encode = (column: Column, present?: Uint8Array) => assemble(pagesOf(column, present).flat());

function stored([first, ...rest]: Pieces) {
  const [tag, parameter] = first as Int32Array;
  return { tag, parameter, bytes: assemble(rest) };
}

function roundTrip(column: Column): Column {
  const [pages, length] = [pagesOf(column).map(stored), columnLength(column)];
  const values = new Stream(pages.splice(0, Math.ceil(length / PAGE_CELLS)), column.type, length);
  const missing = pages.length > 0 ? (new Stream(pages, "uint8", length).slice(0, length) as FixedColumn) : undefined;
  return values.slice(0, length, missing?.values as Uint8Array | undefined);
}

describe("a column comes back as it was", () => {
  it.each(TYPES)("of %s", (type) => {
    check(
      fc.tuple(columnsOf(type), fc.nat(3)),
      ([whole, skipped]) => {
        const column = sliceColumn(whole, Math.min(skipped, columnLength(whole) - 1), columnLength(whole));
        expect(firstDifference(roundTrip(column), column)).toBe(-1);
      },
      80,
    );
  });

  it.each(["float", "double"] as const)("with the payload of a NaN among decimals of %s", (type) => {
    const column = generated(type, 500, (row) => row / 10) as FixedColumn;
    const width = column.values.BYTES_PER_ELEMENT;
    bytesOf(column.values).fill(0xff, 7 * width + 1, 8 * width);
    expect(encode(column).length).toBeLessThan(500);
    expect(bytesOf((roundTrip(column) as FixedColumn).values)).toEqual(bytesOf(column.values));
  });
});

describe("the lightest encoding is chosen", () => {
  const LENGTH = PAGE_CELLS;
  const wide = (row: number) => (BigInt(noise(row)) << 32n) | BigInt(noise(~row));
  const cases: [what: string, Type, (row: number) => Scalar, tags: (keyof typeof TAG)[], bitsPerCell: number][] = [
    ["one value", "int32", () => -7, ["integers", "constant"], 0],
    ["one double", "double", () => Math.PI, ["halves", "constant", "constant"], 0],
    ["flags", "bool", (row) => noise(row) % 2, ["integers", "frame1"], 1],
    ["a range of 200", "int32", (row) => 1e9 + (noise(row) % 200), ["integers", "frame8"], 8],
    ["a range of 60,000", "uint32", (row) => 4e9 + (noise(row) % 60_000), ["integers", "frame16"], 16],
    ["small numbers of both signs", "int64", (row) => BigInt((noise(row) % 200) - 100), ["halves", "frame8"], 8],
    ["words in int64", "int64", (row) => BigInt(noise(row) | 0), ["halves", "frame32"], 32],
    ["times a minute apart", "datetime", (row) => BigInt(1.7e9 + 60 * row), ["halves", "delta", "constant"], 0],
    ["a slow climb", "int32", (row) => 100 * row + (noise(row) % 100), ["integers", "delta", "frame8"], 8],
    ["runs of 64", "int32", (row) => noise(row >> 6) | 0, ["integers", "runs"], 0.7],
    ["twenty distant values", "int32", (row) => noise(noise(row) % 20) | 0, ["integers", "dictionary"], 8],
    ["two decimals", "double", (row) => ((noise(row) % 9000) - 4000) / 100, ["decimal", "frame16"], 16],
    ["one decimal in a float", "float", (row) => (noise(row) % 250) / 10, ["decimal", "frame8"], 8],
    ["decimals and some NaN", "double", (row) => (row % 100 ? (noise(row) % 250) / 10 : Number.NaN), ["decimal"], 8.7],
    ["noise", "uint64", wide, ["raw"], 64],
    ["doubles at full precision", "double", (row) => Math.sin(row), ["raw"], 64],
    ["a few words", "string", (row) => ["", "north", "south"][noise(row) % 3], ["textDictionary"], 8],
    ["distinct words", "string", (row) => String(1e5 + row), ["text", "constant"], 48],
    ["empty text", "binary", () => "", ["text", "constant"], 0],
  ];

  it.each(cases)("for %s", (_what, type, at, tags, bitsPerCell) => {
    const column = generated(type, LENGTH, at);
    const bytes = encode(column);
    const cursor = new Cursor(bytes);
    const expected = tags.map((tag) => TAG[tag]);
    expect(expected.map(() => cursor.header()[0])).toEqual(expected);
    expect(bytes.length).toBeLessThan((LENGTH * bitsPerCell) / 8 + 160);
    expect(firstDifference(roundTrip(column), column)).toBe(-1);
  });

  it("never at more than a header over the plain values, even if samples mislead", () => {
    const isSampled = (row: number) => [0.1, 0.5, 0.9].some((place) => Math.abs(row - place * LENGTH) < 1024);
    const column = generated("int32", LENGTH, (row) => (isSampled(row) ? 0 : noise(row) | 0));
    expect(encode(column).length).toBeLessThanOrEqual(4 * LENGTH + 16);
    expect(firstDifference(roundTrip(column), column)).toBe(-1);
  });
});

it.each(["double", "string"] as const)("what lies under null and empty cells of %s is not stored", (type) => {
  const present = Uint8Array.from({ length: 300 }, (_, row) => Number(row % 3 !== 0));
  const missing = present.map((_, row) => Number(row % 5 === 0));
  const [a, b] = [1, 2].map((secret) => {
    const value = (row: number) => (present[row] && !missing[row] ? row : secret * 1e9);
    return { ...generated(type, 300, (row) => (type === "string" ? String(value(row)) : value(row))), missing };
  });
  expect(encode(a, present)).toEqual(encode(b, present));
});

it("raw pages that share a buffer need not be neighbours in it", () => {
  const pool = new Uint8Array(3 * PAGE_CELLS);
  const pages = [1, 2].map((value, page) => {
    const start = page * (PAGE_CELLS + 64);
    return { tag: TAG.raw, parameter: 0, bytes: pool.subarray(start, start + PAGE_CELLS).fill(value) };
  });
  const expected = generated("uint8", 2 * PAGE_CELLS, (row) => (row < PAGE_CELLS ? 1 : 2));
  expect(firstDifference(new Stream(pages, "uint8", 2 * PAGE_CELLS).slice(0, 2 * PAGE_CELLS), expected)).toBe(-1);
});

it("an encoding from a later release is refused", () => {
  const page = stored([header(TAG.integers), header(99)]);
  expect(() => new Stream([page], "int32", 1)).toThrow("The encoding 99 is unknown");
});

it.each(range(13))("integers over 10^%i decode to what a division gives", (exponent) => {
  const integers = new Int32Array(PAGE_CELLS).map((_, row) => noise(row + exponent) >> (row % 32));
  integers.set([2 ** 31 - 1, -(2 ** 31), 0]);
  const page = stored([header(TAG.decimal, exponent), header(TAG.frame32), integers, header(0)]);
  for (const type of ["float", "double"] as const) {
    const quotients = generated(type, PAGE_CELLS, (row) => integers[row] / Number(`1e${exponent}`));
    expect(firstDifference(new Stream([page], type, PAGE_CELLS).slice(0, PAGE_CELLS), quotients)).toBe(-1);
  }
});
