// CSV for `import`, as spreadsheets and other programs write it: with comments, padding and short rows.
// It shares its fields and its scanner with the parser of `input`, in delimited/.

import type { Buffer } from "node:buffer";
import { DOUBLE_QUOTE, SPACE, TAB, utf8 } from "../../ascii.ts";
import { afterLineEnd, type FieldReader, isLineEnd, wholeLines } from "../../delimited/fields.ts";
import type { Rule } from "../../delimited/scanner/rules.ts";
import { RecordScanner } from "../../delimited/scanner/scanner.ts";
import { NULL_SHAPES } from "../../reading/nulls.ts";
import { excerpt } from "../../reading/problems.ts";
import { CUT_SHORT } from "../../reading/windows.ts";
import { type ColumnReader, Form } from "../values/column-reader.ts";
import type { Columns } from "./columns.ts";
import { RecordParser } from "./record-parser.ts";
import { delimiterByte, fieldReaderFor, type Syntax } from "./syntax.ts";

export interface CsvLayout extends Syntax {
  /** Of the column of each field. */
  readonly keys: readonly string[];
  /** How many fields a row must have. Those past the last name may be left out. */
  readonly leastFields: number;
  /** Whether even numbers and blanks stand in quotes, which then say nothing about a value. */
  readonly quotesAll: boolean;
}

const [HASH, EQUALS] = utf8("#=");
/** With these, values can be scanned before their ends are known. A space or a colon may be part of a time. */
const PLAIN_DELIMITERS = ",;|\t";
const SKIPPED: Rule = { scans: false };
const isBlank = (byte: number): boolean => byte === SPACE || byte === TAB;

export class CsvParser extends RecordParser {
  private readonly layout: CsvLayout;
  private readonly delimiter: number;
  private readonly field: FieldReader;
  /** By field. */
  private readonly readers: readonly (ColumnReader | undefined)[];
  /** Of the columns that only other files have. */
  private readonly absent: readonly ColumnReader[];

  constructor(layout: CsvLayout, columns: Columns) {
    super(columns);
    this.layout = layout;
    this.delimiter = delimiterByte(layout);
    this.field = fieldReaderFor(layout);
    this.readers = layout.keys.map((key) => columns.readerFor(key));
    const own = new Set(this.readers);
    this.absent = columns.readers.filter((reader) => !own.has(reader));
  }

  protected usablePart(window: Buffer): Buffer {
    return wholeLines(window, this.isLast);
  }

  /** Empty rows, which a spreadsheet fills with separators, and comments. */
  protected skipGap(bytes: Buffer, start: number, end: number): number {
    let next = start;
    while (next < end) {
      const at = bytes[next] === HASH ? this.endOfComment(bytes, next) : this.endOfBlanks(bytes, next);
      if (!isLineEnd(bytes[at])) break;
      if (bytes[next] === HASH) this.comments++;
      next = this.endLine(bytes, at);
    }
    return next;
  }

  protected override batchScanner(bytes: Buffer, limit: number): ((start: number) => number | undefined) | undefined {
    if (!PLAIN_DELIMITERS.includes(this.layout.delimiter)) return undefined;
    const { columns, readers } = this;
    let firstLine = 0;
    const scanner = new RecordScanner(bytes, this.field, {
      doubtfulTexts: [...NULL_SHAPES, ...columns.markers.shapes(), { first: EQUALS }],
      rules: () => readers.map((reader) => reader?.rule ?? SKIPPED),
      readLeftover: (row, line, index, start) => {
        columns.rows = row;
        columns.line = firstLine + line;
        this.readField(bytes, start, readers[index]);
      },
    });
    return (start) => {
      const firstRow = columns.rows;
      firstLine = columns.line;
      const batch = scanner.scan(start, limit, firstRow, columns.capacity);
      if (!batch) return undefined;
      columns.rows = firstRow + batch.rows;
      columns.line = firstLine + batch.lines;
      for (const reader of this.absent) for (let row = firstRow; row < columns.rows; row++) reader.takeNull(row);
      return batch.end;
    };
  }

