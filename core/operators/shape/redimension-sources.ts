// Where each attribute and dimension of a redimension's target comes from.

import type { AggregateCall } from "../../aggregates/index.ts";
import { cast } from "../../expression/build.ts";
import type { Expression } from "../../expression/expression.ts";
import { referenceTo } from "../../expression/scope.ts";
import { fail, type Span } from "../../model/errors.ts";
import { type Attribute, type Dimension, isDataFrame, type Schema } from "../../model/schema.ts";
import { didYouMean } from "../../model/suggest.ts";
import { isInteger } from "../../model/types.ts";
import type { NamedAggregate } from "../aggregation/calls.ts";
import { fieldNamed } from "./names.ts";

export interface Redimensioning {
  readonly target: Schema;
  readonly aggregates: readonly NamedAggregate[];
  /** Whether cells that meet are an error, where nothing else is said about them. */
  readonly strict: boolean;
  /** Added to the new coordinates. */
  readonly offsets?: readonly bigint[];
  readonly span: Span;
}

/** As in expressions, `n` also finds the `$n` of a sort. */
function valueNamed(source: Schema, name: string): Expression | undefined {
  const field = fieldNamed(source, name) ?? (isDataFrame(source) ? undefined : fieldNamed(source, `$${name}`));
  return field && referenceTo(source, field);
}

function noSuchName(source: Schema, name: string, span: Span, remark = ""): never {
  const known = [...source.attributes, ...source.dimensions].map((field) => field.name);
  return fail("name", `The array has no attribute or dimension '${name}'${remark}${didYouMean(name, known)}`, span);
}

/** For each dimension an int64, or a string if it has labels. Nothing for the synthetic one, which the source lacks. */
export function coordinatesFrom(
  source: Schema,
  { target, aggregates, span }: Redimensioning,
): (Expression | undefined)[] {
  const values = target.dimensions.map(({ name }) => valueNamed(source, name));
  const [synthetic, another] = target.dimensions.filter((_, axis) => !values[axis]);
  if (synthetic?.labels) noSuchName(source, synthetic.name, span);
  if (another) noSuchName(source, another.name, span, `, and only '${synthetic.name}' can be synthetic`);
  if (synthetic && aggregates.length > 0) {
    noSuchName(source, synthetic.name, span, ", and aggregates leave no room for a synthetic dimension");
  }
  return values.map((value, axis) => value && asCoordinate(value, target.dimensions[axis], span));
}

function asCoordinate(value: Expression, { name, labels }: Dimension, span: Span): Expression {
  const { type } = value;
  if (labels)
    return type === "string" ? value : fail("type", `'${name}' is ${type}, and its dimension needs strings`, span);
  if (isInteger(type) && type !== "uint64") return cast(value, "int64");
  return fail("type", `'${name}' is ${type}, and a dimension needs integers that fit an int64`, span);
}

/** The value of each attribute in a source cell. */
export function valuesFrom(source: Schema, { target, span }: Redimensioning): Expression[] {
  return target.attributes.map((attribute) => valueFor(attribute, source, span));
}

/** An aggregate for each attribute. One that is not given any comes from the first of the cells that meet. */
export function aggregatesFrom(source: Schema, { target, aggregates, span }: Redimensioning): AggregateCall[] {
  const byName = new Map<string, AggregateCall>();
  for (const { call, attribute: result } of aggregates) {
    const { name } = result;
    const attribute = target.attributes.find((own) => own.name === name);
    if (!attribute) fail("name", `The schema has no attribute '${name}'; 'as' names an aggregate's result`, call.span);
    if (byName.has(name)) fail("argument", `Two aggregates are named '${name}'`, call.span);
    checkType(attribute, result, call.span);
    byName.set(name, call);
  }
  return target.attributes.map(
    (own) => byName.get(own.name) ?? { name: "first", argument: valueFor(own, source, span) },
  );
}

function valueFor(attribute: Attribute, source: Schema, span: Span): Expression {
  const { name, nullable } = attribute;
  const value = valueNamed(source, name) ?? noSuchName(source, name, span);
  checkType(attribute, value, span);
  if (value.nullable && !nullable) {
    fail("schema", `'${name}' may be null, so it cannot become NOT NULL; substitute can replace its nulls`, span);
  }
  return value;
}

function checkType({ name, type }: Attribute, value: Pick<Attribute, "type">, span?: Span): void {
  if (value.type !== type) fail("type", `'${name}' is ${value.type}, but ${type} in the new schema`, span);
}
