import { childrenOf } from "../language/nodes.ts";
import type { CallSyntax, Syntax } from "../language/syntax.ts";
import { OPERATORS } from "./index.ts";
import { expandMacros } from "./macros/expand.ts";
import { MACROS } from "./macros/index.ts";
import { isAqlWrite } from "./roles.ts";

/** Any role may call these, but they are called for what they do, and have no result. */
const COMMANDS = ["cancel", "consume", "load_library", "set_namespace", "unload_library"];

/** Whether a statement only gives cells, so that it can stand inside another, and be run any number of times. */
export function isPure(statement: Syntax): boolean {
  const nodes = new Set([expandMacros(statement, MACROS)]);
  for (const node of nodes) {
    if (node.kind === "call" && hasEffect(node)) return false;
    for (const child of childrenOf(node)) nodes.add(child);
  }
  return true;
}

function hasEffect(call: CallSyntax): boolean {
  const { name, keywords } = call;
  if (name === "import") return keywords.some((keyword) => keyword.name === "into");
  return OPERATORS.get(name)?.role !== undefined || COMMANDS.includes(name) || isAqlWrite(call);
}
