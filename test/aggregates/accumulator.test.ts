import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Accumulator, type Grouping } from "../../core/aggregates/accumulator.ts";
import { AGGREGATE_NAMES, aggregateResult, isAggregate, stateTypes } from "../../core/aggregates/index.ts";
import { attributeAt, dimensionAt } from "../../core/expression/expression.ts";
import type { Block } from "../../core/model/block.ts";
import { shapeOf, stridesOf } from "../../core/model/box.ts";
import { HyperslabError } from "../../core/model/errors.ts";
import { indices } from "../../core/model/int64.ts";
import { isFloat, isMissing, NULL, NUMERIC_TYPES, type Scalar, type Type } from "../../core/model/types.ts";
import {
  AUTO,
  attribute,
  blocks,
  cellsOf,
  conditions,
  interpret,
  JS,
  passes,
  tableOf,
  vector,
} from "../expression/kernel-model.ts";

const callOn = (name: string, type: Type) => ({ name, argument: attributeAt([{ type, nullable: true }], 0) });

/** Aggregates two halves apart, and merges them between two untouched states. */
function aggregate(name: string, type: Type, scalars: readonly Scalar[]): Scalar {
  const reduction = { filters: [], aggregates: [callOn(name, type)] };
  const [halves, whole] = [4, 1].map((groups) => new Accumulator(reduction, groups, AUTO));
  const groups = Int32Array.from(scalars, (_, i) => (2 * i < scalars.length ? 1 : 2));
  if (scalars.length > 0) halves.add(vector(type, scalars), { kind: "rows", groups });
  expect(halves.states().columns.map(({ type }) => type)).toEqual(stateTypes(reduction.aggregates).map((c) => c.type));
  whole.merge(halves.states(), new Int32Array(4));
  expect(whole.results().columns[0].type).toBe(aggregateResult(reduction.aggregates[0]).type);
  return tableOf(whole.results())[0][0];
}

function model(name: string, type: Type, scalars: readonly Scalar[]): Scalar {
  if (name === "first" || name === "last") return scalars.at(name === "first" ? 0 : -1) ?? NULL;
  const values = scalars.filter((scalar) => !isMissing(scalar)) as (number | bigint)[];
  const reals = values.map(Number);
  const total = reals.reduce((sum, value) => sum + value, 0);
  if (name === "count") return BigInt(values.length);
  if (name === "count_distinct" || name === "approxdc") return BigInt(new Set(values).size);
  if (name === "sum") {
    const wrap = type.startsWith("u") ? BigInt.asUintN : BigInt.asIntN;
    return isFloat(type)
      ? total
      : wrap(
          64,
          values.map(BigInt).reduce((sum, value) => sum + value, 0n),
        );
  }
  if (values.length < (name === "var" ? 2 : 1)) return NULL;
  if (reals.some(Number.isNaN)) return Number.NaN;
  const n = values.length;
  const sorted = values.toSorted((a, b) => Number(a > b) - Number(a < b));
  if (name === "min" || name === "max") return sorted[name === "min" ? 0 : n - 1];
  if (name === "avg") return total / n;
  if (name === "var") return reals.reduce((sum, value) => sum + (value - total / n) ** 2, 0) / (n - 1);
  return (Number(sorted[(n - 1) >> 1]) + Number(sorted[n >> 1])) / 2;
}

