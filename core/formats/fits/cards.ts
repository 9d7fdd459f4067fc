// A FITS header: cards of 80 characters, each with a keyword and a value, in blocks of 36.

import { Buffer } from "node:buffer";
import { jsonInteger } from "../../model/json.ts";
import { textOf } from "../grid/items.ts";
import { reject } from "../importing/files.ts";

export type CardValue = string | number | bigint | boolean;
export type Card = readonly [keyword: string, value: CardValue | undefined];

export const BLOCK_BYTES = 2880;
export const CARD_BYTES = 80;
const KEYWORD_BYTES = 8;
const COMMENTARY = ["COMMENT", "HISTORY"];
/** It leaves room in its card for any number. */
export const LONGEST_KEYWORD = CARD_BYTES - "HIERARCH ".length - 32;

const VALUED = /^(?:HIERARCH +([^=]+?) *|(.{8}))=(.*)$/s;
const QUOTED = /^\s*'((?:[^']|'')*)/;
const REAL = /^[+-]?(\d+\.?\d*|\.\d+)([ED][+-]?\d+)?$/i;

export const paddingAfter = (bytes: number): number => (BLOCK_BYTES - (bytes % BLOCK_BYTES)) % BLOCK_BYTES;

export class Header {
  /** A keyword that repeats keeps its first value. The lines of COMMENT and of HISTORY are joined. */
  readonly values: ReadonlyMap<string, CardValue>;

  constructor(values: Iterable<readonly [string, CardValue]>) {
    this.values = new Map(values);
  }

  text(keyword: string): string {
    return String(this.values.get(keyword) ?? "").trim();
  }

  /** A bigint only where a double would not be exact. */
  exactNumber(keyword: string): number | bigint | undefined {
    const value = this.values.get(keyword);
    if (typeof value !== "string" && typeof value !== "boolean") return value;
    return REAL.test(this.text(keyword))
      ? realIn(this.text(keyword))
      : reject(`${keyword} is '${value}', not a number`);
  }

  /** NaN if it is not a number. */
  number(keyword: string, fallback: number): number {
    return Number(this.values.get(keyword) ?? fallback);
  }

  count(keyword: string, fallback?: number): number {
    const value = Number(this.exactNumber(keyword) ?? fallback ?? reject(`a header has no ${keyword}`));
    return Number.isSafeInteger(value) && value >= 0 ? value : reject(`${keyword} is ${value}, not a count`);
  }
}

/** `bytes` holds the cards before END. */
export function parseHeader(bytes: Uint8Array): Header {
  const values = new Map<string, CardValue>();
  let unfinished: string | undefined;
  for (let at = 0; at < bytes.length; at += CARD_BYTES) {
    const card = textOf(bytes.subarray(at, at + CARD_BYTES));
    const start = card.slice(0, KEYWORD_BYTES).trim();
    const rest = card.slice(KEYWORD_BYTES);
    const [, long, short, field] = VALUED.exec(card) ?? [];
    let keyword = long ?? short?.trim().toUpperCase();
    let value = keyword && !values.has(keyword) ? valueIn(field) : undefined;
    if (COMMENTARY.includes(start)) {
      keyword = start;
      value = (values.has(start) ? `${values.get(start)}\n` : "") + rest.trimEnd();
    } else if (start === "CONTINUE" && unfinished) {
      keyword = unfinished;
      value = `${values.get(unfinished)}`.slice(0, -1) + (valueIn(rest) ?? "");
    }
    if (value !== undefined) values.set(keyword, value);
    unfinished = typeof value === "string" && value.endsWith("&") ? keyword : undefined;
  }
  return new Header(values);
}

/** What is of no known type, such as a complex number, stays text. */
function valueIn(field: string): CardValue | undefined {
  const quoted = QUOTED.exec(field);
  if (quoted) return quoted[1].replaceAll("''", "'").trimEnd();
  const word = field.split("/")[0].trim();
  if (word === "T" || word === "F") return word === "T";
  if (/^[+-]?\d+$/.test(word)) return jsonInteger(BigInt(word));
  return REAL.test(word) && Number.isFinite(realIn(word)) ? realIn(word) : word || undefined;
}

const realIn = (word: string): number => Number(word.replace(/d/i, "e"));

/** Whole blocks. Cards without a value are left out. */
export function printHeader(cards: readonly Card[]): Uint8Array {
  const lines = cards.flatMap(([keyword, value]) => (value === undefined ? [] : linesFor(keyword, value)));
  const text = [...lines, "END"].map((line) => line.padEnd(CARD_BYTES)).join("");
  return Buffer.from(text + " ".repeat(paddingAfter(text.length)), "latin1");
}

function linesFor(keyword: string, value: CardValue): string[] {
  if (COMMENTARY.includes(keyword)) {
    const lines = String(value).split("\n");
    return lines.flatMap((line) => inAscii(line).match(/.{1,72}/g) ?? "").map((line) => `${keyword} ${line}`);
  }
  const isLong = !/^[A-Z\d_-]{1,8}$/.test(keyword);
  const start = isLong ? `HIERARCH ${keyword} = ` : `${keyword.padEnd(KEYWORD_BYTES)}= `;
  if (typeof value === "string") return continued(start, inAscii(value));
  const word = typeof value === "boolean" ? (value ? "T" : "F") : String(value).replace(/^(-?\d+)e/, "$1.0e");
  return [start + word.toUpperCase().padStart(20)];
}

function continued(first: string, text: string): string[] {
  const quoted = (piece: string): string => `'${piece.replaceAll("'", "''")}'`;
  const lines: string[] = [];
  let start = first;
  let rest = text;
  while (start.length + quoted(rest).length > CARD_BYTES) {
    let length = CARD_BYTES;
    while (start.length + quoted(`${rest.slice(0, length)}&`).length > CARD_BYTES) length--;
    lines.push(start + quoted(`${rest.slice(0, length)}&`));
    start = "CONTINUE  ";
    rest = rest.slice(length);
  }
  return [...lines, start + quoted(rest.padEnd(KEYWORD_BYTES))];
}

/** A header may hold only printable ASCII. */
function inAscii(text: string): string {
  return text.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
