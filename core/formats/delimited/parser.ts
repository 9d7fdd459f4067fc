// CSV and TSV for `input` and `load`, by SciDB's rules: the schema gives the types, and a bad value counts as an error.
// `import` infers types and has other rules for records (tables/text/csv-parser.ts). Both cut fields with `FieldReader`,
// hand ordinary records to `RecordScanner`, and collect values in a `ColumnSink`.

import { Buffer, isUtf8 } from "node:buffer";
import type { Column } from "../../model/column.ts";
import type { Borrow } from "../../model/columns/borrowing.ts";
import { LIMITS } from "../../model/limits.ts";
import type { Dimension } from "../../model/schema.ts";
import { SPACE } from "../ascii.ts";
import type { ReadRequest } from "../format.ts";
import { ColumnSink, growAll } from "../reading/column-sink.ts";
import { missingCodeOf, NULL_SHAPES } from "../reading/nulls.ts";
import { excerpt, Problems } from "../reading/problems.ts";
import type { WindowParser } from "../reading/windows.ts";
import { CUT_SHORT } from "../reading/windows.ts";
import { type Dialect, leadingDimensions, placesOf } from "./dialect.ts";
import { afterLineEnd, FieldReader, isLineEnd, type Quotes, wholeLines } from "./fields.ts";
import { hintFor } from "./hints.ts";
import type { Rule } from "./scanner/rules.ts";
import { RecordScanner } from "./scanner/scanner.ts";

const FIRST_CAPACITY = 256;
const HINT_BYTES = 1000;
const SECONDS = /^\d{1,11}$/;

/** Turns the lines of CSV or TSV into columns: first those of any coordinates, then the attributes. */
export class DelimitedParser implements WindowParser {
  readonly problems: Problems;
  rows = 0;
  lines = 0;
  headerIsAhead = false;
  private readonly dialect: Dialect;
  private readonly dimensions: readonly Dimension[];
  private readonly sinks: readonly ColumnSink[];
  private readonly field: FieldReader;
  /** With a single column, a blank line may be how an empty text or a null was written. */
  private readonly keepsBlankLines: boolean;
  private readonly timesAreSeconds: boolean;
  private readonly borrow?: Borrow;
  private capacity = 0;
  private knownUtf8 = false;
  private isLast = false;

  constructor(
    dialect: Dialect,
    quotes: Quotes,
    { schema, maxErrors, timesAreSeconds = false }: ReadRequest,
    borrow?: Borrow,
  ) {
    this.borrow = borrow;
    this.timesAreSeconds = timesAreSeconds;
    this.problems = new Problems(maxErrors);
    this.dialect = dialect;
    this.dimensions = leadingDimensions(dialect, schema);
    const places = placesOf(dialect, schema).map((place, axis) => {
      const { low, high } = this.dimensions[axis];
      return new ColumnSink(place, { min: low, max: high });
    });
    this.sinks = [...places, ...schema.attributes.map((attribute) => new ColumnSink(attribute))];
    this.field = new FieldReader(dialect, quotes);
    const blankIsValue = dialect.null === "" || (dialect.family === "tsv" && canBeEmpty(this.sinks[0]));
    this.keepsBlankLines = this.sinks.length === 1 && blankIsValue;
  }

  columns(): Column[] {
    return this.sinks.map((sink) => sink.finish(this.rows));
  }

  parse(window: Buffer, limit: number, isLast: boolean): number {
    const bytes = wholeLines(window, isLast);
    const end = Math.min(limit, bytes.length);
    this.knownUtf8 = isUtf8(bytes);
    this.isLast = isLast;
    const { problems } = this;
    const firstRow = this.rows;
    const scanBatch = this.batchScanner(bytes, end);
    let at = 0;
    while (at < (this.headerIsAhead ? bytes.length : end) && !problems.stopped) {
      if (this.rows === this.capacity) this.grow(at === 0 ? 0 : ((end - at) * (this.rows - firstRow)) / at);
      const batchEnd = this.headerIsAhead ? undefined : scanBatch(at);
      if (batchEnd !== undefined) {
        at = batchEnd;
        continue;
      }
      const lines = this.lines;
      const errors = problems.errors;
      const lineEnd = this.readLine(bytes, at);
      if (lineEnd === CUT_SHORT) {
        if (isLast) break;
        this.lines = lines;
        problems.rewind(errors);
        break;
      }
      this.lines++;
      at = afterLineEnd(bytes, lineEnd);
    }
    return Math.min(at, window.length);
  }

