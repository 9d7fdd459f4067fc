// Chains of operators grow a tree without making the parser recurse, so a finished tree is measured as well.

import { fail, type Span } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import { childrenOf } from "./nodes.ts";
import type { Syntax } from "./syntax.ts";

/** BETWEEN uses its subject twice, so one inside another doubles the work of whoever walks the tree. */
const NODES_PER_TOKEN = 8;

export function failTooDeep(span: Span): never {
  const hint = "each step of a + b + c is a level, so split a long chain into groups with parentheses";
  fail("limit", `The query is nested more than ${LIMITS.nesting} levels deep; ${hint}`, span);
}

/** Refuses a tree that is too deep to recurse over, or out of all proportion to the tokens it came from. */
export function checkSize(root: Syntax, tokens: number): void {
  if (exceeds(root, tokens * NODES_PER_TOKEN)) {
    fail("limit", "Too many BETWEEN tests are nested inside one another", root.span);
  }
}

/** Whether a walk of the tree meets more than `most` nodes, counting a shared one each time. Fails if it is too deep. */
export function exceeds(root: Syntax, most: number): boolean {
  let met = 0;
  const visit = (node: Syntax, depth: number): boolean => {
    if (depth > LIMITS.nesting) failTooDeep(node.span);
    if (++met > most) return true;
    for (const child of childrenOf(node)) if (visit(child, depth + 1)) return true;
    return false;
  };
  return visit(root, 1);
}
