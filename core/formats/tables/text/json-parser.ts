// Flat JSON objects, one after another: JSON Lines, or the items of one array.

import { Buffer } from "node:buffer";
import {
  asBuffer,
  BACKSLASH,
  byteSet,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  DOUBLE_QUOTE,
  LINE_FEED,
  OPEN_BRACE,
  OPEN_BRACKET,
  RETURN,
  utf8,
} from "../../ascii.ts";
import { isLineEnd } from "../../delimited/fields.ts";
import type { ByteSource, FileSlice } from "../../format.ts";
import { spells } from "../../reading/nulls.ts";
import { excerpt } from "../../reading/problems.ts";
import { CUT_SHORT, LOOKAHEAD_BYTES } from "../../reading/windows.ts";
import { type ColumnReader, Form } from "../values/column-reader.ts";
import type { Columns } from "./columns.ts";
import { RecordParser } from "./record-parser.ts";

interface Member {
  readonly key: string;
  /** With its quotes. */
  readonly spelling: Uint8Array;
  readonly reader?: ColumnReader;
  /** The last record that had it. */
  record: number;
  /** The member that came after it then, as it most likely will again. */
  next?: Member;
}

const BETWEEN_RECORDS = byteSet(" \t\r\n,[]\x1e");
const SPACES = byteSet(" \t\r\n");
const ENDS_LITERAL = byteSet(" \t\r\n,}]");
const LITERAL = /^(true|false|NaN|-?Infinity|-?\d+(\.\d+)?([eE][-+]?\d+)?)$/;
const NULL = utf8("null");

export class JsonParser extends RecordParser {
  private readonly members = new Map<string, Member>();
  private readonly beforeFirst: Member = { key: "", spelling: NULL, record: 0 };
  private record = 0;
  private firstLine = 0;
  private hasEscapes = false;

  constructor(columns: Columns) {
    super(columns);
    for (const { key } of columns.findings) this.memberFor(key);
  }

  protected usablePart(window: Buffer): Buffer {
    if (this.isLast) return Buffer.concat([window, Uint8Array.of(LINE_FEED)]);
    return window.subarray(0, window.lastIndexOf(CLOSE_BRACE) + 1);
  }

  protected skipGap(bytes: Buffer, start: number): number {
    return this.skip(BETWEEN_RECORDS, bytes, start);
  }

  protected readRecord(bytes: Buffer, start: number): number {
    if (bytes[start] !== OPEN_BRACE) return this.expected("an object", bytes, start);
    this.record++;
    this.firstLine = this.columns.line;
    let count = 0;
    let member: Member | undefined = this.beforeFirst;
    let at = this.skip(SPACES, bytes, start + 1);
    for (; bytes[at] !== CLOSE_BRACE; count++) {
      if (count > 0 && bytes[at] !== COMMA) return this.expected("a comma or a closing brace", bytes, at);
      if (count > 0) at = this.skip(SPACES, bytes, at + 1);
      const keyEnd = bytes[at] === DOUBLE_QUOTE ? this.endOfString(bytes, at) : this.expected("a key", bytes, at);
      member = keyEnd === CUT_SHORT ? undefined : this.memberAfter(member, bytes, at, keyEnd);
      if (member === undefined) return CUT_SHORT;
      if (member.record === this.record) return this.refuse(`The key '${member.key}' occurs twice in one object`);
      member.record = this.record;
      at = this.skip(SPACES, bytes, keyEnd);
      if (bytes[at] !== COLON) return this.expected("a colon", bytes, at);
      at = this.readValue(member, bytes, this.skip(SPACES, bytes, at + 1));
      if (at === CUT_SHORT) return CUT_SHORT;
      at = this.skip(SPACES, bytes, at);
    }
    if (count < this.members.size) {
      for (const each of this.members.values())
        if (each.record !== this.record) each.reader?.takeNull(this.columns.rows);
    }
    return at + 1;
  }

  private memberAfter(previous: Member, bytes: Buffer, start: number, end: number): Member | undefined {
    if (previous.next === undefined || !spells(previous.next.spelling, bytes, start, end)) {
      const key = this.decode(bytes, start, end);
      previous.next = key === undefined ? undefined : this.memberFor(key);
    }
    return previous.next;
  }

  private memberFor(key: string): Member {
    const known = this.members.get(key);
    if (known) return known;
    const member = { key, spelling: utf8(JSON.stringify(key)), reader: this.columns.readerFor(key), record: 0 };
    this.members.set(key, member);
    return member;
  }

