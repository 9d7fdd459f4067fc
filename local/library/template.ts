// Queries with values in them. A value becomes one literal, and can never be read as anything else.

import { tokenize, UnclosedError } from "../../core/language/lexer.ts";
import { inDoubleQuotes, quoteString } from "../../core/language/print.ts";
import type { Language } from "../../core/language/syntax.ts";
import { fail } from "../../core/model/errors.ts";
import { integerRange } from "../../core/model/types.ts";

/** What `afl`, `aql` and `name` make. One can stand inside another. */
export class Query {
  readonly text: string;
  readonly language?: Language;

  constructor(text: string, language?: Language) {
    this.text = text;
    this.language = language;
  }
}

/** A list stands for its items with commas between them. */
export type Bindable = string | number | bigint | boolean | null | Date | Query | readonly Bindable[];

export function afl(pieces: TemplateStringsArray, ...values: Bindable[]): Query {
  return new Query(fill(pieces.raw, values), "afl");
}

export function aql(pieces: TemplateStringsArray, ...values: Bindable[]): Query {
  return new Query(fill(pieces.raw, values), "aql");
}

/** The name of an array, an attribute or a dimension. It is always quoted, so that it is never a keyword. */
export function name(text: string): Query {
  return new Query(inDoubleQuotes(text));
}

function fill(pieces: readonly string[], values: readonly Bindable[]): string {
  for (const piece of pieces.slice(0, -1)) {
    if (!endsBetweenTokens(piece)) fail("argument", "A value cannot stand inside quotes or a comment");
  }
  // The spaces keep a value from joining its neighbours, as in `a -${-1}`.
  return pieces.reduce((text, piece, index) => `${text} ${literalOf(values[index - 1])} ${piece}`);
}

function endsBetweenTokens(piece: string): boolean {
  try {
    return tokenize(`${piece} 0`).at(-2)?.start === piece.length + 1;
  } catch (error) {
    if (error instanceof UnclosedError) return false;
    throw error;
  }
}

function literalOf(value: Bindable): string {
  if (typeof value === "string") return quoteString(value);
  if (typeof value === "number") return numberLiteral(value);
  if (typeof value === "bigint") return integerLiteral(value);
  if (typeof value === "boolean" || value === null) return String(value);
  if (value instanceof Date) return timeLiteral(value);
  if (value instanceof Query) return fragmentOf(value);
  if (Array.isArray(value)) return value.map(literalOf).join(", ");
  return fail("argument", `A query cannot take a value of the type ${typeof value}`);
}

/** A quote that it left open would take in the values after it, and a line comment the rest of the line. */
function fragmentOf({ text }: Query): string {
  const closed = [text, `${text}\n`].find(endsBetweenTokens);
  return closed ?? fail("argument", "A query that stands in another cannot end inside quotes or a comment");
}

function numberLiteral(value: number): string {
  if (Number.isNaN(value)) return "nan";
  if (!Number.isFinite(value)) return value > 0 ? "inf" : "-inf";
  if (Object.is(value, -0)) return "-0.0";
  return Number.isSafeInteger(value) ? String(value) : value.toExponential();
}

function integerLiteral(value: bigint): string {
  const { min, max } = integerRange("int64");
  if (value < min || value > integerRange("uint64").max) fail("argument", `${value} does not fit in 64 bits`);
  return value > max ? `uint64('${value}')` : String(value);
}

function timeLiteral(value: Date): string {
  if (Number.isNaN(value.getTime())) fail("argument", "A query cannot take an invalid Date");
  const text = value.toISOString();
  if (value.getUTCMilliseconds() !== 0) fail("argument", `A datetime holds whole seconds, unlike ${text}`);
  return `datetime('${text.slice(0, -".000Z".length).replace("T", " ")}')`;
}
