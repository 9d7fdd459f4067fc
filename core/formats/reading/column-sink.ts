import { type Buffer, isUtf8 } from "node:buffer";
import { bytesOf, type Column, unlessClear, type Values } from "../../model/column.ts";
import { allocate, type Borrow } from "../../model/columns/borrowing.ts";
import { borrowZeros } from "../../model/columns/moves.ts";
import { fail } from "../../model/errors.ts";
import { halves } from "../../model/int64.ts";
import { LIMITS } from "../../model/limits.ts";
import { type Attribute, defaultOf } from "../../model/schema.ts";
import { integerRange, isInteger, isMissing, isText, type Scalar, type Type, type Value } from "../../model/types.ts";
import { CHAR_ESCAPES, parseValue } from "../../model/value-text.ts";
import { utf8 } from "../ascii.ts";
import { Output } from "../writing/output.ts";
import { spells } from "./nulls.ts";
import { excerpt } from "./problems.ts";
import { scanInteger, scanLowWord, scanned, scanReal } from "./scan.ts";
import { scanDatetime } from "./scan-time.ts";

const TWO_TO_32 = 2 ** 32;
/** The most room that is made for text on the strength of the rows so far. */
const MOST_TEXT_AHEAD = 16 * 2 ** 20;
const [FALSE, TRUE] = ["false", "true"].map(utf8);
const ESCAPED_CHARS = new Map([...CHAR_ESCAPES].map(([char, text]) => [text, char]));

/** More than the rounding errors of adding up twenty digits in a double. */
const LONG_MARGIN = 2 ** 20;
/**
 * R sends times as seconds since 1970.
 * Four digits are more likely a year, five a spreadsheet's day, and eight a date.
 */
const EPOCH_SECONDS = /^(?!(\d{4,5}|\d{8})$)-?(\d{1,11}|\d(\.\d+)?e\+(0\d|10))$/;

// Small integers, since comparing the names of types would take longer than reading a number.
const Scan = { double: 0, word: 1, wide: 2, datetime: 3, short: 4, float: 5, bool: 6, none: 7 } as const;
const SCANNERS: Readonly<Record<Type, number>> = {
  bool: Scan.bool,
  char: Scan.none,
  int8: Scan.short,
  int16: Scan.short,
  int32: Scan.word,
  int64: Scan.wide,
  uint8: Scan.short,
  uint16: Scan.short,
  uint32: Scan.word,
  uint64: Scan.wide,
  float: Scan.float,
  double: Scan.double,
  string: Scan.none,
  binary: Scan.none,
  datetime: Scan.datetime,
  datetimetz: Scan.none,
};

/**
 * Collects one attribute from text. Every row is set, in rising order; the last row may be set again.
 * One class serves all types, so that a reader's loop stays monomorphic.
 */
export class ColumnSink {
  readonly attribute: Attribute;
  readonly isText: boolean;
  readonly range: { readonly min: bigint; readonly max: bigint };
  private readonly type: Type;
  private readonly isString: boolean;
  private readonly scanner: number;
  /** Of the values that are scanned. */
  private readonly min: number;
  private readonly max: number;
  private values: Values = new Uint8Array(0);
  private doubles: Float64Array = new Float64Array(0);
  private words: Int32Array = new Int32Array(0);
  private capacity = 0;
  /** Absent until the first null. */
  private missing: Uint8Array | undefined = undefined;
  private offsets = new Uint32Array(1);
  private readonly text = new Output();

  /** Integers outside `range` are left to `setField`. */
  constructor(attribute: Attribute, range = integerRange(isInteger(attribute.type) ? attribute.type : "int64")) {
    const { type } = attribute;
    this.attribute = attribute;
    this.range = range;
    this.type = type;
    this.isString = type === "string";
    this.isText = isText(type);
    this.scanner = SCANNERS[type];
    this.min = Number(range.min);
    this.max = Number(range.max);
    this.grow(0);
  }

