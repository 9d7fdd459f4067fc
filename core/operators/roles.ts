import { readSelect } from "../language/aql-tree.ts";
import { nodesIn } from "../language/nodes.ts";
import type { CallSyntax, Syntax } from "../language/syntax.ts";
import { demandRole } from "../model/rights.ts";
import { AQL_STATEMENTS } from "./aql/index.ts";
import type { Context } from "./operator.ts";

/** Binding does work of its own, so a statement that would be refused anywhere is refused before that. */
export function checkRoles(statement: Syntax, { query, operators }: Context): void {
  for (const node of nodesIn(statement)) {
    if (node.kind !== "call") continue;
    const role = operators.get(node.name)?.role;
    if (role) demandRole(query.rights, role, `'${node.name}'`, node.span);
    if (isAqlWrite(node)) demandRole(query.rights, "write", "A statement that writes", node.span);
  }
}

export function isAqlWrite(call: CallSyntax): boolean {
  return call.name === "select" ? readSelect(call).into !== undefined : AQL_STATEMENTS.has(call.name);
}
