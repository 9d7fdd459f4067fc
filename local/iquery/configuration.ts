// SciDB's files of a user's preferences: iquery.conf, iquery.auth and iquery.history.

import { fail } from "../../core/model/errors.ts";
import { configurationPath, fieldsIn, readText } from "../terminal/preferences.ts";

type Flags = Readonly<Record<string, { readonly type: "string" | "boolean" }>>;
type ValuesOf<F extends Flags> = { [Name in keyof F]?: F[Name]["type"] extends "boolean" ? boolean : string };

const PASSWORD = "user-password";
const INI_SECTION = /^\s*\[security_password\]\s*$((?:\n(?!\s*\[).*)*)/m;
const INI_PASSWORD = new RegExp(`^\\s*${PASSWORD}\\s*[=:](.*)$`, "m");

/** Its keys are the long names of flags. Others are ignored, since SciDB's iquery may share the file. */
export async function readConfiguration<F extends Flags>(flags: F): Promise<ValuesOf<F>> {
  const path = configurationPath("scidb", "iquery.conf");
  const text = await readText(path, { isOptional: true });
  const entries = [...(text?.trim() ? fieldsIn(text, path) : [])].filter(([name]) => Object.hasOwn(flags, name));
  const checked = entries.map(([name, value]) => {
    const { type } = flags[name];
    const given = typeof value === "number" ? String(value) : value;
    return typeof given === type ? [name, given] : fail("file", `In '${path}', "${name}" must be a ${type}`);
  });
  return Object.fromEntries(checked);
}

/** The password in the authentication file. The user's name there does not matter, since a token has its own. */
export async function readToken(authFile: string | undefined): Promise<string | undefined> {
  const named = authFile ?? (process.env.SCIDB_CONFIG_USER || undefined);
  const path = named ?? configurationPath("scidb", "iquery.auth");
  const text = await readText(path, { isOptional: named === undefined });
  if (text === undefined) return process.env.HYPERSLAB_TOKEN || undefined;
  const password = text.trimStart().startsWith("{")
    ? fieldsIn(text, path).get(PASSWORD)
    : INI_PASSWORD.exec(INI_SECTION.exec(text.replaceAll("\r", ""))?.[1] ?? "")?.[1].trim();
  if (typeof password === "string" && password !== "") return password;
  return fail("file", `'${path}' has no ${PASSWORD}, either as JSON or under [security_password]`);
}
