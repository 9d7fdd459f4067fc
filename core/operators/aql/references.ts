// GROUP BY, HAVING and ORDER BY may refer to the items of SELECT, by name or by number.

import type { SelectClauses } from "../../language/aql-tree.ts";
import type { Syntax } from "../../language/syntax.ts";
import { fail } from "../../model/errors.ts";
import type { Schema } from "../../model/schema.ts";
import type { Item } from "./items.ts";
import { aggregatesIn, asAggregate, identifier, withoutRepeats } from "./syntax.ts";

type Referring = Pick<SelectClauses, "grouping" | "having" | "orderBy">;

/**
 * The clauses with each such reference replaced by the item's expression. A name that the source has too means
 * the item only where the source's field is out of reach, after grouping, or as a whole key of ORDER BY.
 */
export function resolveReferences(clauses: Referring, items: readonly Item[], source: Schema): Referring {
  const { grouping, having, orderBy } = clauses;
  const fields = new Set([...source.attributes, ...source.dimensions].map(({ name }) => name));
  const keys = grouping?.kind === "group" ? grouping.keys : [];
  const isGrouped = grouping ? grouping.kind !== "window" : aggregatesIn(items.map(({ value }) => value)).length > 0;
  const keyNames = new Set(keys.flatMap((key) => (key.kind === "name" ? [key.name] : [])));
  const named = itemsByName(items, source);
  const early = (syntax: Syntax): Syntax => withItems(syntax, named, fields);
  const late = (syntax: Syntax): Syntax => withItems(syntax, named, isGrouped ? keyNames : fields);
  return {
    grouping:
      grouping?.kind === "group"
        ? { ...grouping, keys: keys.map((key) => numbered(key, items) ?? early(key)) }
        : grouping,
    having: having && late(having),
    orderBy: orderBy.map((key) => ({
      ...key,
      value: numbered(key.value, items) ?? named(key.value) ?? late(key.value),
    })),
  };
}

type Lookup = (syntax: Syntax) => Syntax | undefined;

function itemsByName(items: readonly Item[], source: Schema): Lookup {
  const identify = identifier(source);
  const byName = new Map<string | undefined, Syntax[]>();
  for (const { name, dimension, value } of items) {
    const namesakes = byName.get(name ?? dimension) ?? [];
    namesakes.push(value);
    byName.set(name ?? dimension, namesakes);
  }
  return (syntax) => {
    if (syntax.kind !== "name" || syntax.qualifier !== undefined || syntax.version) return undefined;
    const values = withoutRepeats(byName.get(syntax.name) ?? [], identify);
    if (values.length > 1)
      fail("name", `'${syntax.name}' is ambiguous; SELECT has several items of that name`, syntax.span);
    return values.at(0);
  };
}

function numbered(syntax: Syntax, items: readonly Item[]): Syntax | undefined {
  if (syntax.kind !== "literal" || typeof syntax.value !== "bigint") return undefined;
  const item: Item | undefined = items[Number(syntax.value) - 1];
  return (
    item?.value ?? fail("argument", `SELECT has items 1 to ${items.length}, and no item ${syntax.value}`, syntax.span)
  );
}

function withItems(root: Syntax, named: Lookup, except: ReadonlySet<string>): Syntax {
  const visit = (node: Syntax): Syntax => {
    if (node.kind === "name") return except.has(node.name) ? node : (named(node) ?? node);
    if (node.kind !== "call" || asAggregate(node)) return node;
    const args = node.args.map(visit);
    return args.every((arg, index) => arg === node.args[index]) ? node : { ...node, args };
  };
  return visit(root);
}
