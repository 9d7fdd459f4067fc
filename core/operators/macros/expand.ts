import { parseExpression } from "../../language/parse.ts";
import { rewriteTree } from "../../language/rewrite.ts";
import { exceeds } from "../../language/size.ts";
import type { CallSyntax, Syntax } from "../../language/syntax.ts";
import { fail, type Span } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import { type Template, usageOf } from "./macro.ts";
import { substitute, type Use } from "./substitute.ts";

/** The tree with each call of a macro replaced by the macro's body. Errors in a body point at the call. */
export function expandMacros(root: Syntax, macros: ReadonlyMap<string, Template>): Syntax {
  const bodies = new Map<Template, Syntax>();
  let uses = 0;
  let nodesMade = 0;

  // Arguments are expanded before they go into a body, and are never looked at again: nothing can capture their names.
  const expand = (node: Syntax, depth: number): Syntax => {
    const macro = node.kind === "call" && macros.get(node.name);
    if (!macro) return node;
    if (depth === LIMITS.macroNesting) {
      fail("limit", `Macros may call one another ${LIMITS.macroNesting} levels deep; does one call itself?`, node.span);
    }
    const use: Use = { macro, bindings: bindingsOf(macro, node), span: node.span, site: node.site, serial: ++uses };
    const body = bodies.get(macro) ?? (typeof macro.body === "string" ? parseExpression(macro.body) : macro.body);
    bodies.set(macro, body);
    return rewriteTree(body, (part) => {
      if (++nodesMade > LIMITS.expandedNodes) failTooLarge(node.span);
      return expand(substitute(part, use), depth + 1);
    });
  };

  const expanded = rewriteTree(root, (node) => expand(node, 0));
  // An argument that a body uses twice is shared, but whoever walks the tree meets it twice.
  if (uses > 0 && exceeds(expanded, LIMITS.expandedNodes)) failTooLarge(root.span);
  return expanded;
}

function bindingsOf(macro: Template, { args, keywords, span }: CallSyntax): Map<string, Syntax> {
  const { name, parameters } = macro;
  const refuse = (problem: string, place: Span): never =>
    fail("argument", `${name} ${problem}. Usage: ${usageOf(macro)}`, place);
  if (keywords.length > 0) refuse("takes no named arguments", keywords[0].span);
  if (args.length > parameters.length) refuse("has too many arguments", args[parameters.length].span);
  if (args.length < parameters.length) refuse(`is missing an argument: ${parameters[args.length]}`, span);
  return new Map(parameters.map((parameter, index) => [parameter, args[index]]));
}

function failTooLarge(span: Span): never {
  fail("limit", `With its macros written out, the statement has more than ${LIMITS.expandedNodes} parts`, span);
}
