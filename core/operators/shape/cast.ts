import { canConvert, cast as convert } from "../../expression/build.ts";
import { attributeAt } from "../../expression/expression.ts";
import { declarationOf, findField } from "../../expression/scope.ts";
import type { Syntax } from "../../language/syntax.ts";
import { fail, type Span } from "../../model/errors.ts";
import { type Attribute, type Dimension, isDataFrame, type Schema } from "../../model/schema.ts";
import { map } from "../../plan/primitives/map.ts";
import type { Parameter } from "../arguments.ts";
import type { Operator } from "../operator.ts";
import { aFieldOf, aNewName, anArray } from "../parameters.ts";
import { aSchemaOver } from "../schemas.ts";
import { checkUnused, renamed } from "./names.ts";

export const cast: Operator = {
  name: "cast",
  usage: "cast(array [, (old, new)]... [, schema])",
  summary:
    "Renames attributes and dimensions, converts attributes, and raises high bounds. A schema with as many attributes " +
    "and dimensions as the array applies by position; any other applies to the names that it shares with the array.",
  example: "cast(build(<v:int64>[i=0:1], i), <w:string>[j=0:*]); cast(build(<v:int64>[i=0:1], i), (i, row))",
  async bind(args) {
    const { schema: source, plan } = await args.next(anArray);
    if (args.remaining === 0) args.misuse("needs a schema, or names to change", args.call.span);
    let schema = source;
    while (args.peek()?.kind === "tuple") schema = args.next(aRenamingOf(schema));
    const target = await args.optional(aTargetFor(schema));
    if (!target) return { schema, plan };
    const result = { ...recast(schema, target, args.span), name: source.name.replace(/@\d+$/, "") };
    const outputs = result.attributes.map(({ type }, index) =>
      convert(attributeAt(source.attributes, index), type, args.span),
    );
    return { schema: result, plan: map(plan, outputs) };
  },
};

/** Gives the schema with the new name. */
function aRenamingOf(schema: Schema): Parameter<Schema> {
  return {
    expected: "a pair of names, (old, new)",
    read(syntax, context) {
      if (syntax.kind !== "tuple" || syntax.items.length !== 2) {
        return fail("argument", `Expected ${this.expected}`, syntax.span);
      }
      const field = aFieldOf(schema).read(syntax.items[0], context);
      const name = aNewName.read(syntax.items[1], context);
      checkUnused(name, renamed(schema, field, ""), syntax.items[1].span);
      return renamed(schema, field, name);
    },
  };
}

/** In a schema that is written out, `$0` stands for the name of the first attribute, and `$_0` for the first dimension's. */
function aTargetFor(source: Schema): Parameter<Promise<Schema>> {
  const withName = <T extends { name: string; span: Span }>(part: T): T => {
    const field = part.name.startsWith("$") && findField(source, { kind: "name", name: part.name, span: part.span });
    if (!field) return part;
    return { ...part, name: declarationOf(source, field).name };
  };
  const withNames = (syntax: Syntax): Syntax =>
    syntax.kind === "schema"
      ? { ...syntax, attributes: syntax.attributes.map(withName), dimensions: syntax.dimensions.map(withName) }
      : syntax;
  const plain = aSchemaOver(source);
  return { expected: plain.expected, read: (syntax, context) => plain.read(withNames(syntax), context) };
}

function recast(source: Schema, target: Schema, span: Span): Schema {
  const keepsDimensions = isDataFrame(target);
  const byPosition =
    source.attributes.length === target.attributes.length &&
    (keepsDimensions || source.dimensions.length === target.dimensions.length);
  const partners = <T extends { name: string }>(own: readonly T[], wanted: readonly T[]): (T | undefined)[] =>
    own.map(({ name }, index) => (byPosition ? wanted[index] : wanted.find((other) => other.name === name)));
  const attributes = partners(source.attributes, target.attributes);
  const dimensions = keepsDimensions ? [] : partners(source.dimensions, target.dimensions);
  if (![...attributes, ...dimensions].some(Boolean)) {
    fail("schema", "This schema has neither the shape of the array nor any of its names", span);
  }
  return {
    ...source,
    attributes: source.attributes.map((own, index) => retyped(own, attributes[index], span)),
    dimensions: source.dimensions.map((own, axis) => widened(own, dimensions[axis], span)),
  };
}

function retyped(own: Attribute, wanted: Attribute | undefined, span: Span): Attribute {
  if (!wanted) return own;
  if (!canConvert(own.type, wanted.type, "explicit")) {
    fail("type", `Cannot convert '${own.name}' from ${own.type} to ${wanted.type}`, span);
  }
  if (own.nullable && !wanted.nullable) {
    fail("schema", `'${own.name}' may be null, so it cannot become NOT NULL; substitute can replace its nulls`, span);
  }
  return { ...wanted, qualifiers: own.qualifiers, properties: own.properties };
}

/** Cells stay where they are, so the low bound and the chunks do too. */
function widened(own: Dimension, wanted: Dimension | undefined, span: Span): Dimension {
  if (!wanted) return own;
  const { name, high, labels } = wanted;
  if (high < own.high) fail("schema", `Cannot lower the high bound of '${own.name}' to ${high}; redimension can`, span);
  if (labels && !own.labels) fail("type", `Cannot give '${own.name}' labels; redimension can`, span);
  return { ...own, name, high, labels: labels && own.labels };
}