  refuse(message: string): void {
    this.report(0, message, true);
  }

  private grow(expectedRows: number): void {
    const least = Math.max(Math.ceil(FIRST_CAPACITY / Math.sqrt(this.sinks.length)), this.capacity >> 2);
    this.capacity += Math.max(least, Math.ceil(1.05 * expectedRows));
    growAll(this.sinks, this.capacity, this.borrow);
  }

  /** Gives a function that takes a run of ordinary records, if one starts there, and tells where it ends. */
  private batchScanner(bytes: Buffer, limit: number): (start: number) => number | undefined {
    const rules = this.sinks.map((sink) => this.ruleFor(sink));
    let firstLine = 0;
    let lastRow = 0;
    const readLeftover = (row: number, line: number, index: number, start: number): void => {
      if (!this.problems.stopped) lastRow = row;
      this.rows = row;
      this.lines = firstLine + line;
      this.readField(bytes, start, index);
    };
    const scanner = new RecordScanner(bytes, this.field, {
      doubtfulTexts: NULL_SHAPES,
      rules: () => rules,
      readLeftover,
    });
    return (start) => {
      const firstRow = this.rows;
      firstLine = this.lines;
      const batch = scanner.scan(start, limit, firstRow, this.capacity);
      if (batch) {
        this.rows = firstRow + batch.rows;
        this.lines = firstLine + batch.lines;
      }
      if (this.problems.stopped) this.rows = lastRow + 1;
      return batch?.end;
    };
  }

  private ruleFor(sink: ColumnSink): Rule {
    return {
      sink,
      scans: this.knownUtf8 || !sink.isText,
      emptyIsNull: sink.attribute.nullable && (!canBeEmpty(sink) || this.dialect.null === ""),
      takesZoneless: true,
      takesFractions: true,
    };
  }

  /** Tells where the line ends. */
  private readLine(bytes: Buffer, start: number): number {
    if (bytes[start] <= SPACE && (this.headerIsAhead || !this.keepsBlankLines)) {
      let at = start;
      while (bytes[at] === SPACE) at++;
      if (isLineEnd(bytes[at])) return at;
    }
    if (!this.headerIsAhead) return this.readRecord(bytes, start);
    const end = this.skipFields(bytes, start - 1, 0);
    this.headerIsAhead = end === CUT_SHORT;
    return end;
  }

  private readRecord(bytes: Buffer, start: number): number {
    const { sinks } = this;
    const { delimiter } = this.dialect;
    let end = start - 1;
    let count = 0;
    do {
      end = this.readField(bytes, end + 1, count++);
      if (end === CUT_SHORT) return CUT_SHORT;
    } while (bytes[end] === delimiter && count < sinks.length);
    if (bytes[end] === delimiter || count < sinks.length) end = this.refuseWidth(bytes, start, end, count);
    if (end !== CUT_SHORT) this.rows++;
    return end;
  }

  private readField(bytes: Buffer, start: number, index: number): number {
    const { field } = this;
    const end = this.nextField(bytes, start, index);
    if (end === CUT_SHORT) return CUT_SHORT;
    const isPlace = index < this.dimensions.length;
    let fault: string | undefined;
    if (field.hasTrailer) fault = `${excerpt(bytes, start, end)} has text after its closing quote`;
    else fault = isPlace ? this.setCoordinate(index) : this.setValue(this.sinks[index]);
    if (fault !== undefined) {
      this.sinks[index].setDefault(this.rows);
      this.report(index, fault + this.hint(bytes, start, end), isPlace || end - start > LIMITS.fieldBytes);
    }
    this.lines += field.lineEnds;
    return end;
  }

