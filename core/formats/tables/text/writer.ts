// CSV, TSV and JSON Lines as other programs expect them, with every digit.

import { gzipSync } from "node:zlib";
import {
  type Column,
  columnLength,
  int64Values,
  isTextColumn,
  type TextColumn,
  textReader,
} from "../../../model/column.ts";
import { columnOf, TextBuilder } from "../../../model/columns/builder.ts";
import { unpackZoned } from "../../../model/types.ts";
import {
  byteSet,
  byteTable,
  COMMA,
  DOUBLE_QUOTE,
  LINE_FEED,
  NO_BYTES,
  POINT,
  SINGLE_QUOTE,
  SPACE,
  TAB,
  utf8,
} from "../../ascii.ts";
import { FieldPrinter, type Spelling } from "../../writing/field-printer.ts";
import { Output } from "../../writing/output.ts";
import type { Sheet, SheetColumn, SheetField, SheetWriter } from "../sheet.ts";

const EXPECTED_FIELD_BYTES = 10;
const BYTE_ORDER_MARK = "\ufeff";
const STARTS_FORMULA = byteSet("=+-@\t\r\n");
const ESCAPED_IN_JSON = byteSet(`"\\${String.fromCharCode(...Array(SPACE).keys())}`);
const IN_INTEGERS = byteSet("-0123456789");
const PLAIN: Spelling = { precision: "exact", null: "", quote: 0, escapes: byteTable({}), escapeMark: 0 };

type Syntax = "csv" | "spreadsheet" | "json";

/** Prints the values of one column. One class serves all types, so that the loop over rows stays monomorphic. */
class ValuePrinter {
  private readonly column: Column;
  private readonly missing: Uint8Array | undefined;
  private readonly texts: TextColumn | undefined;
  private readonly fraction?: Int32Array;
  private readonly syntax: Syntax;
  private readonly printer: FieldPrinter;
  private readonly isReal: boolean;
  private readonly isTime: boolean;

  constructor({ column, fraction }: SheetColumn, syntax: Syntax) {
    this.column = column.type === "binary" ? asLatin1(column) : column;
    this.missing = column.missing;
    this.texts = isTextColumn(this.column) ? this.column : undefined;
    this.fraction = fraction;
    this.syntax = syntax;
    this.isReal = column.type === "double" || column.type === "float";
    this.isTime = column.type.startsWith("datetime");
    this.printer = new FieldPrinter(column.type === "datetimetz" ? localTimes(column) : column, PLAIN);
  }

  print(out: Output, row: number): void {
    const { missing, texts } = this;
    if (missing !== undefined && missing[row] !== 0) {
      if (this.syntax === "json") out.copy(NULL_WORD);
    } else if (texts !== undefined) this.printText(out, texts.bytes, texts.offsets[row], texts.offsets[row + 1]);
    else if (this.isReal) this.printReal(out, row);
    else if (this.isTime) this.printTime(out, row);
    else this.printer.print(out, row);
  }

  /** A whole number keeps its point, so that it is read back as it was. */
  private printReal(out: Output, row: number): void {
    const start = out.length;
    const { numbers } = this.printer;
    if (this.syntax === "json" && !Number.isFinite(numbers[row])) out.text(String(numbers[row]));
    else this.printer.print(out, row);
    for (let at = start; at < out.length; at++) if (!IN_INTEGERS[out.bytes[at]]) return;
    out.copy(POINT_ZERO);
  }

  private printTime(out: Output, row: number): void {
    if (this.syntax === "json") out.byte(DOUBLE_QUOTE);
    this.printer.print(out, row);
    if (this.fraction) {
      out.byte(POINT);
      out.text(
        String(this.fraction[row])
          .padStart(9, "0")
          .replace(/(000){1,2}$/, ""),
      );
    }
    if (this.column.type === "datetimetz") out.text(zoneOf(unpackZoned(int64Values(this.column)[row]).offsetSeconds));
    if (this.syntax === "json") out.byte(DOUBLE_QUOTE);
  }

