// Copies a database's functions, aggregates and macros. They are small, so all go in one message.

import { defining, findDefinition, type StoredDefinition } from "../../catalog/definitions.ts";
import { prepareWrites } from "../../catalog/items.ts";
import { parseDefinition } from "../../language/parse.ts";
import { fail, HyperslabError } from "../../model/errors.ts";
import { randomId } from "../../storage/stored-object.ts";
import type { RunContext } from "../run-context.ts";
import type { CopyRequest } from "./copy.ts";
import { Link } from "./link.ts";
import { parsing, refuse } from "./validation.ts";

/** Gives how many the source has. */
export async function copyDefinitions({ from, to, signal }: Pick<CopyRequest, "from" | "to" | "signal">) {
  const definitions = await Link.during(from, signal, (source) =>
    source.describe<StoredDefinition[]>({ definitions: true }),
  );
  await Link.during(to, signal, (destination) => destination.send({ kind: "definitions", definitions }));
  return definitions.length;
}

/** One that is there already, word for word, stays. One that differs stops the copy before anything is written. */
export async function receiveDefinitions(
  { table, objects }: RunContext,
  sent: readonly StoredDefinition[],
): Promise<void> {
  const isThere = async ({ name, text }: StoredDefinition): Promise<boolean> => {
    const found = await findDefinition(table, name);
    if (found && found.text !== text) fail("conflict", `The destination has another ${found.kind} named '${name}'`);
    return found !== undefined;
  };
  const absent = [];
  for (const definition of parsing(() => sent.map(examined))) {
    if (!(await isThere(definition))) absent.push({ definition, change: defining(definition) });
  }
  for (const { definition, change } of absent) {
    const isWritten = await table.transact(await prepareWrites(objects, [change], randomId()));
    if (!isWritten && !(await isThere(definition))) fail("conflict", `Others kept changing '${definition.name}'`);
  }
}

/** The name and the kind are taken from the text. */
function examined({ text, language }: StoredDefinition): StoredDefinition {
  if (typeof text !== "string" || (language !== "afl" && language !== "aql")) refuse("a definition is malformed");
  try {
    return parseDefinition(text, language);
  } catch (error) {
    if (error instanceof HyperslabError) refuse(`a definition is malformed (${error.message})`);
    throw error;
  }
}
