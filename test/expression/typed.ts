// Checks and computes expressions over one sample cell.

import { checkExpression, type Scope } from "../../core/expression/check.ts";
import { evaluate } from "../../core/expression/evaluate.ts";
import type { Expression } from "../../core/expression/expression.ts";
import { parseExpression } from "../../core/language/parse.ts";
import { scalarAt } from "../../core/model/column.ts";
import { columnOf } from "../../core/model/columns/builder.ts";
import type { Schema } from "../../core/model/schema.ts";
import { isMissing, type Scalar, type Type } from "../../core/model/types.ts";
import { formatScalar } from "../../core/model/value-text.ts";

const CELL: readonly (readonly [name: string, type: Type, value: Scalar])[] = [
  ["flag", "bool", 1],
  ["letter", "char", 66],
  ["i8", "int8", 100],
  ["i16", "int16", -300],
  ["i32", "int32", 70_000],
  ["i64", "int64", -7n],
  ["u8", "uint8", 200],
  ["u32", "uint32", 4_000_000_000],
  ["u64", "uint64", 2n ** 64n - 1n],
  ["f", "float", 0.25],
  ["x", "double", 2.5],
  ["word", "string", "héllo"],
  ["time", "datetime", 1_709_217_045n],
  ["gap", "double", { missing: 9 }],
];

export const SCHEMA: Schema = {
  name: "sample",
  attributes: CELL.map(([name, type, value]) => ({ name, type, nullable: isMissing(value) })),
  dimensions: [
    { name: "row", low: 0n, high: 9n, overlap: 0n },
    { name: "city", low: 1n, high: 3n, overlap: 0n, labels: ["Lima", "Malmö", "Oslo"] },
  ],
};

export const SCOPE: Scope = { schema: SCHEMA, now: 86_400_999 };

export function typed(text: string): Expression {
  return checkExpression(parseExpression(text), SCOPE);
}

export function computed(expression: Expression): Scalar {
  const { columns } = evaluate(
    { filters: [], outputs: [expression] },
    {
      kind: "sparse",
      length: 1,
      coordinates: [BigInt64Array.of(4n), BigInt64Array.of(2n)],
      columns: CELL.map(([, type, value]) => columnOf(type, [value])),
    },
    { seed: 1, compiler: "js" },
  );
  return scalarAt(columns[0], 0);
}

/** The type and the value, such as `int64 5`. */
export function shown(text: string): string {
  const expression = typed(text);
  return `${expression.type} ${formatScalar(expression.type, computed(expression), 6)}`;
}
