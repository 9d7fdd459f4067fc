// What `list` and `help` say of users' definitions.

import type { StoredDefinition } from "../../catalog/definitions.ts";
import { signatureOf } from "../../expression/definition.ts";
import { expressionsOf, type MacroDefinition, type Routine } from "../../language/definition-syntax.ts";
import { parseDefinition } from "../../language/parse.ts";
import { HyperslabError, isCallersFault } from "../../model/errors.ts";
import { table } from "../listings.ts";
import type { ArrayValue, Context } from "../operator.ts";
import { VARYING } from "../system/vocabulary.ts";
import { callsIn, linkRoutine } from "./link.ts";
import { resultTypeOf } from "./statements.ts";

/** The `library` of a definition. */
export const USERS = "user";

export function statementOf({ text }: StoredDefinition): string {
  return `CREATE ${text}`;
}

export async function listDefinitions(_args: unknown, { catalog }: Context): Promise<ArrayValue> {
  const rows = (await catalog.definitions()).map((each) => ({ ...each, statement: statementOf(each) }));
  return table("definitions", "No", { name: "string", kind: "string", language: "string", statement: "string" }, rows);
}

export async function definitionsOfKind<Kind extends StoredDefinition["kind"]>(kind: Kind, { catalog }: Context) {
  return (await catalog.definitions())
    .filter((each) => each.kind === kind)
    .map(({ text, language }) => parseDefinition(text, language) as Kind extends "macro" ? MacroDefinition : Routine);
}

/** The result's type is left out if the function calls something that has since been dropped or changed. */
export async function profileOf(
  routine: Routine,
  context: Context,
): Promise<{ profile: string; deterministic: boolean }> {
  const signature = signatureOf(
    routine.name,
    routine.parameters.map(({ type }) => type),
  );
  try {
    const linked = await linkRoutine(routine, context);
    const deterministic = !callsIn(expressionsOf(linked)).some(({ name }) => VARYING.includes(name));
    return { profile: `${resultTypeOf(linked, context)} ${signature}`, deterministic };
  } catch (error) {
    if (error instanceof HyperslabError && isCallersFault(error.kind))
      return { profile: signature, deterministic: true };
    throw error;
  }
}