/** A step of 0 puts a whole axis in one group. */
function groupingOf(block: Block, steps: readonly number[]) {
  if (steps.every((step) => step === 0)) return { grouping: { kind: "single" } as Grouping, count: 1, at: () => 0 };
  if (block.kind === "sparse") {
    const groups = indices(block.length).map((i) => (i * i) % 7);
    return { grouping: { kind: "rows", groups } as Grouping, count: 7, at: (position: number) => groups[position] };
  }
  const shape = shapeOf(block.box);
  const sides = shape.map((side, axis) => (steps[axis] ? Math.ceil(side / steps[axis]) : 1));
  const offsets = shape.map((side, axis) =>
    indices(side).map((i) => (steps[axis] && Math.floor(i / steps[axis])) * stridesOf(sides)[axis]),
  );
  const at = (position: number) =>
    stridesOf(shape).reduce((sum, stride, a) => sum + offsets[a][Math.floor(position / stride) % shape[a]], 0);
  const axes = shape.map((length, axis) => {
    const run = Math.min(length, steps[axis] || length);
    return { length, firstRun: run, run, rise: stridesOf(sides)[axis] };
  });
  return { grouping: { kind: "grid", first: 0, axes } as Grouping, count: sides[0] * sides[1] * sides[2], at };
}

/** Sums in another order round differently, in proportion to the largest term. */
function isClose(found: Scalar, expected: Scalar, name: string, inputs: readonly Scalar[]): boolean {
  if (isMissing(found)) return isMissing(expected) && found.missing === expected.missing;
  if (found === expected || Object.is(found, expected)) return true;
  if (typeof found !== "number" || typeof expected !== "number" || !["sum", "avg", "var"].includes(name)) return false;
  const largest = inputs.reduce<number>((most, x) => Math.max(most, isMissing(x) ? 0 : Math.abs(Number(x))), 0);
  const scale = name === "var" ? largest ** 2 : largest;
  if (name === "var" && !Number.isFinite(scale)) return !Number.isFinite(found);
  return Math.abs(found - expected) <= 1e-9 * scale;
}

it("agrees with a naive model, in both compilers and every grouping", () => {
  const calls = fc.record({
    name: fc.oneof(
      { weight: 4, arbitrary: fc.constantFrom("count", "sum", "avg", "var", "min", "max") },
      fc.constantFrom("first", "last", "median", "approxdc", "count_distinct"),
    ),
    argument: fc.constantFrom(...NUMERIC_TYPES.map(attribute), dimensionAt(0), dimensionAt(2)),
  });
  const reductions = fc.record({
    filters: fc.array(conditions, { maxLength: 1 }),
    aggregates: fc.array(calls, { maxLength: 3 }),
  });
  const steps = fc.constantFrom([0, 0, 0], [0, 1, 1], [1, 0, 0], [1, 8, 8], [0, 0, 2], [2, 1, 0]);
  const property = fc.property(reductions, blocks, steps, (reduction, block, steps) => {
    const { grouping, count, at } = groupingOf(block, steps);
    const members = Array.from({ length: count }, (): ReturnType<typeof cellsOf> => []);
    try {
      for (const cell of cellsOf(block)) if (passes(reduction.filters, cell)) members[at(cell.position)].push(cell);
    } catch (error) {
      if (!(error instanceof HyperslabError)) throw error;
      expect(() => new Accumulator(reduction, count, AUTO).add(block, grouping)).toThrow(HyperslabError);
      return;
    }
    for (const context of [JS, AUTO]) {
      const accumulator = new Accumulator(reduction, count, context);
      accumulator.add(block, grouping);
      expect([...accumulator.filled]).toEqual(members.map(({ length }) => Math.min(1, length)));
      for (const [group, row] of tableOf(accumulator.results()).entries()) {
        for (const [index, { name, argument }] of reduction.aggregates.entries()) {
          const inputs = members[group].map((cell) => interpret(argument, cell));
          const expected = model(name, argument.type, inputs);
          if (!isClose(row[index], expected, name, inputs)) expect(row[index], name).toEqual(expected);
        }
      }
    }
  });
  fc.assert(property, { seed: 7, numRuns: 200, endOnFailure: true });
}, 60_000);

