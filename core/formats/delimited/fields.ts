// Finding the fields of CSV and TSV.

import { Buffer } from "node:buffer";
import { BACKSLASH, byteTable, DOUBLE_QUOTE, LINE_FEED, RETURN, SINGLE_QUOTE, SPACE } from "../ascii.ts";
import { unescapeInto } from "../reading/escapes.ts";
import { missingCodeOf } from "../reading/nulls.ts";
import { CUT_SHORT } from "../reading/windows.ts";
import { Output } from "../writing/output.ts";
import type { Dialect } from "./dialect.ts";

/** The quotes that may open a field. */
export interface Quotes {
  readonly single: boolean;
  readonly double: boolean;
}

const IN_SINGLE_QUOTES = byteTable({ "'": "'", "\\": "\\" });
const IN_DOUBLE_QUOTES = byteTable({});
const IN_TSV = byteTable({ t: "\t", n: "\n", r: "\r", "\\": "\\", ",": ",", "|": "|" });

export const isLineEnd = (byte: number): boolean => byte === LINE_FEED || byte === RETURN;

/** Where the next line starts, given the line end at `at`, which may be a carriage return and a line feed. */
export function afterLineEnd(bytes: Uint8Array, at: number): number {
  return bytes[at] === RETURN && at + 1 < bytes.length && bytes[at + 1] === LINE_FEED ? at + 2 : at + 1;
}

/** The bytes up to their last line end, which no search for the end of a field can then overrun. */
export function wholeLines(window: Buffer, isLast: boolean): Buffer {
  if (isLast) return isLineEnd(window[window.length - 1]) ? window : Buffer.concat([window, Uint8Array.of(LINE_FEED)]);
  // A final carriage return may be half of a pair.
  let end = window[window.length - 1] === RETURN ? window.length - 1 : window.length;
  while (end > 0 && !isLineEnd(window[end - 1])) end--;
  return window.subarray(0, end);
}

/** Reads one field at a time into its own properties, so that nothing is allocated. The bytes end in a line end. */
export class FieldReader {
  /** The text, less quotes and escapes, is `text[start]` up to `text[end]`. */
  text: Buffer = Buffer.alloc(0);
  start = 0;
  end = 0;
  /** Whether quotes or escapes say that this is text, even if it is empty or spells a null. */
  isLiteral = false;
  /** How many line ends lie inside the quotes. */
  lineEnds = 0;
  /** Whether something follows the closing quote. */
  hasTrailer = false;
  readonly delimiter: number;
  readonly isTsv: boolean;
  readonly quotes: Quotes;
  private readonly unescaped = new Output();

  constructor({ delimiter, family }: Dialect, quotes: Quotes) {
    this.delimiter = delimiter;
    this.isTsv = family === "tsv";
    this.quotes = quotes;
  }

  /** Tells where the delimiter or line end after the field is, or `CUT_SHORT` if the bytes end inside quotes. */
  read(bytes: Buffer, start: number): number {
    this.text = bytes;
    this.start = start;
    this.isLiteral = this.hasTrailer = false;
    this.lineEnds = 0;
    if (this.isTsv) return this.readEscaped(bytes, start);
    const first = skipSpaces(bytes, start);
    const opensQuote =
      bytes[first] === DOUBLE_QUOTE ? this.quotes.double : bytes[first] === SINGLE_QUOTE && this.quotes.single;
    if (opensQuote) return this.readQuoted(bytes, first);
    this.end = this.endOfBare(bytes, first);
    return this.end;
  }

  private endOfBare(bytes: Buffer, start: number): number {
    const { delimiter } = this;
    let at = start;
    while (bytes[at] !== delimiter && !isLineEnd(bytes[at])) at++;
    return at;
  }

  private readQuoted(bytes: Buffer, opening: number): number {
    const quote = bytes[opening];
    const escapes = quote === SINGLE_QUOTE ? IN_SINGLE_QUOTES : IN_DOUBLE_QUOTES;
    let hasEscapes = false;
    let at = opening + 1;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === quote && bytes[at + 1] !== quote) break;
      if (byte === quote || (byte === BACKSLASH && escapes[bytes[at + 1]] !== 0)) {
        hasEscapes = true;
        at++;
      } else if (byte === LINE_FEED || (byte === RETURN && bytes[at + 1] !== LINE_FEED)) {
        // A quote that is left open has the rest of the window after it, which a native search crosses far sooner.
        if (this.lineEnds === 0 && !bytes.includes(quote, at)) return CUT_SHORT;
        this.lineEnds++;
      }
    }
    if (at >= bytes.length) return CUT_SHORT;
    this.isLiteral = true;
    this.start = opening + 1;
    this.end = at;
    if (hasEscapes) this.removeEscapes(escapes, quote);
    const after = this.delimiter === SPACE ? at + 1 : skipSpaces(bytes, at + 1);
    const end = this.endOfBare(bytes, after);
    this.hasTrailer = end > after;
    return end;
  }

  private readEscaped(bytes: Buffer, start: number): number {
    const { delimiter } = this;
    let hasEscapes = false;
    let at = start;
    for (; bytes[at] !== delimiter && !isLineEnd(bytes[at]); at++) {
      if (bytes[at] !== BACKSLASH) continue;
      hasEscapes = true;
      if (bytes[at + 1] === BACKSLASH || (bytes[at + 1] === delimiter && IN_TSV[delimiter] !== 0)) at++;
    }
    this.end = at;
    if (!hasEscapes || missingCodeOf(bytes, start, at) >= 0) return at;
    this.isLiteral = true;
    this.removeEscapes(IN_TSV, -1);
    if (at - start === this.end) this.removeDisguise();
    return at;
  }

  /** `nul\l` and `?\1` are how the texts `null` and `?1` are written. */
  private removeDisguise(): void {
    const { text, end } = this;
    if (end < 3 || text[0] === BACKSLASH || text[end - 2] !== BACKSLASH) return;
    text[end - 2] = text[end - 1];
    if (missingCodeOf(text, 0, end - 1) >= 0) this.end--;
    else text[end - 2] = BACKSLASH;
  }

  private removeEscapes(escapes: Uint8Array, quote: number): void {
    unescapeInto(this.unescaped, this.text, this.start, this.end, escapes, quote);
    this.text = this.unescaped.bytes;
    this.start = 0;
    this.end = this.unescaped.length;
  }
}

function skipSpaces(bytes: Buffer, start: number): number {
  let at = start;
  while (bytes[at] === SPACE) at++;
  return at;
}

/**
 * Double quotes always count. Single quotes count unless the head of the file shows them to be apostrophes:
 * a double-quoted field comes first, or the first single quote that opens a field does not close it.
 */
export function quotesOf(dialect: Dialect, head: Buffer, isWhole: boolean): Quotes {
  if (dialect.quote) return { single: dialect.quote === SINGLE_QUOTE, double: dialect.quote === DOUBLE_QUOTE };
  const both = { single: true, double: true };
  if (dialect.family === "tsv") return both;
  const bytes = Buffer.concat([head, Uint8Array.of(LINE_FEED)]);
  const field = new FieldReader(dialect, both);
  for (let at = 0; at < bytes.length; ) {
    const end = field.read(bytes, at);
    if (end === CUT_SHORT || field.isLiteral) {
      const isApostrophe = end === CUT_SHORT ? isWhole : field.hasTrailer;
      return { single: bytes[skipSpaces(bytes, at)] === SINGLE_QUOTE && !isApostrophe, double: true };
    }
    at = end + 1;
  }
  return both;
}
