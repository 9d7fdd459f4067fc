// Schemas that a query spells out, and the rules that every schema keeps.

import { assign } from "../expression/build.ts";
import { checkExpression } from "../expression/check.ts";
import { evaluateConstant } from "../expression/evaluate.ts";
import type { AttributeSyntax, DimensionSyntax, SchemaSyntax, Syntax } from "../language/syntax.ts";
import { MAX_COORDINATE, MIN_COORDINATE } from "../model/box.ts";
import { fail, type Span } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import {
  type Attribute,
  COMPRESSIONS,
  type Compression,
  type Dimension,
  dataFrameDimensions,
  type Named,
  type Schema,
} from "../model/schema.ts";
import { didYouMean } from "../model/suggest.ts";
import { isType, TYPES } from "../model/types.ts";
import type { Parameter } from "./arguments.ts";
import type { Context } from "./operator.ts";
import { anInteger, checkNotReserved } from "./parameters.ts";
import { schemaOfArray } from "./stored-arrays.ts";

/** Older names, for no compression or for encodings that storage now chooses by itself. */
const BUILT_IN_ENCODINGS = [
  "no compression",
  "rle",
  "dictionary",
  "null suppression",
  "null filter",
  "bitmap encoding",
];

/** A schema written out, which is then named "", or the name of an array that has it. */
export const aSchema = aSchemaOver({ attributes: [], dimensions: [] });

/** Like `aSchema`, but it may repeat the reserved names that `input` has, such as the `$n` of a sort. */
export function aSchemaOver(input: Fields): Parameter<Promise<Schema>> {
  return {
    expected: "a schema or the name of an array",
    async read(syntax, context) {
      if (syntax.kind === "schema") return schemaFrom(syntax, context, input);
      if (syntax.kind === "name") return schemaOfArray(syntax, context);
      return fail("argument", `Expected ${this.expected}`, syntax.span);
    },
  };
}

function schemaFrom(syntax: SchemaSyntax, context: Context, input: Fields): Schema {
  const inherited = new Set(fieldsOf(input).map(({ name }) => name));
  for (const { name, span } of [...syntax.attributes, ...syntax.dimensions]) {
    if (!inherited.has(name)) checkNotReserved(name, span);
  }
  const attributes = syntax.attributes.map((attribute) => attributeFrom(attribute, context));
  const dimensions = syntax.dimensions.map((dimension) => dimensionFrom(dimension, context));
  const schema = { name: "", attributes, dimensions: dimensions.length === 0 ? dataFrameDimensions() : dimensions };
  checkDistinctNames(schema, syntax.span);
  return schema;
}

function attributeFrom(syntax: AttributeSyntax, { now }: Context): Attribute {
  const { name, type, nullable, span } = syntax;
  if (!isType(type)) fail("type", `Unknown type '${type}'${didYouMean(type, TYPES)}`, span);
  const compression = syntax.compression === undefined ? undefined : compressionNamed(syntax.compression, span);
  const fallback = syntax.default && assign(checkExpression(syntax.default, { now }), { type, nullable }, span);
  return { name, type, nullable, compression, default: fallback && evaluateConstant(fallback) };
}

export function compressionNamed(name: string, span: Span): Compression | undefined {
  const compression = COMPRESSIONS.find((known) => known === name);
  if (compression || name === "none" || BUILT_IN_ENCODINGS.includes(name)) return compression;
  return fail("schema", `Unknown compression '${name}'; there are ${COMPRESSIONS.join(" and ")}`, span);
}

function dimensionFrom(syntax: DimensionSyntax, context: Context): Dimension {
  const { name, type, span } = syntax;
  const integer = (part: Syntax | undefined): bigint | undefined => part && anInteger.read(part, context);
  const refuse = (problem: string): never => fail("schema", `The dimension '${name}' ${problem}`, span);
  const [low = 0n, end, chunk, overlap = 0n] = [syntax.low, syntax.high, syntax.chunk, syntax.overlap].map(integer);
  if (type !== undefined) {
    if (type !== "int64" && type !== "string") refuse(`can be of type int64 or string, not ${type}`);
    if (end !== undefined && end < 1n) refuse(`needs a length of 1 or more, not ${end}`);
  }
  // After a type comes a length, not a high bound.
  const high = end === undefined ? MAX_COORDINATE : type === undefined ? end : end - 1n;
  if (low < MIN_COORDINATE || high > MAX_COORDINATE) refuse(`must lie within ±${MAX_COORDINATE}`);
  if (low > high) refuse(`ends at ${high}, before its start at ${low}`);
  if (chunk !== undefined && chunk < 1n) refuse(`needs a chunk length of 1 or more, not ${chunk}`);
  if (overlap < 0n || overlap > (chunk ?? overlap)) {
    refuse(`needs an overlap from 0 to its chunk length, not ${overlap}`);
  }
  return { name, low, high, chunk, overlap, labels: type === "string" ? [] : undefined };
}

type Fields = Pick<Schema, "attributes" | "dimensions">;

function fieldsOf({ attributes, dimensions }: Fields): Named[] {
  return [...attributes, ...dimensions];
}

export function checkDistinctNames(schema: Fields, span: Span): void {
  const seen = new Set<string>();
  for (const { name } of fieldsOf(schema)) {
    if (seen.has(name)) fail("schema", `The name '${name}' would be used twice`, span);
    seen.add(name);
  }
}

export function checkLimits({ attributes, dimensions }: Schema, span: Span): void {
  for (const [what, { length }] of [
    ["attributes", attributes],
    ["dimensions", dimensions],
  ] as const) {
    if (length > LIMITS[what]) fail("limit", `An array may have ${LIMITS[what]} ${what}; this has ${length}`, span);
  }
}

/** Later users of a name get `_2`, `_3` and so on after it. Attributes have the first pick. */
export function withDistinctNames(schema: Schema): Schema {
  const original = new Set(fieldsOf(schema).map(({ name }) => name));
  const lastSuffix = new Map<string, number>();
  const rename = <T extends Named>(field: T): T => {
    let suffix = (lastSuffix.get(field.name) ?? 0) + 1;
    while (suffix > 1 && original.has(`${field.name}_${suffix}`)) suffix++;
    lastSuffix.set(field.name, suffix);
    return suffix === 1 ? field : { ...field, name: `${field.name}_${suffix}` };
  };
  return { ...schema, attributes: schema.attributes.map(rename), dimensions: schema.dimensions.map(rename) };
}

/** The schema, whose names may also be written `qualifier.name` from here on. */
export function qualified(schema: Schema, qualifier: string): Schema {
  const qualify = <T extends Attribute | Dimension>(field: T): T => ({
    ...field,
    qualifiers: [...(field.qualifiers ?? []), qualifier],
  });
  return { ...schema, attributes: schema.attributes.map(qualify), dimensions: schema.dimensions.map(qualify) };
}
