// Which database a command is for: a folder, a server, or a named connection to either.

import { fail } from "../../core/model/errors.ts";
import type { Target } from "../terminal/link.ts";
import { DATABASE_FLAGS, databaseOf, tokenOf } from "./flags.ts";

export const TARGET_FLAGS = {
  db: DATABASE_FLAGS.db,
  url: { type: "string" },
  token: { type: "string" },
  connection: { type: "string", short: "c" },
} as const;

export type TargetValues = { readonly [Flag in keyof (typeof TARGET_FLAGS & typeof DATABASE_FLAGS)]?: string };

/** $HYPERSLAB_CONNECTION counts only if no flag says where the database is. */
export function connectionNameOf({ connection, db, url }: TargetValues): string | undefined {
  return connection ?? ((db ?? url) === undefined ? process.env.HYPERSLAB_CONNECTION || undefined : undefined);
}

export async function targetOf(values: TargetValues): Promise<Target> {
  // A connection's token must reach no server but its own.
  const other = (["db", "url"] as const).find((flag) => values[flag] !== undefined);
  if (values.connection !== undefined && other) fail("argument", `--${other} and --connection cannot be used together`);
  const name = connectionNameOf(values);
  const saved = name === undefined ? undefined : await (await import("./saved-connections.ts")).connectionNamed(name);
  const all = { ...saved, ...values };
  if (all.url === undefined) return { database: databaseOf(all) };
  const localFlag = Object.keys(DATABASE_FLAGS).find((flag) => flag in all);
  if (localFlag)
    fail("argument", `--${localFlag} and ${saved ? "a server's connection" : "--url"} cannot be used together`);
  return { server: { url: all.url, token: tokenOf(all) } };
}
