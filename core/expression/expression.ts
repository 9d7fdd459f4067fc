// Typed expressions: plain data, so that they travel in tasks. Equal subexpressions may be one shared object.

import type { Span } from "../model/errors.ts";
import type { ColumnType } from "../model/schema.ts";
import { isMissing, type Scalar, type Type } from "../model/types.ts";
import type { Script } from "../sandbox/sandbox.ts";

export type Expression = Constant | AttributeReference | DimensionReference | Call | Form;

export interface Constant extends ColumnType {
  readonly kind: "constant";
  readonly value: Scalar;
}

export interface AttributeReference extends ColumnType {
  readonly kind: "attribute";
  readonly index: number;
}

export interface DimensionReference extends ColumnType {
  readonly kind: "dimension";
  readonly axis: number;
}

/** A function or cast from the table of functions. If any argument is null, so is the result, with code 0. */
export interface Call extends ColumnType {
  readonly kind: "call";
  /** Names one overload; see `signatureOf`. */
  readonly signature: string;
  readonly args: readonly Expression[];
  /** Where a failure while computing cells points. */
  readonly span?: Span;
  /** Only on `random()`: an int32 that takes the place of the query's seed, so that every query draws alike. */
  readonly seed?: number;
  /** Only on `random()`: see `CallSyntax`. */
  readonly site?: number;
  /** Set if it calls a user's JavaScript, and no function of the table. */
  readonly script?: Script;
}

/**
 * What a function cannot be, because it looks at nulls or leaves arguments unevaluated.
 *
 * | Form | Arguments | Result |
 * |---|---|---|
 * | `iif` | bool, T, T | the second if the first is true, else (false or null) the third; codes are kept |
 * | `and`, `or` | bool, bool | three-valued; the second is evaluated only if the first does not decide |
 * | `coalesce` | T, T | the first unless it is null, else the second |
 * | `missing_reason` | T | int32: the missing code, or -1 for a value |
 * | `is_null` | T | bool |
 * | `missing` | int32 | a null of the form's type with that code; fails outside 0 to 127 |
 * | `convert` | a one-argument `Call` | that call, but a null argument keeps its missing code, as in casts |
 * | `try` | T, T | the first, or the second if computing the first fails |
 * | `not_null` | T | its argument; fails on a null |
 */
export interface Form extends ColumnType {
  readonly kind: "form";
  readonly form:
    | "iif"
    | "and"
    | "or"
    | "coalesce"
    | "missing_reason"
    | "is_null"
    | "missing"
    | "convert"
    | "try"
    | "not_null";
  readonly args: readonly Expression[];
  readonly span?: Span;
}

export function constant(type: Type, value: Scalar): Constant {
  return { kind: "constant", type, nullable: isMissing(value), value };
}

export function attributeAt(columns: readonly ColumnType[], index: number): AttributeReference {
  return { kind: "attribute", type: columns[index].type, nullable: columns[index].nullable, index };
}

export function allAttributes(columns: readonly ColumnType[]): AttributeReference[] {
  return columns.map((_, index) => attributeAt(columns, index));
}

export function dimensionAt(axis: number): DimensionReference {
  return { kind: "dimension", type: "int64", nullable: false, axis };
}

export type Reference = AttributeReference | DimensionReference;

/** A function that swaps references for other expressions, keeping shared subexpressions shared. */
export function substitution(replace: (reference: Reference) => Expression): (expression: Expression) => Expression {
  const done = new Map<Expression, Expression>();
  const visit = (expression: Expression): Expression => {
    if (expression.kind === "constant") return expression;
    const result =
      done.get(expression) ??
      ("args" in expression ? { ...expression, args: expression.args.map(visit) } : replace(expression));
    done.set(expression, result);
    return result;
  };
  return visit;
}

/** Every distinct node, arguments before their users. */
export function nodesOf(expressions: readonly Expression[]): Expression[] {
  const seen = new Set<Expression>();
  const visit = (expression: Expression): void => {
    if (seen.has(expression)) return;
    if ("args" in expression) expression.args.forEach(visit);
    seen.add(expression);
  };
  expressions.forEach(visit);
  return [...seen];
}
