// What the operators of linear algebra share: arrays taken as matrices.

import { assign, cast } from "../../expression/build.ts";
import { attributeAt, type Expression } from "../../expression/expression.ts";
import { isNull, not } from "../../expression/shorthands.ts";
import { fail, type Span } from "../../model/errors.ts";
import { type Dimension, isBounded, isDataFrame, lengthOf, type Schema } from "../../model/schema.ts";
import type { Type } from "../../model/types.ts";
import type { Plan } from "../../plan/plan.ts";
import { map } from "../../plan/primitives/map.ts";
import { axisFrom, remap, translate } from "../../plan/primitives/remap.ts";
import type { Parameter } from "../arguments.ts";
import type { ArrayValue } from "../operator.ts";
import { anArray } from "../parameters.ts";

export interface MatrixValue {
  readonly rows: Dimension;
  readonly columns: Dimension;
  readonly plan: Plan;
  readonly span: Span;
}

/** An array with two bounded dimensions and one attribute, which has one of `types`. */
export function aMatrixOf(types: readonly Type[], typeNames = types.join(" or ")): Parameter<Promise<MatrixValue>> {
  return {
    expected: "a matrix",
    async read(syntax, context) {
      const { schema, plan } = await anArray.read(syntax, context);
      checkMatrix(schema, syntax.span);
      const [{ name, type }] = schema.attributes;
      if (!types.includes(type))
        fail("type", `Expected a matrix of ${typeNames}, but '${name}' is ${type}`, syntax.span);
      const [rows, columns] = schema.dimensions.map((own) => ({ ...own, overlap: 0n, qualifiers: undefined }));
      return { rows, columns, plan, span: syntax.span };
    },
  };
}

function checkMatrix(schema: Schema, span: Span): void {
  const { attributes, dimensions } = schema;
  const refuse = (problem: string): never => fail("schema", `A matrix needs ${problem}`, span);
  if (isDataFrame(schema)) refuse("two dimensions, and a data frame has none");
  if (dimensions.length !== 2) refuse(`two dimensions, not ${dimensions.length}`);
  if (attributes.length !== 1) refuse(`one attribute, not ${attributes.length}; project picks one`);
  const open = dimensions.find((dimension) => !isBounded(dimension));
  if (open) refuse(`bounded dimensions, but '${open.name}' has no end`);
}

export function transposePlan(plan: Plan): Plan {
  return remap(plan, [axisFrom(1), axisFrom(0)]);
}

export function transposed(matrix: MatrixValue): MatrixValue {
  return { ...matrix, rows: matrix.columns, columns: matrix.rows, plan: transposePlan(matrix.plan) };
}

/** Its cells, with the first at row 0 and column 0. */
export function fromOrigin({ rows, columns, plan }: MatrixValue): Plan {
  return translate(plan, [-rows.low, -columns.low]);
}

export function shapeText({ rows, columns }: Pick<MatrixValue, "rows" | "columns">): string {
  return `${lengthOf(rows)} x ${lengthOf(columns)}`;
}

export function checkConformable(left: MatrixValue, right: MatrixValue): void {
  if (lengthOf(left.columns) === lengthOf(right.rows)) return;
  const shapes = `a ${shapeText(left)} matrix by a ${shapeText(right)} one`;
  fail("schema", `Cannot multiply ${shapes}: the first needs as many columns as the second has rows`, right.span);
}

/** The cells that are not null and pass `tests`, as values of `type`. */
export function filledCells(plan: Plan, type: Type, tests: (value: Expression) => Expression[] = () => []): Plan {
  const given = attributeAt(plan.columns, 0);
  const value = cast(given, type);
  const notNull = given.nullable ? [not(isNull(given))] : [];
  return map(plan, [value], [...notNull, ...tests(value)]);
}

/** A result whose one column is never null, whatever the plan's types say. */
export function resultOf(name: string, attribute: string, type: Type, dimensions: Dimension[], plan: Plan): ArrayValue {
  const attributes = [{ name: attribute, type, nullable: false }];
  return {
    schema: { name, attributes, dimensions },
    plan: map(plan, [assign(attributeAt(plan.columns, 0), attributes[0])]),
  };
}
