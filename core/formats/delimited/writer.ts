import type { SparseBlock } from "../../model/block.ts";
import { columnOf } from "../../model/columns/builder.ts";
import type { Named } from "../../model/schema.ts";
import { BACKSLASH, byteTable, DOUBLE_QUOTE, LINE_FEED, NO_BYTES, OPEN_BRACE, utf8 } from "../ascii.ts";
import type { CellWriter, WriteRequest } from "../format.ts";
import { coordinateColumn, FieldPrinter, printFields, SINGLE_QUOTED, type Spelling } from "../writing/field-printer.ts";
import { Output } from "../writing/output.ts";
import { type Dialect, leadingDimensions } from "./dialect.ts";

const AFTER_BRACES = utf8("} ");
const EXPECTED_FIELD_BYTES = 10;

/** A line per cell: dcsv, CSV and TSV. */
export function delimitedWriter(dialect: Dialect, { schema, precision }: WriteRequest): CellWriter {
  const spelling = { ...quotingOf(dialect), precision, null: dialect.null };
  const dimensions = leadingDimensions(dialect, schema);
  const inBraces = dialect.coordinates === "braces" && dimensions.length > 0;

  const printLines = (length: number, place: FieldPrinter[], values: FieldPrinter[]): Uint8Array => {
    const out = new Output(length * (place.length + values.length) * EXPECTED_FIELD_BYTES);
    const fields = inBraces ? values : [...place, ...values];
    for (let row = 0; row < length; row++) {
      if (inBraces) {
        out.byte(OPEN_BRACE);
        printFields(out, place, row, dialect.delimiter);
        out.copy(AFTER_BRACES);
      }
      printFields(out, fields, row, dialect.delimiter);
      out.byte(LINE_FEED);
    }
    return out.finish();
  };

  const namePrinter = ({ name }: Named): FieldPrinter => {
    const needsQuotes = dialect.coordinates !== "braces" && /^['"]|[,|\t\r\n]/.test(name);
    const bare = { ...spelling, quote: 0, escapes: byteTable({}) };
    return new FieldPrinter(columnOf("string", [name]), needsQuotes ? spelling : bare);
  };

  return {
    mediaType: mediaTypeOf(dialect),
    open: () =>
      dialect.header ? printLines(1, dimensions.map(namePrinter), schema.attributes.map(namePrinter)) : NO_BYTES,
    cells: ({ length, coordinates, columns }: SparseBlock) =>
      printLines(
        length,
        dimensions.map((dimension, axis) => new FieldPrinter(coordinateColumn(dimension, coordinates[axis]), spelling)),
        columns.map((column) => new FieldPrinter(column, spelling)),
      ),
    between: () => NO_BYTES,
    close: () => NO_BYTES,
  };
}

function quotingOf({ family, quote, delimiter }: Dialect): Pick<Spelling, "quote" | "escapes" | "escapeMark"> {
  if (family === "tsv") {
    const separator = String.fromCharCode(delimiter);
    const escapes = byteTable({ [separator]: separator, "\t": "t", "\n": "n", "\r": "r", "\\": "\\" });
    return { quote: 0, escapes, escapeMark: BACKSLASH };
  }
  return quote === DOUBLE_QUOTE ? { quote, escapes: byteTable({ '"': '"' }), escapeMark: quote } : SINGLE_QUOTED;
}

function mediaTypeOf({ family, coordinates }: Dialect): string {
  const subtype = coordinates === "braces" ? "plain" : family === "csv" ? "csv" : "tab-separated-values";
  return `text/${subtype}; charset=utf-8`;
}
