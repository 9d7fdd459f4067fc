// What a user may say about a table, where inference should not decide.

import { fail } from "../../model/errors.ts";
import { didYouMean } from "../../model/suggest.ts";
import { isType, TYPES, type Type } from "../../model/types.ts";
import type { ImportOptions } from "../importing/importer.ts";
import { listed } from "../importing/listing.ts";

export type DecimalMark = "." | ",";
export type DateOrder = "dmy" | "mdy";

/** Columns are known by their headers or by their names as attributes. */
export interface TableOptions {
  readonly columns?: readonly string[];
  readonly types: ReadonlyMap<string, Type>;
  /** The types of the array that the table goes into. Unlike `types`, these need not all be in the file. */
  readonly expected: ReadonlyMap<string, Type>;
  /** For a file without a header. */
  readonly names?: readonly string[];
  /** Whether a row or a file may lack columns. */
  readonly ragged: boolean;
  readonly subseconds?: boolean;
  readonly encoding?: string;
  readonly delimiter?: string;
  /** Empty for none. */
  readonly quote?: string;
  readonly escapes?: boolean;
  readonly header?: boolean;
  readonly skip?: number;
  readonly footer?: number;
  readonly nulls?: readonly string[];
  readonly decimal?: DecimalMark;
  readonly dates?: DateOrder;
}

export const DELIMITERS = new Map([
  ["tab", "\t"],
  ["semicolon", ";"],
  ["pipe", "|"],
  ["comma", ","],
  ["space", " "],
]);

export function tableOptionsOf(given: ImportOptions): TableOptions {
  const text = (name: string): string | undefined => (given[name] === undefined ? undefined : String(given[name]));
  const flag = (name: string): boolean | undefined => (given[name] === undefined ? undefined : given[name] === true);
  const list = (name: string): string[] | undefined => (name in given ? listIn(text(name)) : undefined);
  const count = (name: string): number | undefined => {
    if (Number(given[name]) < 0) fail("argument", `Expected a number of lines for the option ${name}`);
    return given[name] === undefined ? undefined : Number(given[name]);
  };
  const oneOf = <T extends string>(name: string, choices: readonly T[]): T | undefined => {
    const choice = choices.find((known) => known === given[name]);
    if (choice !== undefined || given[name] === undefined) return choice;
    const expected = choices.map((known) => (known === "'" ? `"'"` : `'${known}'`)).join(" or ");
    return fail("argument", `Expected ${expected} for the option ${name}, found '${given[name]}'`);
  };
  if (list("columns")?.length === 0) fail("argument", "Expected a column or more for the option columns");
  return {
    columns: list("columns"),
    types: new Map(list("types")?.map(typedName)),
    expected: new Map(),
    names: list("names"),
    ragged: flag("ragged") ?? false,
    subseconds: flag("subseconds"),
    encoding: encodingNamed(text("encoding")),
    delimiter: delimiterNamed(text("delimiter")),
    quote: oneOf("quote", ['"', "'", ""]),
    escapes: flag("escapes"),
    header: flag("header"),
    skip: count("skip"),
    footer: count("footer"),
    nulls: list("nulls"),
    decimal: oneOf("decimal", [".", ","]),
    dates: oneOf("dates", ["dmy", "mdy"]),
  };
}

export function listIn(text: string | undefined): string[] | undefined {
  return text?.split(",").flatMap((item) => item.trim().normalize() || []);
}

function typedName(entry: string): [string, Type] {
  const colon = entry.lastIndexOf(":");
  if (colon < 1) fail("argument", `Expected entries such as 'zip:string' for the option types, found '${entry}'`);
  const type = entry.slice(colon + 1).trim();
  if (!isType(type)) fail("type", `Unknown type '${type}'${didYouMean(type, TYPES)}`);
  return [entry.slice(0, colon).trim(), type];
}

function delimiterNamed(text: string | undefined): string | undefined {
  if (text === undefined || /^[\t -~]$(?<!["\w])/.test(text)) return text;
  return (
    DELIMITERS.get(text === "\\t" ? "tab" : text) ??
    fail("argument", `Expected a punctuation mark, 'tab' or 'space' for the option delimiter, found '${text}'`)
  );
}

const CODE_PAGES = new Map([
  ["cp932", "shift_jis"],
  ["cp936", "gbk"],
  ["cp949", "euc-kr"],
  ["cp950", "big5"],
  ["latin-1", "latin1"],
  ["utf16", "utf-16"],
]);

function encodingNamed(label: string | undefined): string | undefined {
  try {
    return label === undefined ? undefined : new TextDecoder(CODE_PAGES.get(label.toLowerCase()) ?? label).encoding;
  } catch {
    return fail("argument", `Unknown encoding '${label}'. Try a name such as utf-8, windows-1252 or shift_jis`);
  }
}

export interface Titled {
  /** As the file spells it. Empty if it has none. */
  readonly header: string;
  readonly name: string;
}

export const isCalled = ({ header, name }: Titled, text: string): boolean => text === name || text === header;

/** Whether to read a column, and as what type if that is not left to the file. */
export function wishFor(column: Titled, options: TableOptions): { isPicked: boolean; type?: Type } {
  const { columns, types, expected } = options;
  const { header, name } = column;
  return {
    isPicked: columns?.some((text) => isCalled(column, text)) ?? true,
    type: types.get(name) ?? types.get(header) ?? expected.get(name) ?? expected.get(name.toLowerCase()),
  };
}

export function columnCalled<T extends Titled>(text: string, columns: readonly T[]): T {
  const found = columns.find(({ name }) => name === text) ?? columns.find(({ header }) => header === text);
  if (found) return found;
  const names = columns.map(({ name }) => name);
  return fail("name", `The table has no column '${text}'${didYouMean(text, names) || `. It has ${listed(names)}`}`);
}

export function checkWishes(columns: readonly Titled[], options: TableOptions): void {
  for (const text of [...(options.columns ?? []), ...options.types.keys()]) columnCalled(text, columns);
}

/** The files of one table have the same columns, in any order, unless they may be ragged. */
export function checkSameColumns(
  files: readonly { readonly path: string; readonly names: readonly string[] }[],
  { ragged }: TableOptions,
): void {
  const [first, ...others] = files;
  for (const [one, other] of others.flatMap((file) => [
    [first, file],
    [file, first],
  ])) {
    const known = new Set(other.names);
    const extra = ragged ? undefined : one.names.find((name) => !known.has(name));
    if (extra === undefined) continue;
    const cure = "Set the option ragged to make missing columns null, or pick some with the option columns";
    fail("schema", `'${one.path}' has the column ${extra}, and '${other.path}' does not. ${cure}`);
  }
}
