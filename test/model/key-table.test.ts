import fc from "fast-check";
import { expect, test } from "vitest";
import type { Rows } from "../../core/model/block.ts";
import { columnOf } from "../../core/model/columns/builder.ts";
import { sliceColumn } from "../../core/model/columns/moves.ts";
import { JoinTable } from "../../core/model/hashing/join-table.ts";
import { KeyTable } from "../../core/model/hashing/key-table.ts";
import { hashBuckets, keyWords } from "../../core/model/hashing/key-words.ts";
import {
  isMissing,
  isText,
  isWide,
  NULL,
  packZoned,
  type Scalar,
  TYPES,
  type Type,
  unpackZoned,
} from "../../core/model/types.ts";
import { check, range } from "./cells.ts";

function valuesOf(type: Type): Scalar[] {
  // The last two have the same hash.
  if (isText(type)) return ["", "a", "ab", "ba", "é", "declinate", "macallums"];
  if (type === "datetimetz") return [packZoned(5n, 0), packZoned(5n, 3600), packZoned(-5n, 0), packZoned(1n << 40n, 0)];
  if (isWide(type)) return [0n, 1n, 1n << 32n, (1n << 32n) + 1n, 2n ** 63n - 1n, 2n ** 63n - 2n];
  return type === "double" || type === "float" ? [0, -0, 1.5, -1.5, Number.NaN, Number.POSITIVE_INFINITY] : [0, 1];
}

const twoTables = fc.array(fc.constantFrom(...TYPES), { minLength: 1, maxLength: 3 }).chain((types) => {
  const row = fc.tuple(...types.map((type) => fc.constantFrom(NULL, { missing: 5 }, ...valuesOf(type))));
  const table = fc.array(row, { maxLength: 60, size: "max" });
  return fc.record({ types: fc.constant(types), own: table, other: table });
});

/** In columns that start inside their buffers. */
function rowsOf(types: readonly Type[], rows: readonly Scalar[][]): Rows {
  const columns = types.map((type, index) =>
    sliceColumn(columnOf(type, [valuesOf(type)[1], ...rows.map((row) => row[index])]), 1, rows.length + 1),
  );
  return { length: rows.length, columns };
}

function namesOf(types: readonly Type[], rows: readonly Scalar[][]): string[] {
  const nameOf = (scalar: Scalar, index: number): string => {
    if (isMissing(scalar)) return `?${scalar.missing}`;
    return String(types[index] === "datetimetz" ? unpackZoned(BigInt(scalar)).utcSeconds : scalar);
  };
  return rows.map((row) => row.map(nameOf).join());
}

test("keys are numbered as they first appear, found again, and sent to one bucket", () => {
  check(twoTables, ({ types, own, other }) => {
    const [names, others] = [namesOf(types, own), namesOf(types, other)];
    const distinct = [...new Set(names)];
    const table = new KeyTable(rowsOf(types, own));
    expect([...table.numbers]).toEqual(names.map((name) => distinct.indexOf(name)));
    expect([...table.firsts]).toEqual(distinct.map((name) => names.indexOf(name)));
    expect([...table.find(rowsOf(types, other))]).toEqual(others.map((name) => distinct.indexOf(name)));
    const buckets = [own, other].flatMap((rows) => [...hashBuckets(rowsOf(types, rows), 1000)]);
    const all = [...names, ...others];
    expect(buckets).toEqual(all.map((name) => buckets[all.indexOf(name)]));
  });
});

test.each([-3n, 2n ** 31n - 3n, 2n ** 32n - 3n, 2n ** 63n - 6n])(
  "a run of integers from %s is told from its aliases",
  (first) => {
    const rowsAt = (offsets: bigint[]) =>
      rowsOf(
        ["int64"],
        offsets.map((offset) => [BigInt.asIntN(64, first + offset)]),
      );
    const table = new KeyTable(rowsAt([4n, 0n, 5n, 4n, 2n]));
    expect([...table.numbers]).toEqual([0, 1, 2, 0, 3]);
    const others = [-1n, 0n, 1n, 2n, 5n, 6n, 2n ** 32n, 5n - 2n ** 32n];
    expect([...table.find(rowsAt(others))]).toEqual([-1, 1, -1, 3, 2, -1, -1, -1]);
  },
);

test("a null is told from the value that has its words", () => {
  const [twin] = new BigInt64Array(keyWords(columnOf("int64", [NULL])).buffer);
  const table = new KeyTable(rowsOf(["int64"], [[NULL], [twin], [NULL]]));
  expect([...table.numbers]).toEqual([0, 1, 0]);
  expect([...table.find(rowsOf(["int64"], [[twin]]))]).toEqual([1]);
  expect([...new KeyTable(rowsOf(["int64"], [[twin]])).find(rowsOf(["int64"], [[NULL], [twin]]))]).toEqual([-1, 0]);
});

test.each([1n, 1024n, 1n << 32n])("keys %s apart spread evenly over buckets", (step) => {
  const values = BigInt64Array.from(range(16_000), (index) => BigInt(index) * step);
  const sizes = new Int32Array(16);
  for (const bucket of hashBuckets({ length: values.length, columns: [{ type: "int64", values }] }, 16))
    sizes[bucket]++;
  expect(Math.max(...sizes)).toBeLessThan(1150);
});

test("any stretch of a join's pairs is that of two nested loops", () => {
  check(fc.tuple(twoTables, fc.nat(1), fc.nat()), ([{ types, own, other }, lonely, start]) => {
    const names = namesOf(types, own);
    const expected = namesOf(types, other).flatMap((name, row) => {
      const partners = range(own.length).filter((partner) => names[partner] === name && !name.includes("?"));
      return (partners.length === 0 && lonely ? [-1] : partners).map((partner) => [row, partner]);
    });
    const table = new JoinTable(rowsOf(types, own));
    const matches = table.match(rowsOf(types, other));
    expect(table.countPairs(matches, lonely)).toBe(expected.length);
    const skipped = start % (expected.length + 1);
    const length = Math.min(40, expected.length - skipped);
    const { rows, partners } = table.pairs(matches, lonely, skipped, length);
    expect(range(length).map((at) => [rows[at], partners[at]])).toEqual(expected.slice(skipped, skipped + length));
  });
});
