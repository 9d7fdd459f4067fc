import { Buffer } from "node:buffer";
import { type Column, int64Column, isTextColumn, scalarAt, type Values } from "../../model/column.ts";
import { columnOf } from "../../model/columns/builder.ts";
import { take } from "../../model/columns/moves.ts";
import { halves, offsetsFrom } from "../../model/int64.ts";
import type { Dimension } from "../../model/schema.ts";
import { TYPES, type Value } from "../../model/types.ts";
import { CHAR_ESCAPES, formatValue, MAX_NUMBER_BYTES, printedDigits, printNumber } from "../../model/value-text.ts";
import { BACKSLASH, byteTable, NO_BYTES, QUESTION_MARK, SINGLE_QUOTE, utf8 } from "../ascii.ts";
import { missingCodeOf } from "../reading/nulls.ts";
import {
  hasFourDigitYear,
  printInteger,
  printShortest,
  printSmallInteger,
  printTime,
  printToDigits,
  SMALL,
  shortestFloat,
} from "./digits.ts";
import type { Output } from "./output.ts";

/** How a text format spells values. */
export interface Spelling {
  /** Significant digits, or as many as it takes to read the same number back. */
  readonly precision: number | "exact";
  /** For a null of missing code 0. */
  readonly null: string;
  /** Around text and times; 0 for none. */
  readonly quote: number;
  /** Per byte of text, what stands for it after `escapeMark`, or 0 if it stands for itself. */
  readonly escapes: Uint8Array;
  readonly escapeMark: number;
}

export const SINGLE_QUOTED = {
  quote: SINGLE_QUOTE,
  escapes: byteTable({ "'": "'", "\\": "\\" }),
  escapeMark: BACKSLASH,
} as const;

const TWO_TO_32 = 2 ** 32;
const SAFE_HIGH_WORD = 2 ** 21;
const [FALSE, TRUE] = ["false", "true"].map(utf8);

/** Prints the cells of one column. One class serves all types, so that a writer's loop stays monomorphic. */
export class FieldPrinter {
  /** The values, unless they are text or 64-bit integers. */
  readonly numbers: Float64Array = new Float64Array(0);
  private readonly column: Column;
  private readonly spelling: Spelling;
  private readonly type: Column["type"];
  private readonly nullBytes: Uint8Array;
  private readonly missing: Uint8Array | undefined;
  private readonly words: Int32Array = new Int32Array(0);
  private readonly offsets: Uint32Array = new Uint32Array(0);
  private readonly bytes: Uint8Array = NO_BYTES;
  private readonly digits: number;

  constructor(column: Column, spelling: Spelling) {
    this.column = column;
    this.spelling = spelling;
    // The name of a type that came in a message compares by its letters, and the one in the list by identity.
    this.type = TYPES[TYPES.indexOf(column.type)];
    this.nullBytes = utf8(spelling.null);
    this.missing = column.missing;
    const { precision } = spelling;
    const real = column.type === "float" ? "float" : "double";
    this.digits = precision === "exact" ? 0 : printedDigits(real, Math.max(1, precision));
    if (isTextColumn(column)) {
      this.offsets = column.offsets;
      this.bytes = column.bytes;
    } else if (isBig(column.values)) this.words = halves(column.values);
    else this.numbers = column.values instanceof Float64Array ? column.values : new Float64Array(column.values);
  }

  print(out: Output, row: number): void {
    if (this.missing !== undefined && this.missing[row] !== 0) this.printNull(out, this.missing[row] - 1);
    else if (this.type === "double" || this.type === "float") this.printReal(out, row);
    else if (this.type === "int64" || this.type === "uint64") this.printWide(out, row);
    else if (this.type === "string") this.printText(out, this.bytes, this.offsets[row], this.offsets[row + 1]);
    else if (this.type === "datetime" && hasFourDigitYear(this.wideAt(row))) {
      printTime(out, this.wideAt(row), this.spelling.quote);
    } else if (this.type === "bool") out.copy(this.numbers[row] === 0 ? FALSE : TRUE);
    else if (this.type !== "char" && this.numbers.length > 0) printInteger(out, this.numbers[row]);
    else this.printOther(out, scalarAt(this.column, row) as Value);
  }

