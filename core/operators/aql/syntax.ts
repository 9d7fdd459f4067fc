// Looking through the expressions of a clause.

import { callsAggregate } from "../../aggregates/defined.ts";
import { findField } from "../../expression/scope.ts";
import { readOver } from "../../language/aql-tree.ts";
import type { CallSyntax, NameSyntax, Syntax } from "../../language/syntax.ts";
import type { Schema } from "../../model/schema.ts";

/** The outermost nodes that pass `test`, from left to right. A subquery's own clauses are not searched. */
export function outermost(roots: readonly Syntax[], test: (node: Syntax) => boolean): Syntax[] {
  const seen = new Set<Syntax>();
  const visit = (node: Syntax): Syntax[] => {
    if (seen.has(node)) return [];
    seen.add(node);
    if (test(node)) return [node];
    return node.kind === "call" ? node.args.flatMap(visit) : [];
  };
  return roots.flatMap(visit);
}

/** The call in `sum(x)` or `sum(x) OVER w`. */
export function asAggregate(node: Syntax): CallSyntax | undefined {
  const call = readOver(node)?.aggregate ?? node;
  return call.kind === "call" && callsAggregate(call) ? call : undefined;
}

export function aggregatesIn(roots: readonly Syntax[]): Syntax[] {
  return outermost(roots, (node) => asAggregate(node) !== undefined);
}

export function namesOutsideAggregates(roots: readonly Syntax[]): NameSyntax[] {
  const found = outermost(roots, (node) => node.kind === "name" || asAggregate(node) !== undefined);
  return found.filter((node) => node.kind === "name");
}

export function isSubquery(node: Syntax): node is CallSyntax {
  return node.kind === "call" && node.name === "select";
}

export type Identify = (node: Syntax) => number;

/** Gives expressions equal numbers if they are written alike, but for how they spell the schema's names. */
export function identifier(schema: Schema): Identify {
  const known = new Map<Syntax, number>();
  const numbers = new Map<unknown, number>();
  const describe = (node: Syntax): unknown => {
    if (node.kind === "literal") return `${typeof node.value} ${Object.is(node.value, -0) ? "-0" : node.value}`;
    const field = node.kind === "name" && findField(schema, node);
    if (field) return JSON.stringify(field);
    if (node.kind === "call" && node.keywords.length === 0) return `(${node.name} ${node.args.map(identify)})`;
    return node.kind === "star" ? "*" : node;
  };
  const identify: Identify = (node) => {
    const remembered = known.get(node);
    if (remembered !== undefined) return remembered;
    const description = describe(node);
    const number = numbers.get(description) ?? numbers.size;
    numbers.set(description, number);
    known.set(node, number);
    return number;
  };
  return identify;
}

export function withoutRepeats(nodes: readonly Syntax[], identify: Identify): Syntax[] {
  const seen = new Set<number>();
  return nodes.filter((node) => {
    const id = identify(node);
    const isNew = !seen.has(id);
    seen.add(id);
    return isNew;
  });
}