  private readValue(member: Member, bytes: Buffer, start: number): number {
    const { reader } = member;
    const { rows: row } = this.columns;
    if (bytes[start] === DOUBLE_QUOTE) return this.readString(reader, bytes, start);
    if (bytes[start] === OPEN_BRACE || bytes[start] === OPEN_BRACKET) return this.readNested(member, bytes, start);
    if (start >= bytes.length) return this.expected("a value", bytes, start);
    let end = reader === undefined || reader.isTime ? -1 : reader.scan(row, bytes, start);
    if (end >= 0 && ENDS_LITERAL[bytes[end]]) return end;
    for (end = start; !ENDS_LITERAL[bytes[end]]; ) end++;
    if (spells(NULL, bytes, start, end)) reader?.takeNull(row);
    else if (LITERAL.test(bytes.toString("latin1", start, end))) reader?.take(row, bytes, start, end, Form.literal);
    else return this.expected("a value", bytes, start);
    return end;
  }

  private readString(reader: ColumnReader | undefined, bytes: Buffer, start: number): number {
    const end = this.endOfString(bytes, start);
    if (end === CUT_SHORT || reader === undefined) return end;
    if (!this.hasEscapes) reader.take(this.columns.rows, bytes, start + 1, end - 1, Form.text);
    else {
      const text = this.decode(bytes, start, end);
      if (text === undefined) return CUT_SHORT;
      const plain = Buffer.from(`${text}"`);
      reader.take(this.columns.rows, plain, 0, plain.length - 1, Form.text);
    }
    return end;
  }

  private readNested({ key, reader }: Member, bytes: Buffer, start: number): number {
    if (reader && !reader.isAskedForText) {
      const cure = `Leave it out with the option columns, or keep its JSON as text: set the option types to '${key}:string'`;
      return this.refuse(`The column ${key} is nested, which an attribute cannot be. ${cure}`);
    }
    let at = start;
    for (let depth = 0; at === start || depth > 0; ) {
      if (at >= bytes.length) return this.expected("a closing bracket", bytes, at);
      const byte = bytes[at];
      if (byte === OPEN_BRACE || byte === OPEN_BRACKET) depth++;
      else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) depth--;
      at = byte === DOUBLE_QUOTE ? this.endOfString(bytes, at) : Math.max(at + 1, this.skip(SPACES, bytes, at));
      if (at === CUT_SHORT) return CUT_SHORT;
    }
    reader?.take(this.columns.rows, bytes, start, at, Form.text);
    return at;
  }

  /** Just after its closing quote. */
  private endOfString(bytes: Buffer, start: number): number {
    this.hasEscapes = false;
    let at = start + 1;
    for (; at < bytes.length && bytes[at] !== DOUBLE_QUOTE && !isLineEnd(bytes[at]); at++) {
      if (bytes[at] !== BACKSLASH) continue;
      this.hasEscapes = true;
      at++;
    }
    return bytes[at] === DOUBLE_QUOTE ? at + 1 : this.expected("a closing quote", bytes, at);
  }

  private decode(bytes: Buffer, start: number, end: number): string | undefined {
    try {
      const text: string = JSON.parse(bytes.toString("utf8", start, end));
      if (!/\p{Cs}/u.test(text)) return text;
    } catch {
      // It is refused below.
    }
    this.refuse(`The string ${excerpt(bytes, start, end)} has an escape or a character that is not valid`);
    return undefined;
  }

  private skip(skipped: Uint8Array, bytes: Buffer, start: number): number {
    let at = start;
    for (; at < bytes.length && skipped[bytes[at]]; at++) {
      if (bytes[at] === LINE_FEED || (bytes[at] === RETURN && bytes[at + 1] !== LINE_FEED)) this.columns.line++;
    }
    return at;
  }

  private expected(what: string, bytes: Buffer, at: number): number {
    if (at >= bytes.length) {
      this.columns.line = this.firstLine;
      return this.isLast ? this.refuse("The file ends inside the object that starts here") : CUT_SHORT;
    }
    const length = bytes.subarray(at).findIndex(isLineEnd);
    const found = length === 0 ? "the end of the line" : excerpt(bytes, at, length < 0 ? bytes.length : at + length);
    return this.refuse(`Expected ${what}, found ${found}`);
  }
}

const LOOKBEHIND_BYTES = 64;

/** A guess at where the first object at or after `start` begins: at the start of a line, or right after another. */
export async function nextObjectStart(file: ByteSource, { start }: FileSlice): Promise<number> {
  const offset = Math.max(0, start - LOOKBEHIND_BYTES);
  const text = asBuffer(await file.read({ offset, length: LOOKAHEAD_BYTES })).toString("latin1");
  for (const match of text.matchAll(/(?:[\r\n]|\},)[ \t]{0,32}\{/g)) {
    const at = offset + match.index + match[0].length - 1;
    if (at >= start) return at;
  }
  return file.size;
}