  private nextField(bytes: Buffer, start: number, index: number): number {
    const end = this.field.read(bytes, start);
    if (end === CUT_SHORT && this.isLast) {
      this.report(index, `The quote at ${excerpt(bytes, start, bytes.length - 1)} is never closed`, true);
    }
    return end;
  }

  private setValue(sink: ColumnSink): string | undefined {
    const { text, start, end, isLiteral } = this.field;
    const { nullable } = sink.attribute;
    if (!isLiteral && (nullable || !sink.isText)) {
      const code = missingCodeOf(text, start, end);
      if (code >= 0) return sink.setNull(this.rows, code);
    }
    if (start === end && (!canBeEmpty(sink) || (nullable && !isLiteral && this.dialect.null === ""))) {
      return sink.setNull(this.rows, 0);
    }
    const isTime = this.timesAreSeconds && sink.attribute.type === "datetime";
    const seconds = isTime && SECONDS.exec(text.toString("latin1", start, end));
    if (seconds) {
      sink.set(this.rows, BigInt(seconds[0]));
      return undefined;
    }
    const fault = sink.setField(this.rows, text, start, end, this.knownUtf8);
    if (fault === undefined || sink.isText || isLiteral || end - start > LIMITS.fieldBytes) return fault;
    // What is no value may still be a null with blanks around it, or in capitals.
    const trimmed = text.toString("latin1", start, end).trim();
    const word = Buffer.from(trimmed.replace(/^null$/i, "null"));
    const code = word.length === 0 ? 0 : missingCodeOf(word, 0, word.length);
    return code < 0 ? fault : sink.setNull(this.rows, code);
  }

  private setCoordinate(axis: number): string | undefined {
    const { text, start, end } = this.field;
    const { name, low, high, labels } = this.dimensions[axis];
    const sink = this.sinks[axis];
    const fault = sink.setField(this.rows, text, start, end, this.knownUtf8);
    if (fault !== undefined || labels || sink.isWithin(this.rows, low, high)) return fault;
    return `${excerpt(text, start, end)} is outside the bounds of ${name}`;
  }

  private refuseWidth(bytes: Buffer, start: number, lastEnd: number, count: number): number {
    const { sinks } = this;
    const end = count < sinks.length ? lastEnd : this.skipFields(bytes, lastEnd, count);
    if (end === CUT_SHORT) return CUT_SHORT;
    for (const sink of sinks.slice(count)) sink.setDefault(this.rows);
    const found = count < sinks.length ? `only ${count}` : "more";
    const message = `Expected ${sinks.length} fields, but found ${found} in ${excerpt(bytes, start, end)}`;
    this.report(count, message + this.hint(bytes, start, end), count < this.dimensions.length);
    return end;
  }

  /** Steps over the rest of a line, from the delimiter at `before`. */
  private skipFields(bytes: Buffer, before: number, firstIndex: number): number {
    let end = before;
    let index = firstIndex;
    do {
      end = this.nextField(bytes, end + 1, index++);
      if (end === CUT_SHORT) return CUT_SHORT;
      this.lines += this.field.lineEnds;
    } while (!isLineEnd(bytes[end]));
    return end;
  }

  private hint(bytes: Buffer, start: number, end: number): string {
    const names = this.sinks.map(({ attribute }) => attribute.name);
    return hintFor(bytes.toString("utf8", start, Math.min(end, start + HINT_BYTES)), this.dialect, names);
  }

  private report(index: number, message: string, fatal: boolean): void {
    this.problems.add({ line: this.lines, column: index + 1, message, fatal });
  }
}

function canBeEmpty(sink: ColumnSink): boolean {
  return sink.isText || sink.attribute.type === "char";
}
