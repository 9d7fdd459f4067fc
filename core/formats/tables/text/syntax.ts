// Telling the separator and the quotes of a CSV file from its first lines.

import type { Buffer } from "node:buffer";
import { NEVER_IN_UTF_8 } from "../../ascii.ts";
import { DIALECTS } from "../../delimited/dialect.ts";
import { afterLineEnd, FieldReader, isLineEnd } from "../../delimited/fields.ts";
import { CUT_SHORT } from "../../reading/windows.ts";
import { DELIMITERS, type TableOptions } from "../options.ts";
import { type Kind, kindOf } from "./kinds.ts";

export interface Syntax {
  /** Empty if each line is one value. */
  readonly delimiter: string;
  readonly quote: string;
  /** Whether backslashes take the place of quotes, as in the format `tsv`. */
  readonly escapes: boolean;
}

export interface Cell {
  readonly text: string;
  readonly kind: Kind;
  readonly quoting: "none" | "proper" | "broken";
}

/** A record at the head or the foot of a file, where few enough are looked at to afford strings. */
export interface Line {
  readonly cells: readonly Cell[];
  /** The cells that are not blank. */
  readonly filled: readonly Cell[];
  readonly start: number;
  readonly end: number;
  /** How many line ends come before `end`. */
  readonly lineEnds: number;
}

const MOST_LINES = 1000;
const MOST_CELLS = 50_000;
const LEAST_LINES = 4;

export const delimiterByte = ({ delimiter }: Syntax): number => delimiter.charCodeAt(0) || NEVER_IN_UTF_8;

export function fieldReaderFor(syntax: Syntax): FieldReader {
  const dialect = { ...DIALECTS[syntax.escapes ? "tsv" : "csv"], delimiter: delimiterByte(syntax) };
  return new FieldReader(dialect, { single: syntax.quote === "'", double: syntax.quote === '"' });
}

/** The first whole records of `bytes`, which end in a line end. */
export function linesOf(bytes: Buffer, syntax: Syntax): Line[] {
  const field = fieldReaderFor(syntax);
  const lines: Line[] = [];
  let at = 0;
  let lineEnds = 0;
  let cellsLeft = MOST_CELLS;
  while (at < bytes.length && lines.length < (cellsLeft > 0 ? MOST_LINES : LEAST_LINES)) {
    const start = at;
    const cells: Cell[] = [];
    let end = start - 1;
    do {
      end = field.read(bytes, end + 1);
      if (end === CUT_SHORT) return lines;
      lineEnds += field.lineEnds;
      if (cells.length < MOST_CELLS) cells.push(cellOf(field));
    } while (!isLineEnd(bytes[end]));
    at = afterLineEnd(bytes, end);
    if (syntax.delimiter === " " && cells.length > 1 && cells.at(-1)?.text === "") cells.pop();
    lines.push({ cells, filled: cells.filter(({ text }) => text !== ""), start, end: at, lineEnds: ++lineEnds });
    cellsLeft -= cells.length;
  }
  return lines;
}

function cellOf({ text: bytes, start, end, isLiteral, hasTrailer }: FieldReader): Cell {
  const text = bytes.toString("utf8", start, end).trim();
  return { text, kind: kindOf(text), quoting: hasTrailer ? "broken" : isLiteral ? "proper" : "none" };
}

export const isComment = ({ cells }: Line): boolean =>
  cells[0].quoting === "none" && /^(#|\/\/|```)/.test(cells[0].text);

/** The commonest value; of several, the one that came first. */
export function commonest<T>(values: readonly T[]): T | undefined {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

export function syntaxOf(head: Buffer, options: TableOptions): Syntax {
  const { quote = '"', escapes = false } = options;
  const attempt = (delimiter: string): Syntax => {
    const single = { delimiter, quote: "'", escapes };
    const isSingle = options.quote === undefined && head.includes("'") && usesSingleQuotes(linesOf(head, single));
    return isSingle ? single : { delimiter, quote, escapes };
  };
  if (options.delimiter !== undefined) return attempt(options.delimiter);
  const whole = { delimiter: "", quote, escapes };
  const values = linesOf(head, whole).flatMap(({ filled }) => filled);
  // Under a header of one word, 1,5 is a number.
  if (/^[^,;|\t]+$/.test(values[0]?.text ?? "") && values.slice(1).every(isWholeValue)) return whole;
  const rated = [...DELIMITERS.values()]
    .filter((delimiter) => head.includes(delimiter))
    .map(attempt)
    .map((syntax) => ({ syntax, rating: ratingOf(linesOf(head, syntax), syntax) }))
    .filter(({ rating }) => rating > 0);
  return rated.sort((a, b) => b.rating - a.rating)[0]?.syntax ?? attempt("");
}

const isWholeValue = ({ kind, quoting }: Cell): boolean => kind !== "text" && quoting !== "broken";

/** As SciDB writes them. They are apostrophes if one is left open, or if a column has text both with and without. */
function usesSingleQuotes(lines: readonly Line[]): boolean {
  const cells = lines.flatMap((line) => line.cells);
  if (!cells.some(({ quoting }) => quoting === "proper")) return false;
  if (cells.some(({ text, quoting }) => quoting === "broken" || (quoting === "none" && text[0] === '"'))) return false;
  if (lines.some(({ cells: own }) => own.length !== lines[0].cells.length && own.length > 1)) return false;
  return !lines.slice(1).some((line) => line.cells.some(({ kind, quoting }) => kind === "text" && quoting === "none"));
}

/** Above 0 if the lines make a table. Most of it is for being even, and the rest for starting early. */
function ratingOf(all: readonly Line[], { delimiter }: Syntax): number {
  const uncommented = all.filter((line) => line.filled.length > 0 && !isComment(line));
  const lines = uncommented.length > 0 ? uncommented : all;
  const widths = lines.map(({ cells }) => cells.length);
  const width = commonest(widths.filter((own) => own > 1));
  const even = lines.filter(
    ({ cells }) => cells.length === width && cells.every(({ quoting }) => quoting !== "broken"),
  );
  const fromFirst = lines.length - widths.indexOf(width ?? 0);
  if (delimiter === " ") {
    const numbers = even.flatMap(({ cells }) => cells).filter(({ kind }) => kind === "number").length;
    return even.length === fromFirst && 2 * numbers > even.length * (width ?? 0) && even.length > 1 ? 0.25 : 0;
  }
  const isTable = widths[0] > 1 || 2 * even.length > lines.length || (even.length > 1 && even.length === fromFirst);
  return width && isTable ? 0.5 + even.length / fromFirst + even.length / lines.length / 10 : 0;
}
