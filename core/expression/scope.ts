// What the names in a query mean within a schema.

import type { NameSyntax } from "../language/syntax.ts";
import { fail, type Span } from "../model/errors.ts";
import type { Named, Schema } from "../model/schema.ts";
import { didYouMean } from "../model/suggest.ts";
import { call } from "./build.ts";
import { attributeAt, constant, dimensionAt, type Expression } from "./expression.ts";
import { LABEL, packLabels } from "./functions/labels.ts";
import { callNode } from "./nodes.ts";

export type Field =
  { readonly kind: "attribute"; readonly index: number } | { readonly kind: "dimension"; readonly axis: number };

interface Candidate extends Named {
  readonly field: Field;
  /** Set if the name is not the field's own, and so counts only where no field has it. */
  readonly isBorrowed?: boolean;
}

/** `$0` is the first attribute and `$_0` the first dimension. */
function positionOf(field: Field): string {
  return field.kind === "attribute" ? `$${field.index}` : `$_${field.axis}`;
}

function candidatesOf({ attributes, dimensions }: Schema): Candidate[] {
  return [
    ...attributes.map(({ name, qualifiers, synonyms }, index): Candidate => {
      return { name, qualifiers, synonyms, field: { kind: "attribute", index } };
    }),
    ...dimensions.map(({ name, qualifiers, synonyms }, axis): Candidate => {
      return { name, qualifiers, synonyms, field: { kind: "dimension", axis } };
    }),
  ];
}

/** A field also answers to its position, to its name without a `$`, and to the names of its synonyms. */
function otherNamesOf({ name, qualifiers, synonyms = [], field }: Candidate): Candidate[] {
  const own = [positionOf(field), ...(name.startsWith("$") ? [name.slice(1)] : [])];
  return [
    ...own.map((other) => ({ name: other, qualifiers })),
    ...synonyms.map((other) => ({ ...other, qualifiers: [...(other.qualifiers ?? []), ...(qualifiers ?? [])] })),
  ].map((other) => ({ ...other, field, isBorrowed: true }));
}

const INDEXES = new WeakMap<Schema, Map<string, Candidate[]>>();

/** The candidates by each name that they answer to, so that a name in a wide schema is found at once. */
function indexOf(schema: Schema): Map<string, Candidate[]> {
  const known = INDEXES.get(schema);
  if (known) return known;
  const index = new Map<string, Candidate[]>();
  for (const candidate of candidatesOf(schema)) {
    for (const each of [candidate, ...otherNamesOf(candidate)]) {
      const namesakes = index.get(each.name) ?? [];
      namesakes.push(each);
      index.set(each.name, namesakes);
    }
  }
  INDEXES.set(schema, index);
  return index;
}

function spelled({ qualifier, name }: { qualifier?: string; name: string }): string {
  return qualifier === undefined ? name : `${qualifier}.${name}`;
}

/** Nothing if the schema lacks the name. Fails if it has the name more than once. */
export function findField(schema: Schema, syntax: NameSyntax): Field | undefined {
  const { name, qualifier, version, span } = syntax;
  if (version) return undefined;
  const visible = (indexOf(schema).get(name) ?? []).filter(
    ({ qualifiers = [schema.name] }) => qualifier === undefined || qualifiers.includes(qualifier),
  );
  const exact = visible.filter(({ isBorrowed }) => !isBorrowed);
  const matches = [...new Map((exact.length > 0 ? exact : visible).map((each) => [each.field, each])).values()];
  if (matches.length > 1) fail("name", `'${spelled(syntax)}' is ambiguous; ${remedy(matches)}`, span);
  return matches[0]?.field;
}

function remedy(matches: readonly Candidate[]): string {
  const spellings = matches.map((match) => {
    const isOwn = (qualifier: string) =>
      matches.every((other) => other === match || !other.qualifiers?.includes(qualifier));
    const qualifier = match.qualifiers?.findLast(isOwn);
    return qualifier === undefined ? positionOf(match.field) : spelled({ qualifier, name: match.name });
  });
  return `write ${spellings.join(" or ")}`;
}

export function resolveField(schema: Schema, syntax: NameSyntax): Field {
  const field = findField(schema, syntax);
  if (field) return field;
  if (syntax.version) fail("name", "Only an array can have a version after '@'", syntax.span);
  const known = candidatesOf(schema).flatMap(({ name, qualifiers = [schema.name] }) =>
    syntax.qualifier === undefined ? [name] : qualifiers.map((qualifier) => spelled({ qualifier, name })),
  );
  const name = spelled(syntax);
  return fail("name", `Unknown attribute or dimension '${name}'${didYouMean(name, known)}`, syntax.span);
}

export function declarationOf({ attributes, dimensions }: Schema, field: Field): Named {
  return field.kind === "attribute" ? attributes[field.index] : dimensions[field.axis];
}

/** A name for a field that holds even where its own is ambiguous. */
export function nameByPosition(field: Field, span: Span): NameSyntax {
  return { kind: "name", name: positionOf(field), span };
}

/** The value of a field in each cell. That of a string dimension is its label. */
export function referenceTo(schema: Schema, field: Field): Expression {
  if (field.kind === "attribute") return attributeAt(schema.attributes, field.index);
  const { labels, low } = schema.dimensions[field.axis];
  const coordinate = dimensionAt(field.axis);
  if (!labels) return coordinate;
  return callNode(LABEL, [constant("string", packLabels(labels)), call("-", [coordinate, constant("int64", low)])]);
}

/** `referenceTo` each dimension. */
export function dimensionValues(schema: Schema): Expression[] {
  return schema.dimensions.map((_, axis) => referenceTo(schema, { kind: "dimension", axis }));
}
