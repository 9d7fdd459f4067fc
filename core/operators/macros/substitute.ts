import { nodeAt } from "../../language/rewrite.ts";
import type { NameSyntax, Syntax } from "../../language/syntax.ts";
import { fail, type Span } from "../../model/errors.ts";
import type { Template } from "./macro.ts";

/** One call of a macro. */
export interface Use {
  readonly macro: Template;
  /** The argument for each parameter. */
  readonly bindings: ReadonlyMap<string, Syntax>;
  readonly span: Span;
  readonly site?: number;
  /** Tells its private names from those of the statement's other calls. */
  readonly serial: number;
}

/** What one node of a macro's body, whose children are already done, becomes at the place of the call. */
export function substitute(written: Syntax, use: Use): Syntax {
  const node = nodeAt(written, use);
  const renamed = <T extends { name: string }>(field: T): T => ({ ...field, name: nameFor(field.name, use) });
  switch (node.kind) {
    case "name":
      return substituteName(node, use);
    case "alias":
      return { ...node, alias: nameFor(node.alias, use) };
    case "star":
      return { ...node, qualifier: node.qualifier && nameFor(node.qualifier, use) };
    case "schema":
      return { ...node, attributes: node.attributes.map(renamed), dimensions: node.dimensions.map(renamed) };
    default:
      return node;
  }
}

function substituteName(node: NameSyntax, use: Use): Syntax {
  const { name, qualifier, version } = node;
  const argument = use.bindings.get(name);
  if (argument && qualifier === undefined && !version) return argument;
  return { ...node, name: nameFor(name, use), qualifier: qualifier && nameFor(qualifier, use) };
}

/** For the places where only a name can stand. */
function nameFor(name: string, { macro, bindings, serial }: Use): string {
  const argument = bindings.get(name);
  if (!argument) return name.startsWith("_") ? `${name} of ${macro.name} ${serial}` : name;
  if (argument.kind === "name" && argument.qualifier === undefined && !argument.version) return argument.name;
  return fail("argument", `${macro.name} needs a plain name for its parameter '${name}'`, argument.span);
}
