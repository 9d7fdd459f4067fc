// Users' functions, aggregates and macros: one small item each, which holds the text that defined it.

import { Buffer } from "node:buffer";
import type { Definition } from "../language/definition-syntax.ts";
import { fail } from "../model/errors.ts";
import { LIMITS } from "../model/limits.ts";
import { compareText } from "../model/types.ts";
import type { Item, Table } from "../ports.ts";
import { type Change, readInline } from "./items.ts";
import { DEFINITIONS_PARTITION, definitionKey } from "./keys.ts";

export type StoredDefinition = Pick<Definition, "name" | "kind" | "language" | "text">;

export interface FoundDefinition extends StoredDefinition {
  readonly revision: string;
}

export async function findDefinition(table: Table, name: string): Promise<FoundDefinition | undefined> {
  const item = await table.get(definitionKey(name));
  return item && definitionIn(item);
}

/** In the order of their names. */
export async function listDefinitions(table: Table): Promise<FoundDefinition[]> {
  const items = await table.query(DEFINITIONS_PARTITION, "");
  return items.map(definitionIn).sort((a, b) => compareText(a.name, b.name));
}

export function definitionIn(item: Item): FoundDefinition {
  return { ...readInline<StoredDefinition>(item), revision: item.revision };
}

/** It holds only if the name still has what it had `before`. */
export function defining({ name, kind, language, text }: StoredDefinition, before?: FoundDefinition): Change {
  const bytes = Buffer.byteLength(text);
  if (bytes > LIMITS.definitionBytes) {
    fail("limit", `The definition is ${bytes} bytes long, and the limit is ${LIMITS.definitionBytes}`);
  }
  return { ...definitionKey(name), expect: before?.revision ?? null, action: { body: { name, kind, language, text } } };
}

export function dropping({ name, revision }: FoundDefinition): Change {
  return { ...definitionKey(name), expect: revision, action: "delete" };
}
