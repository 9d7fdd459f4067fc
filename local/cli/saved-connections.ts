// The file of named connections. It may hold tokens, so it is for its owner alone.

import { mkdir, realpath, rename, stat, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { fail } from "../../core/model/errors.ts";
import { didYouMean } from "../../core/model/suggest.ts";
import { explained } from "../system-errors.ts";
import { configurationPath, fieldsIn, readText } from "../terminal/preferences.ts";

/** It has `db` or `url`. */
export interface SavedConnection {
  readonly db?: string;
  readonly url?: string;
  readonly token?: string;
}

const SHAPES = ["db", "url", "token,url"];
const OTHERS_RIGHTS = 0o077;

const filePath = (): string => configurationPath("hyperslab", "connections.json");

export async function readConnections(): Promise<Map<string, SavedConnection>> {
  const path = filePath();
  const text = await readText(path, { isOptional: true });
  const entries = [...(text?.trim() ? fieldsIn(text, path) : [])].map(([name, value]): [string, SavedConnection] => {
    const fields = Object.entries(value ?? {});
    const isValid =
      SHAPES.includes(`${fields.map(([key]) => key).sort()}`) &&
      fields.every(([, own]) => typeof own === "string" && own !== "");
    if (isValid) return [name, value as SavedConnection];
    return fail("file", `In '${path}', "${name}" must have a "db", or a "url" and perhaps a "token", as strings`);
  });
  return new Map(entries);
}

export function lookUp(name: string, connections: ReadonlyMap<string, SavedConnection>): SavedConnection {
  const hint = () => didYouMean(name, connections.keys()) || ". 'hyperslab connection add' makes one";
  return connections.get(name) ?? fail("not-found", `There is no connection '${name}'${hint()}`);
}

export async function connectionNamed(name: string): Promise<SavedConnection> {
  const connection = lookUp(name, await readConnections());
  const path = filePath();
  if (connection.token && process.platform !== "win32" && (await stat(path)).mode & OTHERS_RIGHTS) {
    fail("file", `'${path}' holds a token, but is open to other users. Close it with chmod 600`);
  }
  return connection.db === undefined ? connection : { db: resolve(dirname(path), connection.db) };
}

/** The new file is private from its first byte, and replaces the old one whole. */
export async function writeConnections(connections: ReadonlyMap<string, SavedConnection>): Promise<void> {
  const path = await realpath(filePath()).catch(filePath);
  const draft = `${path}.${process.pid}`;
  try {
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    await writeFile(draft, `${JSON.stringify(Object.fromEntries(connections), null, 2)}\n`, {
      mode: 0o600,
      flag: "wx",
    });
    await rename(draft, path);
  } catch (error) {
    throw explained(error, `write '${path}'`);
  }
}
