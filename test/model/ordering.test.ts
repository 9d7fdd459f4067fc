import { Buffer } from "node:buffer";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type Column, scalarAt } from "../../core/model/column.ts";
import { columnOf } from "../../core/model/columns/builder.ts";
import { take } from "../../core/model/columns/moves.ts";
import { groupByBucket, orderBy, rowMajorOrder, runStarts, type SortKey } from "../../core/model/sorting/ordering.ts";
import { bucketsOf } from "../../core/model/sorting/splitters.ts";
import { INTEGER_TYPES, integerRange, isMissing, isWide, type Scalar, type Type } from "../../core/model/types.ts";
import { blocks, cellsOf, check, comparePoint, coordinatesFrom, range } from "./cells.ts";

function compareScalars(a: Scalar, b: Scalar): number {
  const classOf = (scalar: Scalar) => (isMissing(scalar) ? scalar.missing : Number.isNaN(scalar) ? 200 : 201);
  if (classOf(a) !== 201 || classOf(b) !== 201) return classOf(a) - classOf(b);
  if (typeof a === "string") return Buffer.compare(Buffer.from(a), Buffer.from(String(b)));
  return a < b ? -1 : Number(a > b);
}

function compareRows(
  keys: readonly SortKey[],
  i: number,
  j: number,
  others = keys.map(({ column }) => column),
): number {
  const orders = keys.map(
    ({ column, descending }, k) => compareScalars(scalarAt(column, i), scalarAt(others[k], j)) * (descending ? -1 : 1),
  );
  return orders.find((order) => order !== 0) ?? 0;
}

const edges = fc.constantFrom(0, -0, Number.NaN, Infinity, -Infinity, 1, 1 + 2 ** -52, -1, -1 - 2 ** -52);
const VALUES = new Map<Type, fc.Arbitrary<Scalar>>([
  ["double", fc.oneof(fc.double(), edges)],
  ["float", fc.oneof(fc.float(), edges)],
  ["string", fc.string({ unit: fc.constantFrom("", "\0", "a", "abc", "b", "é", "\uffff", "😀"), maxLength: 5 })],
  ["binary", fc.string({ unit: fc.constantFrom("\0", "\x7f", "\x80", "\xff"), maxLength: 8 })],
  ...INTEGER_TYPES.map((type) => [type, fc.bigInt(integerRange(type)).map(isWide(type) ? BigInt : Number)] as const),
]);

/** Draws from a pool, for ties, and lays nulls over cells that hold values. */
function columnsOf(type: Type, length: number): fc.Arbitrary<Column> {
  const listOf = <T>(item: fc.Arbitrary<T>) => fc.array(item, { minLength: length, maxLength: length });
  const pool = fc.array(VALUES.get(type) ?? fc.constant(0), { minLength: 1, maxLength: 100, size: "max" });
  const missing = fc.option(listOf(fc.constantFrom(0, 0, 0, 1, 2, 128)), { nil: undefined, freq: 2 });
  return fc.tuple(pool, listOf(fc.nat()), missing).map(([values, picks, codes]) => {
    const scalars = picks.map((pick) => values[pick % values.length]);
    return { ...columnOf(type, scalars), missing: codes && Uint8Array.from(codes) };
  });
}

const tables = fc
  .tuple(fc.array(fc.constantFrom(...VALUES.keys(), "string", "double"), { maxLength: 3 }), fc.nat(150))
  .chain(([types, length]) => {
    const keys = types.map((type) => fc.record({ column: columnsOf(type, length), descending: fc.boolean() }));
    return fc.record({ keys: fc.tuple(...keys), length: fc.constant(length) });
  });

describe("orderBy", () => {
  it("is a stable sort for every type, with nulls and in either direction", () => {
    check(tables, ({ keys, length }) => {
      expect([...orderBy(keys, length)]).toEqual(range(length).sort((i, j) => compareRows(keys, i, j)));
    });
  });

  it("sorts enough doubles to need several passes", () => {
    const values = Float64Array.from(range(50_000), (i) => Math.round(Math.tan(i) * 1e3) / 1e3 + (i % 3) * 1e-12);
    const expected = Int32Array.from(range(values.length).sort((i, j) => values[i] - values[j]));
    expect(orderBy([{ column: { type: "double", values } }], values.length).join()).toBe(expected.join());
  });

  it("sorts strings that share a long prefix", () => {
    const strings = ["b", "", "a"].map((end) => "x".repeat(100_000) + end);
    expect([...orderBy([{ column: columnOf("string", strings) }], 3)]).toEqual([1, 2, 0]);
  });
});

describe("rowMajorOrder", () => {
  it("sorts points stably, and gives nothing for points in order", () => {
    const shuffled = blocks.chain((block) => {
      const points = cellsOf(block).flatMap(({ at }) => [at, at]);
      return fc.shuffledSubarray(points);
    });
    check(shuffled, (points) => {
      const rank = points[0]?.length ?? 1;
      const order = range(points.length).sort((i, j) => comparePoint(points[i], points[j]));
      const expected = order.every((row, i) => row === i) ? undefined : Int32Array.from(order);
      expect(rowMajorOrder(coordinatesFrom(points, rank))).toEqual(expected);
      expect(rowMajorOrder(coordinatesFrom(points.toSorted(comparePoint), rank))).toBeUndefined();
    });
  });
});

describe("runStarts", () => {
  it("finds the runs of equal rows", () => {
    check(tables, ({ keys, length }) => {
      const order = orderBy(keys, length);
      const columns = keys.map(({ column }) => take(column, order));
      const starts = range(length).filter((i) => i === 0 || compareRows(keys, order[i - 1], order[i]) !== 0);
      expect([...runStarts(columns, length)]).toEqual([...starts, length]);
    });
  });
});

describe("bucketsOf", () => {
  it("counts the splitters at or before each row", () => {
    check(fc.tuple(tables, fc.array(fc.nat()), fc.boolean()), ([{ keys, length }, picks, withoutNulls]) => {
      fc.pre(keys.length > 0 && length > 0);
      const rows = Int32Array.from(picks, (pick) => pick % length);
      const sample = keys.map((key) => {
        const column = take(key.column, rows);
        return { ...key, column: withoutNulls ? { ...column, missing: undefined } : column };
      });
      const splitters = sample.map(({ column }) => take(column, orderBy(sample, rows.length)));
      const expected = range(length).map(
        (row) => range(rows.length).filter((splitter) => compareRows(keys, row, splitter, splitters) >= 0).length,
      );
      expect([...bucketsOf(keys, splitters, length)]).toEqual(expected);
    });
  });
});

describe("groupByBucket", () => {
  it("keeps the order within a bucket and drops negative buckets", () => {
    expect(groupByBucket(Int32Array.of(2, -1, 0, 2, 0, -7), 4)).toEqual({
      rows: Int32Array.of(2, 4, 0, 3),
      starts: Int32Array.of(0, 2, 2, 4, 4),
    });
  });
});