describe("aggregates", () => {
  it.each<[string, Type, Scalar[], Scalar]>([
    ["sum", "int8", [100, 100, NULL], 200n],
    ["sum", "int64", [2n ** 62n, 1n], 2n ** 62n + 1n],
    ["sum", "string", ["ab", NULL, "é", "c"], "abéc"],
    ["prod", "uint8", [200, NULL, 3], 600n],
    ["prod", "float", [0.5, 3], 1.5],
    ["stdev", "double", [1e12 + 1, 1e12 + 3, 1e12 + 5], 2],
    ["var", "double", [1e200, 1e200], 0],
    ["var", "double", [4, NULL], NULL],
    ["min", "string", ["\u{1F600}", "\uFFFD"], "\uFFFD"],
    ["max", "char", [97, 122], 122],
    ["min", "bool", [1, NULL, 0], 0],
    ["max", "datetime", [-5n, -9n], -5n],
    ["max", "double", [1, Number.NaN, 3, 4], Number.NaN],
    ["first", "string", [{ missing: 5 }, "b"], { missing: 5 }],
    ["last", "string", [NULL, "a", "b"], "b"],
    ["median", "int32", [9, 1, NULL, 4, 2], 3],
    ["median", "double", [1e308, 1e308], 1e308],
    ["count_distinct", "string", ["é", '"', "", "é", NULL], 3n],
    ["count_distinct", "double", [0, Number.NaN, -0, Number.NaN], 2n],
    ["approxdc", "string", ["ab", "ba", "", "ab"], 3n],
  ])("%s of %s %#", (name, type, scalars, expected) => {
    expect(aggregate(name, type, scalars)).toEqual(expected);
  });

  it.each(AGGREGATE_NAMES)("%s of no values", (name) => {
    const expected = { count: 0n, count_distinct: 0n, approxdc: 0n, sum: 0, prod: 1 }[name] ?? NULL;
    expect(aggregate(name, "double", [])).toEqual(expected);
    expect(aggregate(name, "double", [NULL])).toEqual(expected);
  });

  it("counts many distinct values, exactly or in a bounded state", () => {
    const values = Array.from({ length: 300_000 }, (_, i) => i % 200_000);
    expect(aggregate("count_distinct", "int32", values)).toBe(200_000n);
    expect(Math.abs(Number(aggregate("approxdc", "int32", values)) - 200_000)).toBeLessThan(5000);
    const accumulator = new Accumulator({ filters: [], aggregates: [callOn("approxdc", "int32")] }, 1, AUTO);
    accumulator.add(vector("int32", values), { kind: "single" });
    expect(tableOf(accumulator.states())[0][0]).toHaveLength(128 * 1024);
  });

  it("refuses what it cannot aggregate", () => {
    expect(() => aggregateResult(callOn("avg", "string"))).toThrow(expect.objectContaining({ kind: "type" }));
    expect(() => aggregateResult(callOn("sum", "datetime"))).toThrow(expect.objectContaining({ kind: "type" }));
    expect(() => aggregateResult({ name: "sum" })).toThrow(expect.objectContaining({ kind: "argument" }));
    expect(() => aggregateResult({ name: "constructor" })).toThrow(expect.objectContaining({ kind: "name" }));
    expect(isAggregate("ApproxDC")).toBe(true);
  });
});

it("merges chosen rows in order, and hands out rows that later merges leave alone", () => {
  const aggregates = [callOn("median", "double"), callOn("last", "double"), callOn("sum", "double"), { name: "count" }];
  const [cells, windows] = [3, 3].map((groups) => new Accumulator({ filters: [], aggregates }, groups, AUTO));
  cells.add(vector("double", [1, 10, 100]), { kind: "rows", groups: indices(3) });
  windows.merge(cells.states(), Int32Array.of(0, 0, -1, 2), Int32Array.of(1, 0, 0, 2));
  const [states, results] = [windows.states(), windows.results()];
  const before = tableOf(states);
  expect([...windows.filled]).toEqual([1, 0, 1]);
  windows.merge(cells.states(), indices(3));
  expect(tableOf(states)).toEqual(before);
  expect(tableOf(results)).toEqual([
    [5.5, 1, 11, 2n],
    [NULL, NULL, 0, 0n],
    [100, 100, 100, 1n],
  ]);
});