  private printNull(out: Output, code: number): void {
    if (code === 0) {
      out.copy(this.nullBytes);
    } else {
      out.byte(QUESTION_MARK);
      printInteger(out, code);
    }
  }

  private printReal(out: Output, row: number): void {
    const { numbers, digits } = this;
    const isDone =
      digits === 0 ? printShortest(out, numbers, row, this.type === "float") : printToDigits(out, numbers, row, digits);
    if (!isDone) this.printUnusualReal(out, numbers[row]);
  }

  private printUnusualReal(out: Output, x: number): void {
    if (this.spelling.precision === "exact" && Number.isFinite(x) && x !== 0) {
      out.ascii(this.type === "float" ? shortestFloat(x) : String(x));
    } else {
      out.reserve(MAX_NUMBER_BYTES);
      out.length = printNumber(x, this.digits, out.bytes, out.length);
    }
  }

  private printWide(out: Output, row: number): void {
    const high = this.words[2 * row + 1];
    const low = this.words[2 * row];
    if (high === 0 && low >= 0 && low < SMALL) printSmallInteger(out, low);
    else if (high < SAFE_HIGH_WORD && high > (this.type === "int64" ? -SAFE_HIGH_WORD : -1)) {
      printInteger(out, this.wideAt(row));
    } else {
      out.ascii(String(scalarAt(this.column, row)));
    }
  }

  private wideAt(row: number): number {
    return this.words[2 * row + 1] * TWO_TO_32 + (this.words[2 * row] >>> 0);
  }

  private printOther(out: Output, value: Value): void {
    const escaped = this.type === "char" && this.spelling.quote === SINGLE_QUOTE && CHAR_ESCAPES.get(Number(value));
    if (escaped) {
      out.text(`'${escaped}'`);
    } else {
      const text = Buffer.from(formatValue(this.type, value, this.digits));
      this.printText(out, text, 0, text.length);
    }
  }

  private printText(out: Output, text: Uint8Array, start: number, end: number): void {
    const { quote, escapes, escapeMark } = this.spelling;
    out.reserve(2 * (end - start) + 2);
    const { bytes } = out;
    let at = out.length;
    // In TSV, a needless backslash keeps the text `null` or `?1` from being read as a null.
    const mayPassForNull = quote === 0 && escapes[BACKSLASH] !== 0 && text[start] !== BACKSLASH;
    const disguised = mayPassForNull && missingCodeOf(text, start, end) >= 0 ? end - 1 : -1;
    if (quote !== 0) bytes[at++] = quote;
    for (let i = start; i < end; i++) {
      const escaped = i === disguised ? text[i] : escapes[text[i]];
      if (escaped !== 0) bytes[at++] = escapeMark;
      bytes[at++] = escaped || text[i];
    }
    if (quote !== 0) bytes[at++] = quote;
    out.length = at;
  }
}

/** The coordinates on one dimension, as the column that users see: numbers, or the labels of a string dimension. */
export function coordinateColumn({ low, labels }: Dimension, coordinates: BigInt64Array): Column {
  if (!labels) return int64Column(coordinates);
  const rows = Int32Array.from(offsetsFrom(coordinates, low));
  if (rows.some((row) => row >= labels.length)) return int64Column(coordinates);
  return take(columnOf("string", labels), rows);
}

export function printFields(out: Output, printers: readonly FieldPrinter[], row: number, delimiter: number): void {
  for (let i = 0; i < printers.length; i++) {
    if (i > 0) out.byte(delimiter);
    printers[i].print(out, row);
  }
}

function isBig(values: Values): values is BigInt64Array | BigUint64Array {
  return values instanceof BigInt64Array || values instanceof BigUint64Array;
}
