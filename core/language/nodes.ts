// Building syntax trees, and walking them.

import type { Span } from "../model/errors.ts";
import type { CallSyntax, KeywordSyntax, LiteralSyntax, Syntax, TupleSyntax } from "./syntax.ts";

// The calls that stand for SQL's phrases. With the space in their names, no query can spell them.
/** A condition and a result for each WHEN, then the result of ELSE. */
export const CASE = "case when";
/** The subject, a value and a result for each WHEN, then the result of ELSE. */
export const CASE_OF = "case of";
/** The subject, then the members. */
export const IN_LIST = "in list";
/** The subject, then the subquery. */
export const IN_SUBQUERY = "in subquery";
/** An aggregate, then the name of its window. */
export const OVER = "over window";
/** Whether it may replace. */
export const CREATE_DEFINITION = "create definition";
/** The kind, the name, and whether it may be absent. */
export const DROP_DEFINITION = "drop definition";

export function literal(value: LiteralSyntax["value"], span: Span): LiteralSyntax {
  return { kind: "literal", span, value };
}

export function tuple(items: readonly Syntax[], span: Span): TupleSyntax {
  return { kind: "tuple", span, items };
}

export function call(
  spelling: string,
  args: readonly Syntax[],
  span: Span,
  keywords: readonly KeywordSyntax[] = [],
): CallSyntax {
  return { kind: "call", span, name: spelling.toLowerCase(), spelling, args, keywords };
}

/** Keyword arguments for the values that are present. */
export function keywordsOf(values: Record<string, Syntax | undefined>): KeywordSyntax[] {
  return Object.entries(values).flatMap(([name, value]) => (value ? [{ span: value.span, name, value }] : []));
}

export function childrenOf(node: Syntax): readonly Syntax[] {
  switch (node.kind) {
    case "literal":
    case "star":
      return [];
    case "name":
      return node.version ? [node.version] : [];
    case "call":
      return node.keywords.length > 0 ? [...node.args, ...node.keywords.map(({ value }) => value)] : node.args;
    case "tuple":
      return node.items;
    case "alias":
    case "order":
      return [node.value];
    case "schema":
      return [
        ...node.attributes.map((attribute) => attribute.default),
        ...node.dimensions.flatMap(({ low, high, chunk, overlap }) => [low, high, chunk, overlap]),
      ].filter((part) => part !== undefined);
  }
}

/** Every distinct node of a tree, level by level from the root. */
export function nodesIn(root: Syntax): Syntax[] {
  const nodes = new Set([root]);
  for (const node of nodes) for (const child of childrenOf(node)) nodes.add(child);
  return [...nodes];
}
