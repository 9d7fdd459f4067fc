import { checkQueryRequest } from "../../../core/http/query-request.ts";
import type { Language } from "../../../core/language/syntax.ts";
import { fail } from "../../../core/model/errors.ts";
import { didYouMean } from "../../../core/model/suggest.ts";

export interface Settings {
  language: Language;
  /** `ALIGNED`, or any format of `query`. */
  format: string;
  precision: number;
  /** How many of them a table shows. */
  rows: number;
}

export const ALIGNED = "aligned";

export const COMMANDS_HELP = `A statement ends with a semicolon. Tab completes, Ctrl-C cancels, and Ctrl-D leaves.

  list();                  the arrays; show(A) gives a schema, and list('operators') what can be done
  heatmap QUERY;           draws two dimensions; heatmap:log,max=9 takes options
  help NAME                describes an operator, a function or an aggregate
  set                      shows the settings
  set language afl|aql     a SELECT is understood in either
  set format FORMAT        aligned, or dcsv, csv, jsonl, heatmap, ...
  set precision N          significant digits
  set rows N               how many rows a table shows
  quit
`;

export function defaultSettings(given: Partial<Record<"language" | "format" | "precision", string>>): Settings {
  const settings: Settings = {
    language: "afl",
    format: process.stdout.isTTY ? ALIGNED : "dcsv",
    precision: 6,
    rows: 40,
  };
  for (const name of ["language", "format", "precision"] as const)
    if (given[name] !== undefined) change(settings, name, given[name]);
  return settings;
}

export function change(settings: Settings, name: string, value: string): void {
  const names = Object.keys(settings);
  if (!names.includes(name))
    fail("argument", `There is no setting '${name}'${didYouMean(name, names) || `. There are ${names.join(", ")}`}`);
  if (value === "") fail("argument", `Give a value: set ${name} VALUE`);
  if (name === "rows")
    settings.rows = /^[1-9]\d{0,5}$/.test(value)
      ? Number(value)
      : fail("argument", "rows takes a whole number from 1 to 999999");
  else {
    const changed = { [name]: name === "precision" ? Number(value) : value };
    checkQueryRequest({ query: "", ...changed });
    Object.assign(settings, changed);
  }
}

export function describeSettings(settings: Settings): string {
  return Object.entries(settings)
    .map(([name, value]) => `${name.padEnd(11)}${value}\n`)
    .join("");
}
