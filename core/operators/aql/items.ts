// The list after SELECT, and the names of its results.

import type { Expression } from "../../expression/expression.ts";
import { findField } from "../../expression/scope.ts";
import type { StarSyntax, Syntax } from "../../language/syntax.ts";
import { fail } from "../../model/errors.ts";
import type { Attribute, Schema } from "../../model/schema.ts";
import { attributeFor } from "../fields.ts";
import { checkNotReserved } from "../parameters.ts";
import { attributeName } from "./afl.ts";
import type { Relation } from "./relation.ts";
import { asAggregate } from "./syntax.ts";

export interface Item {
  readonly value: Syntax;
  /** Absent for an expression or a dimension without an alias, which is named last. */
  readonly name?: string;
  /** The attribute that it merely passes on. */
  readonly original?: Attribute;
  /** The name of the dimension that it merely reads. */
  readonly dimension?: string;
}

export function itemsOf(written: readonly Syntax[], relation: Relation): Item[] {
  const { schema } = relation;
  const aliases = written.flatMap((item) => (item.kind === "alias" ? [item.alias] : []));
  const nameAggregate = namer(schema, aliases);
  const itemOf = (value: Syntax): Item => {
    if (value.kind === "alias") return { value: value.value, name: checkNotReserved(value.alias, value.span) };
    const aggregate = asAggregate(value);
    if (aggregate) return { value, name: nameAggregate(aggregate.spelling) };
    const field = value.kind === "name" ? findField(schema, value) : undefined;
    if (field?.kind !== "attribute") return { value, dimension: field && schema.dimensions[field.axis].name };
    const original = schema.attributes[field.index];
    return { value, name: original.name, original };
  };
  return written.flatMap((item) => (item.kind === "star" ? expanded(item, relation) : [item])).map(itemOf);
}

function expanded({ qualifier, span }: StarSyntax, { schema, shown }: Relation): Syntax[] {
  const isMeant = (index: number): boolean =>
    qualifier === undefined || (schema.attributes[index].qualifiers ?? [schema.name]).includes(qualifier);
  const indices = shown.filter(isMeant);
  if (indices.length === 0) fail("name", `FROM has no array named '${qualifier}'`, span);
  return indices.map((index) => attributeName(index, span));
}

/** SciDB's made-up names, `sum`, `max_1`, `min_2`: one count serves all prefixes, and skips the names in use. */
function namer({ attributes, dimensions }: Schema, aliases: readonly string[]): (prefix: string) => string {
  const taken = new Set([...aliases, ...[...attributes, ...dimensions].map(({ name }) => name)]);
  let count = 0;
  return (prefix) => {
    for (;;) {
      const name = count === 0 ? prefix : `${prefix}_${count}`;
      count++;
      if (!taken.has(name)) return name;
    }
  };
}

/** A dimension keeps its name only in a data frame, where it cannot clash with itself. */
export function attributesFor(
  items: readonly Item[],
  values: readonly Expression[],
  { source, isFrame }: { source: Schema; isFrame: boolean },
): Attribute[] {
  const given = items.flatMap(({ name }) => name ?? []);
  const nameExpression = namer(source, given);
  return items.map(({ name, original, dimension }, index) => {
    const ownName = isFrame && !dimension?.startsWith("$") ? dimension : undefined;
    return { ...original, ...attributeFor(name ?? ownName ?? nameExpression("expr"), values[index]) };
  });
}
