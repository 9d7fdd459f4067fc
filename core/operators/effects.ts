import { nodesIn } from "../language/nodes.ts";
import type { CallSyntax, Syntax } from "../language/syntax.ts";
import type { Context } from "./operator.ts";
import { isAqlWrite } from "./roles.ts";

/** Any role may call these, but they are called for what they do, and have no result. */
const COMMANDS = ["cancel", "consume", "load_library", "set_namespace", "unload_library"];

/** Whether a linked statement only gives cells, so that it can stand inside another, and be run any number of times. */
export function isPure(statement: Syntax, operators: Context["operators"]): boolean {
  return !nodesIn(statement).some((node) => node.kind === "call" && hasEffect(node, operators));
}

function hasEffect(call: CallSyntax, operators: Context["operators"]): boolean {
  const { name, keywords } = call;
  if (name === "import") return keywords.some((keyword) => keyword.name === "into");
  return operators.get(name)?.role !== undefined || COMMANDS.includes(name) || isAqlWrite(call);
}
