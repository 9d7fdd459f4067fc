import { checkAggregate, type WrittenAggregate, writtenResult } from "../../aggregates/defined.ts";
import { AGGREGATE_NAMES, aggregateResult, isAggregate } from "../../aggregates/index.ts";
import { attributeAt } from "../../expression/expression.ts";
import { declarationOf, findField } from "../../expression/scope.ts";
import type { CallSyntax, Syntax } from "../../language/syntax.ts";
import { fail } from "../../model/errors.ts";
import type { Attribute, Dimension, Schema } from "../../model/schema.ts";
import { didYouMean } from "../../model/suggest.ts";
import type { Arguments, Parameter } from "../arguments.ts";
import { attributeFor } from "../fields.ts";
import type { Context } from "../operator.ts";
import { anAttributeOf, anExpressionOver } from "../parameters.ts";

export interface NamedAggregate {
  readonly call: WrittenAggregate;
  readonly attribute: Attribute;
}

export function looksLikeAggregate(syntax: Syntax): boolean {
  const call = syntax.kind === "alias" ? syntax.value : syntax;
  return call.kind === "call" && (isAggregate(call.name) || call.definition?.kind === "aggregate");
}

/** `sum(v)`, `count(*)` or `max(v) as top`. */
export function anAggregateOver(schema: Schema): Parameter<NamedAggregate> {
  return {
    expected: "an aggregate, such as sum(v)",
    read(syntax, context) {
      const [written, alias] = syntax.kind === "alias" ? [syntax.value, syntax.alias] : [syntax];
      if (written.kind !== "call") return fail("argument", `Expected ${this.expected}`, syntax.span);
      const { name, args, keywords, span } = written;
      if (written.definition?.kind === "aggregate") return usersAggregate(schema, written, alias, context);
      if (written.definition) fail("argument", `'${name}' is a function, not an aggregate`, span);
      if (!isAggregate(name))
        fail("name", `There is no aggregate named '${name}'${didYouMean(name, AGGREGATE_NAMES)}`, span);
      if (args.length !== 1 || keywords.length > 0) fail("argument", `${name} takes one attribute`, span);
      const index = args[0].kind === "star" ? undefined : anAttributeOf(schema).read(args[0], context);
      const { call, attribute } = aggregateOf(schema, index, written);
      return { call, attribute: { ...attribute, name: alias ?? attribute.name } };
    },
  };
}

/** Its arguments are any expressions, such as a dimension or a constant. */
function usersAggregate(
  schema: Schema,
  written: CallSyntax,
  alias: string | undefined,
  context: Context,
): NamedAggregate {
  const call = checkAggregate(written, context.now, (arg) => anExpressionOver(schema).read(arg, context));
  const [first] = written.args;
  const field = first.kind === "name" ? findField(schema, first) : undefined;
  const usualName = field ? `${declarationOf(schema, field).name}_${call.name}` : call.name;
  return { call, attribute: attributeFor(alias ?? usualName, writtenResult(call)) };
}

const KEEP_UNITS = ["avg", "max", "median", "min", "stdev", "sum"];

/** An aggregate of the attribute at `index`, or else of `*`, under its usual name. */
export function aggregateOf(
  { attributes }: Schema,
  index: number | undefined,
  { name, span }: CallSyntax,
): NamedAggregate {
  const call = { name, span, argument: index === undefined ? undefined : attributeAt(attributes, index) };
  const usualName = index === undefined ? name : `${attributes[index].name}_${name}`;
  const units = index !== undefined && KEEP_UNITS.includes(name) ? attributes[index].properties?.units : undefined;
  const properties = units === undefined ? undefined : { units };
  return { call, attribute: { ...attributeFor(usualName, aggregateResult(call)), properties } };
}

/** Any call of one name passes too, so that a misspelt aggregate is reported as one. */
export function mayBeAggregate(syntax: Syntax): boolean {
  const isCallOfName = syntax.kind === "call" && syntax.args.length === 1 && syntax.args[0].kind === "name";
  return isCallOfName || syntax.kind === "alias" || looksLikeAggregate(syntax);
}

export function takeAggregates(args: Arguments, schema: Schema): NamedAggregate[] {
  return args.atLeastOne(anAggregateOver(schema), mayBeAggregate);
}

export function callsOf(aggregates: readonly NamedAggregate[]): WrittenAggregate[] {
  return aggregates.map(({ call }) => call);
}

/** It keeps the input's name, and has no overlap. */
export function schemaOfAggregates(
  input: Schema,
  aggregates: readonly NamedAggregate[],
  dimensions: readonly Dimension[] = input.dimensions,
): Schema {
  return {
    name: input.name,
    attributes: aggregates.map(({ attribute }) => attribute),
    dimensions: dimensions.map((own) => ({ ...own, overlap: 0n })),
    metadata: input.metadata,
  };
}