  private printText(out: Output, text: Uint8Array, start: number, end: number): void {
    const isJson = this.syntax === "json";
    out.byte(DOUBLE_QUOTE);
    if (this.syntax === "spreadsheet" && looksLikeFormula(text, start, end)) out.byte(SINGLE_QUOTE);
    for (let at = start; at < end; at++) {
      const byte = text[at];
      if (isJson && ESCAPED_IN_JSON[byte]) out.text(JSON.stringify(String.fromCharCode(byte)).slice(1, -1));
      else if (byte === DOUBLE_QUOTE) out.copy(TWO_QUOTES);
      else out.byte(byte);
    }
    out.byte(DOUBLE_QUOTE);
  }
}

const [NULL_WORD, POINT_ZERO, TWO_QUOTES, NOT_AVAILABLE] = ["null", ".0", '""', "NA"].map(utf8);

function looksLikeFormula(text: Uint8Array, start: number, end: number): boolean {
  let at = start;
  while (at < end && text[at] === SPACE) at++;
  return at < end && STARTS_FORMULA[text[at]] === 1;
}

/** A character for each byte. */
function asLatin1(column: TextColumn): Column {
  const texts = new TextBuilder("string", columnLength(column));
  const read = textReader(column);
  for (let row = 0; row < columnLength(column); row++) texts.set(row, read(row));
  return texts.finish(column.missing);
}

function localTimes(column: Column): Column {
  const local = ({ utcSeconds, offsetSeconds }: ReturnType<typeof unpackZoned>) => utcSeconds + BigInt(offsetSeconds);
  return { type: "datetime", values: int64Values(column).map((packed) => local(unpackZoned(packed))) };
}

function zoneOf(offsetSeconds: number): string {
  const minutes = Math.floor(Math.abs(offsetSeconds) / 60);
  const [hh, mm] = [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0"));
  return `${offsetSeconds < 0 ? "-" : "+"}${hh}:${mm}`;
}

/** Gzip members end to end make one file, so each batch is compressed where it is made. */
function textWriter(header: Uint8Array, lines: (sheet: Sheet) => Uint8Array, flags: ReadonlySet<string>): SheetWriter {
  const packed = (bytes: Uint8Array): Uint8Array => (flags.has("gzip") ? new Uint8Array(gzipSync(bytes)) : bytes);
  return { open: () => packed(header), encode: (sheet) => ({ bytes: packed(lines(sheet)) }), close: () => NO_BYTES };
}

export function csvWriter(fields: readonly SheetField[], flags: ReadonlySet<string>): SheetWriter {
  const syntax = flags.has("spreadsheet") ? "spreadsheet" : "csv";
  const delimiter = flags.has("tabs") ? TAB : COMMA;
  const header = new Output();
  if (syntax === "spreadsheet") header.text(BYTE_ORDER_MARK);
  for (const [index, { name }] of fields.entries()) {
    if (index > 0) header.byte(delimiter);
    if (/^[\p{L}_][\p{L}\p{N}_]*$/u.test(name)) header.text(name);
    else new ValuePrinter({ column: columnOf("string", [name]) }, syntax).print(header, 0);
  }
  header.byte(LINE_FEED);
  const lines = ({ length, columns }: Sheet): Uint8Array => {
    const printers = columns.map((column) => new ValuePrinter(column, syntax));
    const out = new Output(length * printers.length * EXPECTED_FIELD_BYTES);
    for (let row = 0; row < length; row++) {
      const start = out.length;
      for (let i = 0; i < printers.length; i++) {
        if (i > 0) out.byte(delimiter);
        printers[i].print(out, row);
      }
      // Readers skip a row that is all blank.
      if (out.length - start < printers.length) out.copy(NOT_AVAILABLE);
      out.byte(LINE_FEED);
    }
    return out.finish();
  };
  return textWriter(header.finish(), lines, flags);
}

export function jsonWriter(fields: readonly SheetField[], flags: ReadonlySet<string>): SheetWriter {
  const keys = fields.map(({ name }, index) => utf8(`${index === 0 ? "{" : ","}${JSON.stringify(name)}:`));
  const end = utf8("}\n");
  const lines = ({ length, columns }: Sheet): Uint8Array => {
    const printers = columns.map((column) => new ValuePrinter(column, "json"));
    const out = new Output(2 * length * printers.length * EXPECTED_FIELD_BYTES);
    for (let row = 0; row < length; row++) {
      for (let i = 0; i < printers.length; i++) {
        out.copy(keys[i]);
        printers[i].print(out, row);
      }
      out.copy(end);
    }
    return out.finish();
  };
  return textWriter(NO_BYTES, lines, flags);
}