  /** Makes room for this many rows in all. */
  grow(capacity: number, borrow = allocate): void {
    const rowsSoFar = this.capacity;
    this.capacity = capacity;
    this.missing &&= copyInto(new Uint8Array(capacity), this.missing);
    if (isText(this.type)) {
      const bytesPerRow = this.text.length / Math.max(1, rowsSoFar);
      this.text.reserve(Math.min(Math.ceil(bytesPerRow * (capacity - rowsSoFar)), MOST_TEXT_AHEAD));
      this.offsets = copyInto(new Uint32Array(capacity + 1), this.offsets);
      return;
    }
    this.values = copyInto(borrowZeros(this.type, capacity, borrow), this.values);
    if (this.values instanceof Float64Array) this.doubles = this.values;
    else this.words = halves(this.values);
  }

  /** Takes a value in a common spelling that starts at `start`, and tells where it ends; -1 if there is none. */
  scan(row: number, bytes: Uint8Array, start: number): number {
    const { scanner } = this;
    if (scanner === Scan.double) {
      const end = scanReal(bytes, start);
      this.doubles[row] = scanned[0];
      return end;
    }
    if (scanner > Scan.datetime) return scanner === Scan.none ? -1 : this.scanOther(row, bytes, start);
    const end = scanner === Scan.datetime ? scanDatetime(bytes, start) : scanInteger(bytes, start);
    const value = scanned[0];
    if (value < this.min || value > this.max) return -1;
    if (scanner === Scan.word) this.words[row] = value;
    else this.setWide(row, value);
    return end;
  }

  /** For a type of 64 bits, a whole number that is exact in a double. */
  setWide(row: number, value: number): void {
    this.words[2 * row] = value;
    this.words[2 * row + 1] = Math.floor(value / TWO_TO_32);
  }

  private scanOther(row: number, bytes: Uint8Array, start: number): number {
    let end = -1;
    if (this.scanner === Scan.short) {
      end = scanInteger(bytes, start);
      if (scanned[0] < this.min || scanned[0] > this.max) return -1;
    } else if (this.scanner === Scan.float) {
      end = scanReal(bytes, start);
      if (!roundsSafelyToFloat(scanned[0])) return -1;
    } else {
      const word = bytes[start] === TRUE[0] ? TRUE : FALSE;
      scanned[0] = Number(word === TRUE);
      if (spells(word, bytes, start, start + word.length)) end = start + word.length;
    }
    if (end >= 0) this.values[row] = scanned[0];
    return end;
  }

  /** Takes an integer of too many digits for `scan`, unless it is near the end of its range. */
  private setLong(row: number, bytes: Uint8Array, start: number, end: number): boolean {
    const low = scanLowWord(bytes, start, end);
    const rough = scanned[0];
    if (low === undefined || rough < this.min + LONG_MARGIN || rough > this.max - LONG_MARGIN) return false;
    this.words[2 * row] = low;
    this.words[2 * row + 1] = Math.round((rough - low) / TWO_TO_32);
    return true;
  }

  /** Takes a whole field, less its quotes and escapes. Gives the cause if it is no value of the type. */
  setField(row: number, bytes: Buffer, start: number, end: number, knownUtf8: boolean): string | undefined {
    if (end - start > LIMITS.fieldBytes) return `${this.attribute.name} is longer than ${LIMITS.fieldBytes} bytes`;
    if (!knownUtf8 && !isUtf8(bytes.subarray(start, end))) {
      return `${excerpt(bytes, start, end)} is not valid UTF-8. Save the file as UTF-8`;
    }
    this.clearNull(row);
    if (this.isString) {
      this.setBytes(row, bytes, start, end);
      return undefined;
    }
    if (this.scan(row, bytes, start) === end) return undefined;
    if (this.scanner === Scan.wide && this.setLong(row, bytes, start, end)) return undefined;
    const value = valueOfText(this.type, bytes.toString("utf8", start, end));
    if (value === undefined)
      return `${excerpt(bytes, start, end)} is not a valid ${this.type} for ${this.attribute.name}`;
    this.set(row, value);
    return undefined;
  }

  /** Gives the cause if the attribute takes no nulls. */
  setNull(row: number, code: number): string | undefined {
    if (!this.attribute.nullable) return `${this.attribute.name} is NOT NULL, but the value is null`;
    this.markNull(row, code);
    if (this.isText) this.offsets[row + 1] = this.offsets[row];
    return undefined;
  }