  protected readRecord(bytes: Buffer, start: number): number {
    const { readers, delimiter, columns } = this;
    const { rows: row } = columns;
    let end = start - 1;
    let count = 0;
    do {
      end = this.readField(bytes, end + 1, count < readers.length ? readers[count] : undefined);
      if (end === CUT_SHORT) return CUT_SHORT;
      if (count >= readers.length && this.field.end > this.field.start) return this.refuseWidth(bytes, start, "more");
      count++;
    } while (bytes[end] === delimiter);
    if (count < this.layout.leastFields && !columns.options.ragged) return this.refuseWidth(bytes, start, count);
    for (; count < readers.length; count++) readers[count]?.takeNull(row);
    for (let i = 0; i < this.absent.length; i++) this.absent[i].takeNull(row);
    return this.endLine(bytes, end);
  }

  private readField(bytes: Buffer, start: number, reader: ColumnReader | undefined): number {
    const { field, columns } = this;
    const end = field.read(bytes, start);
    if (end === CUT_SHORT) return this.isLast ? this.refuseQuote(bytes, start, "is never closed") : CUT_SHORT;
    let form: number = field.isLiteral && !this.layout.quotesAll ? Form.quoted : Form.bare;
    if (field.hasTrailer) {
      // Text that merely starts with a quotation is taken as it stands, unless that would move the field's end.
      const whole = bytes.subarray(start, end);
      if (field.lineEnds > 0 || whole.includes(this.delimiter)) {
        return this.refuseQuote(bytes, start, "closes in the middle of a field");
      }
      field.text = bytes;
      field.start = start;
      field.end = end;
    }
    if (!field.isLiteral || field.hasTrailer) {
      while (field.start < field.end && isBlank(field.text[field.start])) field.start++;
      while (field.start < field.end && isBlank(field.text[field.end - 1])) field.end--;
      if (this.unwrapFormula()) form = Form.text;
    }
    reader?.take(columns.rows, field.text, field.start, field.end, form);
    columns.line += field.lineEnds;
    return end;
  }

  /** `="007"` is how a code is kept from a spreadsheet's arithmetic. */
  private unwrapFormula(): boolean {
    const { text, start, end } = this.field;
    if (text[start] !== EQUALS || text[start + 1] !== DOUBLE_QUOTE) return false;
    if (text.indexOf(DOUBLE_QUOTE, start + 2) !== end - 1) return false;
    this.field.start += 2;
    this.field.end--;
    return true;
  }

  private endOfBlanks(bytes: Buffer, start: number): number {
    const { delimiter } = this;
    let at = start;
    for (;;) {
      if (bytes[at] === delimiter || isBlank(bytes[at])) at++;
      else if (this.layout.quotesAll && bytes[at] === DOUBLE_QUOTE && bytes[at + 1] === DOUBLE_QUOTE) {
        if (bytes[at + 2] === DOUBLE_QUOTE) return at;
        at += 2;
      } else return at;
    }
  }

  /** A line that has a separator may be a row. */
  private endOfComment(bytes: Buffer, start: number): number {
    if (this.layout.leastFields < 2 || this.columns.options.ragged) return start;
    let at = start;
    while (!isLineEnd(bytes[at]) && (bytes[at] !== this.delimiter || this.delimiter === SPACE)) at++;
    return at;
  }

  private endLine(bytes: Buffer, at: number): number {
    this.columns.line++;
    return afterLineEnd(bytes, at);
  }

  private refuseWidth(bytes: Buffer, start: number, found: number | "more"): number {
    const line = excerpt(bytes, start, start + bytes.subarray(start).findIndex(isLineEnd));
    return this.refuse(
      found === "more"
        ? `Expected ${this.readers.length} fields, but found more in ${line}. A field with a separator needs quotes. ` +
            "If the layout was misjudged, set the option delimiter or the option skip"
        : `Expected ${this.layout.leastFields} fields, but found ${found} in ${line}. ` +
            "Set the option ragged to make the last ones null, or the option footer to leave out the last lines",
    );
  }

  private refuseQuote(bytes: Buffer, start: number, problem: string): number {
    const place = excerpt(bytes, start, bytes.length - 1);
    return this.refuse(`The quote at ${place} ${problem}. If quotes are ordinary text, set the option quote to ''`);
  }
}
