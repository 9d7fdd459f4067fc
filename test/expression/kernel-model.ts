// Random blocks and expressions, and a naive interpreter to hold the compilers to.

import fc from "fast-check";
import { call, cast } from "../../core/expression/build.ts";
import { attributeAt, type Call, constant, dimensionAt, type Expression } from "../../core/expression/expression.ts";
import { definitionOf } from "../../core/expression/functions/index.ts";
import * as runtime from "../../core/expression/js/runtime.ts";
import type { KernelContext } from "../../core/expression/kernel.ts";
import { type Block, coordinatesOf, type DenseBlock, type Rows, toSparse } from "../../core/model/block.ts";
import { product } from "../../core/model/box.ts";
import { scalarAt } from "../../core/model/column.ts";
import { columnOf } from "../../core/model/columns/builder.ts";
import { fail } from "../../core/model/errors.ts";
import { isMissing, isWide, NULL, NUMERIC_TYPES, type Scalar, type Type } from "../../core/model/types.ts";

export const JS: KernelContext = { seed: 1, compiler: "js" };
export const AUTO: KernelContext = { seed: 1, compiler: "auto" };

const COLUMNS = ([...NUMERIC_TYPES, "bool", "string"] as const).map((type) => ({ type, nullable: true }));

/** The attribute of that type in the blocks of `blocks`. */
export const attribute = (type: Type) =>
  attributeAt(
    COLUMNS,
    COLUMNS.findIndex((column) => column.type === type),
  );

export const int = (value: number | bigint) => constant("int64", BigInt(value));

export function vector(type: Type, scalars: readonly Scalar[]): DenseBlock {
  const box = { low: [0n], high: [BigInt(scalars.length - 1)] };
  return { kind: "dense", box, length: scalars.length, columns: [columnOf(type, scalars)] };
}

export function tableOf({ length, columns }: Rows): Scalar[][] {
  return Array.from({ length }, (_, row) => columns.map((column) => scalarAt(column, row)));
}

export function randomNumbers(seed: number): (below: number) => number {
  let state = 1 + seed;
  return (below) => {
    state = (state * 48271) % (2 ** 31 - 1);
    return state % below;
  };
}

const EXTREME_REALS = [Number.NaN, Number.POSITIVE_INFINITY, -0, -1e300, 2 ** 51, 2 ** 63];
const EXTREME_INTEGERS = [2n ** 51n - 1n, 2n ** 51n, -(2n ** 51n) - 1n, 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n)];

function randomValue(type: Type, next: (below: number) => number, extreme: boolean): Scalar {
  if (type === "bool") return next(2);
  if (type === "string") return ["", "a", "é", "zz"][next(4)];
  if (isWide(type)) return extreme ? EXTREME_INTEGERS[next(6)] : BigInt(next(2000) - 500);
  return extreme ? EXTREME_REALS[next(6)] : (next(2000) - 500) / 4;
}

const SHAPES = [
  [1, 1, 5],
  [3, 9, 41],
  [2, 300, 3],
  [5, 1, 1031],
  [2, 3, 1400],
];

/** Blocks of rank 3 with an attribute of each numeric type, a bool and a string. */
export const blocks: fc.Arbitrary<Block> = fc
  .record({
    seed: fc.nat(1000),
    shape: fc.constantFrom(...SHAPES),
    origin: fc.constantFrom(0n, -7n, 2n ** 32n - 9n, 2n ** 61n),
    layout: fc.constantFrom("full", "masked", "sparse"),
    nulls: fc.boolean(),
    extremes: fc.boolean(),
  })
  .map(({ seed, shape, origin, layout, nulls, extremes }) => {
    const next = randomNumbers(seed);
    const length = product(shape);
    const scalar = (type: Type) =>
      nulls && next(5) === 0 ? { missing: next(3) } : randomValue(type, next, extremes && next(50) === 0);
    const block: Block = {
      kind: "dense",
      length,
      box: { low: shape.map(() => origin), high: shape.map((side) => origin + BigInt(side - 1)) },
      present: layout === "full" ? undefined : Uint8Array.from({ length }, () => Math.min(1, next(20))),
      columns: COLUMNS.map(({ type }) =>
        columnOf(
          type,
          Array.from({ length }, () => scalar(type)),
        ),
      ),
    };
    return layout === "sparse" ? toSparse(block) : block;
  });

