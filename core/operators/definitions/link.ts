// Before a statement is bound, its macros are written out, and each call of a user's routine gets its definition.

import {
  type Definition,
  expressionsOf,
  inside,
  mapExpressions,
  type Routine,
  titleOf,
} from "../../language/definition-syntax.ts";
import { childrenOf } from "../../language/nodes.ts";
import { parseDefinition } from "../../language/parse.ts";
import { rewriteTree } from "../../language/rewrite.ts";
import { failTooDeep } from "../../language/size.ts";
import type { CallSyntax, Syntax } from "../../language/syntax.ts";
import { fail } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import { expandMacros } from "../macros/expand.ts";
import type { Template } from "../macros/macro.ts";
import { isFreeName, type Namespace } from "./names.ts";

export async function linkStatement(statement: Syntax, context: Namespace): Promise<Syntax> {
  const definitions = await definitionsBehind([statement], context);
  if (definitions.size === 0) return expandMacros(statement, context.macros);
  return new Linker(definitions, context).link(statement);
}

/** A routine that is yet to be stored, with the definitions that it calls. */
export async function linkRoutine(routine: Routine, context: Namespace): Promise<Routine> {
  return new Linker(await definitionsBehind(expressionsOf(routine), context, routine), context).linked(routine);
}

/** Those that the trees call, and those that these call. Each is read once, so the statement sees one text of it. */
async function definitionsBehind(roots: readonly Syntax[], context: Namespace, given?: Definition) {
  const found = new Map(given ? [[given.name, given]] : []);
  const asked = new Set(found.keys());
  for (let trees = roots; trees.length > 0; ) {
    const names = [...new Set(callsIn(trees).map(({ name }) => name))].filter(
      (name) => !asked.has(name) && isFreeName(name, context),
    );
    for (const name of names) asked.add(name);
    if (asked.size > LIMITS.definitionsUsed) {
      fail("limit", `A statement can call ${LIMITS.definitionsUsed} names that are not built in`, roots[0].span);
    }
    const stored = await Promise.all(names.map((name) => context.catalog.definition(name)));
    const parsed = stored.flatMap((each) => (each ? parseDefinition(each.text, each.language) : []));
    for (const definition of parsed) found.set(definition.name, definition);
    trees = parsed.flatMap(expressionsOf);
  }
  return found;
}

/** Also those in the bodies of the routines that are linked to them. */
export function callsIn(roots: readonly Syntax[]): CallSyntax[] {
  const nodes = new Set(roots);
  for (const node of nodes) for (const part of partsOf(node)) nodes.add(part);
  return [...nodes].filter((node) => node.kind === "call");
}

export function usesJavaScript(linked: Syntax): boolean {
  return callsIn([linked]).some(({ definition }) => definition?.kind !== "macro" && definition?.body.form === "script");
}

/** What a CREATE defines is no part of it, and is linked by itself. */
function partsOf(node: Syntax): readonly Syntax[] {
  const routine = node.kind === "call" && node.name === node.definition?.name && node.definition;
  return routine ? [...childrenOf(node), ...expressionsOf(routine)] : childrenOf(node);
}

interface Extent {
  readonly nodes: number;
  readonly depth: number;
}

class Linker {
  private readonly definitions: ReadonlyMap<string, Definition>;
  private readonly macros: Map<string, Template>;
  private readonly routines = new Map<string, Routine>();
  private readonly extents = new Map<Syntax, Extent>();
  private readonly underWay: string[] = [];

  constructor(definitions: ReadonlyMap<string, Definition>, { macros }: Namespace) {
    this.definitions = definitions;
    this.macros = new Map(macros);
    for (const [name, definition] of definitions) if (definition.kind === "macro") this.macros.set(name, definition);
  }

  link(root: Syntax): Syntax {
    const tree = rewriteTree(expandMacros(root, this.macros), (node) =>
      node.kind === "call" ? this.bound(node) : node,
    );
    const { nodes, depth } = this.extentOf(tree);
    if (depth > LIMITS.nesting) failTooDeep(root.span);
    if (nodes <= LIMITS.expandedNodes) return tree;
    return fail(
      "limit",
      `With its definitions written out, this has more than ${LIMITS.expandedNodes} parts`,
      root.span,
    );
  }

  linked(routine: Routine): Routine {
    this.underWay.push(routine.name);
    const result = mapExpressions(routine, (expression) => this.link(expression));
    this.underWay.pop();
    this.routines.set(routine.name, result);
    return result;
  }

  private bound(call: CallSyntax): CallSyntax {
    const { name, span } = call;
    const routine = this.definitions.get(name);
    if (!routine || routine.kind === "macro") return call;
    if (this.underWay.includes(name)) fail("argument", `${name} cannot call itself; only JavaScript can recurse`, span);
    if (this.underWay.length === LIMITS.macroNesting) {
      fail("limit", `Definitions may call one another ${LIMITS.macroNesting} levels deep`, span);
    }
    return {
      ...call,
      definition: this.routines.get(name) ?? inside(titleOf(routine), span, () => this.linked(routine)),
    };
  }

  /** With each routine's body counted at each of its calls, as the type checker will meet them. */
  private extentOf(node: Syntax): Extent {
    const known = this.extents.get(node);
    if (known) return known;
    let nodes = 1;
    let depth = 1;
    for (const part of partsOf(node)) {
      const extent = this.extentOf(part);
      nodes += extent.nodes;
      depth = Math.max(depth, 1 + extent.depth);
    }
    this.extents.set(node, { nodes, depth });
    return { nodes, depth };
  }
}
