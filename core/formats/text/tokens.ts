import { Buffer, isAscii } from "node:buffer";
import { BACKSLASH, byteSet, byteTable, DOUBLE_QUOTE, LINE_FEED, SINGLE_QUOTE } from "../ascii.ts";
import { unescapeInto } from "../reading/escapes.ts";
import { excerpt } from "../reading/problems.ts";
import { Output } from "../writing/output.ts";

// A token's kind is its own byte if it is punctuation, or one of these.
export const BARE = -1;
export const QUOTED = -2;
/** The bytes in memory end here, or within the token that begins here. */
export const END = -3;

const BLANKS = byteSet(" \t\n\r\f\v");
const ENDS_A_WORD = byteSet(" \t\n\r\f\v[](){},;");
const ESCAPES = byteTable({ "'": "'", '"': '"', "\\": "\\", n: "\n", r: "\r", t: "\t", f: "\f" });

/** Reads one token at a time into its own properties, so that nothing is allocated. */
export class Tokens {
  kind = END;
  /** The current token is `bytes[from]` up to `bytes[at]`. */
  bytes: Buffer = Buffer.alloc(0);
  from = 0;
  at = 0;
  /** Its text, less quotes and escapes, is `text[start]` up to `text[end]`. */
  text: Buffer = this.bytes;
  start = 0;
  end = 0;
  private readonly unescaped = new Output();
  /** Lines are counted only when a place is asked for: `bytes[counted.at]` stands on this line, in this column. */
  private readonly counted = { at: 0, line: 0, column: 1 };

  constructor(firstColumn: number) {
    this.counted.column = firstColumn;
  }

  /** Starts on the bytes that follow those read so far, which `placeOf` has counted. */
  reset(bytes: Buffer): void {
    this.bytes = bytes;
    this.from = this.at = this.counted.at = 0;
  }

  next(): number {
    const { bytes } = this;
    let at = this.at;
    while (at < bytes.length && BLANKS[bytes[at]] !== 0) at++;
    this.text = bytes;
    this.from = this.start = this.at = at;
    if (at === bytes.length) this.kind = END;
    else if (ENDS_A_WORD[bytes[at]] !== 0) this.kind = bytes[this.at++];
    else if (bytes[at] === SINGLE_QUOTE || bytes[at] === DOUBLE_QUOTE) this.kind = this.readQuoted(bytes[at]);
    else {
      while (at < bytes.length && ENDS_A_WORD[bytes[at]] === 0) at++;
      this.end = this.at = at;
      this.kind = at === bytes.length ? END : BARE;
    }
    return this.kind;
  }

  toString(): string {
    return this.text.toString("utf8", this.start, this.end);
  }

  /** The current token, for a message. */
  excerpt(): string {
    return excerpt(this.bytes, this.from, this.at);
  }

  /** The line, from 0, and the column, from 1, of an offset that is not before the one last asked for. */
  placeOf(offset: number): { line: number; column: number } {
    const { counted } = this;
    const skipped = this.bytes.subarray(counted.at, offset);
    let lineStart = 0;
    for (let at = skipped.indexOf(LINE_FEED); at >= 0; at = skipped.indexOf(LINE_FEED, at + 1)) {
      counted.line++;
      counted.column = 1;
      lineStart = at + 1;
    }
    counted.column += charactersIn(skipped.subarray(lineStart));
    counted.at += skipped.length;
    return { line: counted.line, column: counted.column };
  }

  private readQuoted(quote: number): number {
    const { bytes } = this;
    let hasEscapes = false;
    let at = ++this.start;
    for (; at < bytes.length && bytes[at] !== quote; at++) {
      if (bytes[at] !== BACKSLASH) continue;
      hasEscapes = true;
      at++;
    }
    this.at = Math.min(at + 1, bytes.length);
    if (at >= bytes.length) return END;
    this.end = at;
    if (hasEscapes) {
      unescapeInto(this.unescaped, bytes, this.start, at, ESCAPES);
      this.text = this.unescaped.bytes;
      this.start = 0;
      this.end = this.unescaped.length;
    }
    return QUOTED;
  }
}

function charactersIn(text: Uint8Array): number {
  let count = text.length;
  if (!isAscii(text)) for (let at = 0; at < text.length; at++) if (text[at] >> 6 === 2) count--;
  return count;
}
