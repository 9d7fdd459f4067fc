// The files in which a user keeps settings and histories.

import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { fail } from "../../core/model/errors.ts";
import { codeOf } from "../disk.ts";
import { explained } from "../system-errors.ts";

export function configurationPath(program: "hyperslab" | "scidb", name: string): string {
  return join(process.env.XDG_CONFIG_HOME || join(homedir(), ".config"), program, name);
}

export async function readText(path: string, { isOptional }: { isOptional: boolean }): Promise<string | undefined> {
  try {
    return new TextDecoder().decode(await readFile(path));
  } catch (error) {
    if (isOptional && ["ENOENT", "ENOTDIR"].includes(codeOf(error) ?? "")) return undefined;
    throw explained(error, `read '${path}'`);
  }
}

/** The parser's own message would quote the text, which may be a password. */
export function fieldsIn(text: string, path: string): Map<string, unknown> {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    fail("file", `'${path}' is not valid JSON`);
  }
  const isObject = typeof parsed === "object" && parsed !== null && !Array.isArray(parsed);
  return isObject ? new Map(Object.entries(parsed as object)) : fail("file", `'${path}' must hold a JSON object`);
}
