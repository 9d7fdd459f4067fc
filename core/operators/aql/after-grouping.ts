// What is left after grouping: the keys and the aggregates, and nothing else.

import { allAttributes, type Expression } from "../../expression/expression.ts";
import { declarationOf, dimensionValues, resolveField } from "../../expression/scope.ts";
import type { Syntax } from "../../language/syntax.ts";
import { fail } from "../../model/errors.ts";
import type { ArrayValue } from "../operator.ts";
import { type Relation, relationOf, type Stage } from "./relation.ts";
import { asAggregate, identifier, isSubquery } from "./syntax.ts";

/** One cell for each group. */
export interface Groups {
  readonly relation: Relation;
  readonly keys: readonly Syntax[];
  /** Over the relation: the value of each key, then of each aggregate. */
  readonly values: readonly Expression[];
}

/** The groups of an AFL operator, whose keys are the result's dimensions. */
export function groupsAt(array: ArrayValue, keys: readonly Syntax[]): Groups {
  const { schema } = array;
  const values = [...dimensionValues(schema).slice(0, keys.length), ...allAttributes(schema.attributes)];
  return { relation: relationOf(array), keys, values };
}

/** `problem` says why a name or an aggregate that the groups do not have is out of reach. */
export function stageAfter(
  { scope }: Stage,
  { relation, keys, values }: Groups,
  aggregates: readonly Syntax[],
  problem: (what: string) => string,
): Stage {
  const identify = identifier(scope.schema);
  const known = new Map([...keys, ...aggregates].map((syntax, index) => [identify(syntax), values[index]]));
  const meaningOf = (node: Syntax): Expression | undefined => {
    if (node.kind === "literal" || isSubquery(node)) return scope.meaningOf?.(node);
    const value = known.get(identify(node));
    if (value) return value;
    const lost =
      node.kind === "name"
        ? declarationOf(scope.schema, resolveField(scope.schema, node)).name
        : asAggregate(node)?.spelling;
    return lost === undefined ? undefined : fail("name", problem(lost), node.span);
  };
  return { relation, scope: { ...scope, meaningOf } };
}