const applied = (names: readonly string[], ...args: fc.Arbitrary<Expression>[]) =>
  fc.tuple(fc.constantFrom(...names), ...args).map(([name, ...operands]) => call(name, operands));

export const { numbers, conditions } = fc.letrec<{ numbers: Expression; conditions: Expression }>((tie) => {
  const [number, condition] = [tie("numbers"), tie("conditions")];
  const depth = { maxDepth: 3, depthIdentifier: "expression" };
  const as = (...types: Type[]) => fc.tuple(number, fc.constantFrom(...types)).map(([x, type]) => cast(x, type));
  const twoAlike = (names: string[]) =>
    fc.tuple(fc.constantFrom(...names), number, number).map(([name, a, b]) => call(name, [a, cast(b, a.type)]));
  return {
    numbers: fc.oneof(
      depth,
      fc.constantFrom<Expression>(...NUMERIC_TYPES.map(attribute), ...[0, 1, 2].map(dimensionAt), int(3)),
      twoAlike(["+", "-", "*"]),
      twoAlike(["+", "/", "min", "coalesce", "nullif"]),
      as(...NUMERIC_TYPES),
      applied(["abs", "-", "floor", "ceil", "sqrt"], as("double", "int64", "int16")),
      fc
        .tuple(fc.constantFrom("/", "%"), number, fc.constantFrom(1, 7, 100, -1))
        .map(([name, x, divisor]) => call(name, [x, cast(int(divisor), x.type)])),
      fc.tuple(condition, number, number).map(([test, a, b]) => call("iif", [test, a, cast(b, a.type)])),
    ),
    conditions: fc.oneof(
      depth,
      fc.constant(attribute("bool")),
      twoAlike(["<", "<=", ">", ">=", "=", "<>"]),
      applied(["and", "or"], condition, condition),
      applied(["not"], condition),
      applied(["is_null"], number),
    ),
  };
});

export interface Cell {
  readonly position: number;
  readonly point: readonly bigint[];
  readonly values: readonly Scalar[];
}

export function cellsOf(block: Block): Cell[] {
  const axes = [0, 1, 2].map((axis) => coordinatesOf(block, axis));
  return tableOf(block)
    .map((values, position) => ({ position, point: axes.map((axis) => axis[position]), values }))
    .filter(({ position }) => block.kind === "sparse" || block.present?.[position] !== 0);
}

export const passes = (filters: readonly Expression[], cell: Cell): boolean =>
  filters.every((filter) => interpret(filter, cell) === 1);

export function interpret(node: Expression, cell: Cell): Scalar {
  if (node.kind === "constant") return node.value;
  if (node.kind === "attribute") return cell.values[node.index];
  if (node.kind === "dimension") return cell.point[node.axis];
  const arg = (index: number) => interpret(node.args[index], cell);
  if (node.kind === "call") {
    const args = node.args.map((_, index) => arg(index));
    return args.some(isMissing) ? NULL : apply(node, args);
  }
  if (node.form === "convert") {
    const inner = node.args[0] as Call;
    const value = interpret(inner.args[0], cell);
    return isMissing(value) ? value : apply(inner, [value]);
  }
  const first = arg(0);
  if (node.form === "iif") return arg(first === 1 ? 1 : 2);
  if (node.form === "coalesce") return isMissing(first) ? arg(1) : first;
  if (node.form === "is_null") return Number(isMissing(first));
  if (node.form !== "and" && node.form !== "or") return fail("internal", `The model has no ${node.form}`);
  const decisive = Number(node.form === "or");
  if (first === decisive || arg(1) === decisive) return decisive;
  return isMissing(first) || isMissing(arg(1)) ? NULL : 1 - decisive;
}

const implementations = new Map<string, (...args: never[]) => Scalar>();

function apply({ signature }: Call, args: readonly Scalar[]): Scalar {
  const definition = definitionOf(signature);
  const implementation =
    implementations.get(signature) ??
    ("run" in definition
      ? definition.run
      : new Function("rt", "a", "b", `return ${definition.inline("a", "b")}`).bind(undefined, runtime));
  implementations.set(signature, implementation);
  return implementation(...(args as never[]));
}
