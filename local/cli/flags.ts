import { type ParseArgsConfig, parseArgs } from "node:util";
import { fail } from "../../core/model/errors.ts";
import { didYouMean } from "../../core/model/suggest.ts";
import type { DatabaseOptions } from "../database.ts";

type Flags = NonNullable<ParseArgsConfig["options"]>;

export const DEFAULT_FOLDER = ".hyperslab";

/** The flags of every command that opens a database. */
export const DATABASE_FLAGS = {
  db: { type: "string" },
  threads: { type: "string" },
  "cache-mb": { type: "string" },
  "max-cells": { type: "string" },
  "max-dollars": { type: "string" },
} as const;

export function parseFlags<T extends Flags>(args: string[], options: T) {
  const known = Object.keys(options).map((name) => `--${name}`);
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind !== "option" || Object.hasOwn(options, token.name)) continue;
    fail("argument", `Unknown option '${token.rawName}'${didYouMean(token.rawName, known)}`);
  }
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    return fail("argument", error instanceof Error ? error.message : String(error));
  }
}

export function wholeNumber(flag: string, text: string | undefined, least: number, most?: number): number | undefined {
  if (text === undefined) return undefined;
  const value = text.trim() === "" ? Number.NaN : Number(text);
  if (Number.isInteger(value) && value >= least && value <= (most ?? value)) return value;
  return fail("argument", `--${flag} takes a whole number from ${least}${most ? ` to ${most}` : ""}, not '${text}'`);
}

export function databaseOf(values: { [Flag in keyof typeof DATABASE_FLAGS]?: string }): [string, DatabaseOptions] {
  if (values.db === "") fail("argument", "--db takes a folder, not an empty string");
  const cacheMegabytes = wholeNumber("cache-mb", values["cache-mb"], 0);
  const maxQueryCells = wholeNumber("max-cells", values["max-cells"], 1);
  const maxQueryDollars = values["max-dollars"] === undefined ? undefined : Number(values["max-dollars"]);
  if (maxQueryDollars !== undefined && !(maxQueryDollars > 0)) {
    fail("argument", `--max-dollars takes a number above 0, not '${values["max-dollars"]}'`);
  }
  const options = {
    threads: wholeNumber("threads", values.threads, 1, 1024),
    ...(cacheMegabytes !== undefined && { cacheBytes: cacheMegabytes * 2 ** 20 }),
    ...(maxQueryCells !== undefined && { maxQueryCells }),
    ...(maxQueryDollars !== undefined && { maxQueryDollars }),
  };
  return [values.db ?? DEFAULT_FOLDER, options];
}

export function tokenOf(values: { token?: string }): string | undefined {
  if (values.token === "") fail("argument", "--token takes a token, not an empty string");
  return values.token ?? (process.env.HYPERSLAB_TOKEN || undefined);
}