  setDefault(row: number): void {
    this.set(row, defaultOf(this.attribute));
  }

  set(row: number, scalar: Scalar): void {
    if (isMissing(scalar)) this.markNull(row, scalar.missing);
    else this.clearNull(row);
    if (this.isText) {
      const text = typeof scalar === "string" ? scalar : "";
      const bytes = this.type === "string" ? utf8(text) : Uint8Array.from(text, (char) => char.charCodeAt(0));
      this.setBytes(row, bytes, 0, bytes.length);
    } else if (!isMissing(scalar)) {
      (this.values as Record<number, Value>)[row] = scalar;
    }
  }

  /** Sets a run of rows from the bytes of their values. */
  setValues(firstRow: number, bytes: Uint8Array): void {
    bytesOf(this.values).set(bytes, firstRow * this.values.BYTES_PER_ELEMENT);
  }

  /** As in a column: 0 for a value, else the missing code plus one. */
  setMissing(firstRow: number, codes: Uint8Array): void {
    this.missing ??= new Uint8Array(this.capacity);
    this.missing.set(codes, firstRow);
  }

  textBytesBefore(row: number): number {
    return this.offsets[row];
  }

  /** Sets a run of rows. Their `ends` count the text before them too. */
  setTexts(firstRow: number, ends: Uint32Array, bytes: Uint8Array): void {
    this.offsets.set(ends, firstRow + 1);
    this.text.length = this.offsets[firstRow];
    this.text.append(bytes);
  }

  /** Whether the whole number that was just set lies between the bounds. */
  isWithin(row: number, low: bigint, high: bigint): boolean {
    return this.values[row] >= low && this.values[row] <= high;
  }

  finish(length: number): Column {
    const missing = unlessClear(this.missing?.subarray(0, length))?.slice();
    if (!isText(this.type)) return { type: this.type, values: trimmed(this.values, length), missing };
    this.text.length = this.offsets[length];
    return { type: this.type, offsets: this.offsets.slice(0, length + 1), bytes: this.text.finish(), missing };
  }

  private setBytes(row: number, bytes: Uint8Array, start: number, end: number): void {
    this.text.length = this.offsets[row];
    this.text.copy(bytes, start, end);
    this.offsets[row + 1] = this.text.length;
  }

  private markNull(row: number, code: number): void {
    this.missing ??= new Uint8Array(this.capacity);
    this.missing[row] = code + 1;
  }

  private clearNull(row: number): void {
    if (this.missing !== undefined) this.missing[row] = 0;
  }
}

/** A value takes a byte of the file at least, unless it is left out. So only a file that fits badly comes near this. */
const MOST_SLICE_VALUES = 2 ** 27;

/** `count` takes in the sinks of the same slice that have the room already. */
export function growAll(sinks: readonly ColumnSink[], capacity: number, borrow?: Borrow, count = sinks.length): void {
  if (capacity * count > MOST_SLICE_VALUES) {
    fail("limit", `Too many records leave out most of the ${count} attributes. Does the schema match the file?`);
  }
  for (const sink of sinks) sink.grow(capacity, borrow);
}

function valueOfText(type: Type, text: string): Value | undefined {
  if (type === "datetime" && EPOCH_SECONDS.test(text)) return parseValue("int64", text);
  return (type === "char" ? ESCAPED_CHARS.get(text) : undefined) ?? parseValue(type, text);
}

/** A double halfway between two floats may have been rounded there, and then must not be rounded again. */
function roundsSafelyToFloat(x: number): boolean {
  const float = Math.fround(x);
  const other = 2 * x - float;
  return float === x || Math.fround(other) !== other;
}

function copyInto<T extends Values>(larger: T, values: Values): T {
  bytesOf(larger).set(bytesOf(values));
  return larger;
}

/** Copies only if that frees much. */
function trimmed(values: Values, length: number): Values {
  return length > 0.75 * values.length ? values.subarray(0, length) : values.slice(0, length);
}
