// A binary table, after a primary HDU without data.

import { formatDatetime } from "../../model/calendar.ts";
import { type Column, type FixedColumn, isTextColumn, type NumberValues } from "../../model/column.ts";
import { concatBytes, copyBytes } from "../../model/columns/moves.ts";
import { fail } from "../../model/errors.ts";
import { offsetsFrom } from "../../model/int64.ts";
import type { Properties } from "../../model/metadata.ts";
import type { Schema } from "../../model/schema.ts";
import { byteWidth } from "../../model/types.ts";
import { POINT, ZERO } from "../ascii.ts";
import { type Contents, withGapsFilled } from "../grid/filling.ts";
import { type Sheet, type SheetColumn, type SheetField, ticksOf } from "../tables/sheet.ts";
import { hasFourDigitYear, printTime } from "../writing/digits.ts";
import { Output } from "../writing/output.ts";
import { type Card, printHeader } from "./cards.ts";
import { FALSE, MOST_COLUMNS, TRUE } from "./columns.ts";
import { blankOf, type Typing, typingOf } from "./image-writer.ts";
import { encodeNumbers, storageFor } from "./numbers.ts";
import { headerOf, unitsOf } from "./properties.ts";
import { withoutWcs } from "./wcs.ts";

export interface FitsField extends SheetField {
  /** Its bytes in each row. */
  readonly size: number;
  /** Of numbers. */
  readonly typing?: Typing;
}

const [DATE_BYTES, TIME_BYTES, FRACTION_BYTES] = ["2000-01-01", "2000-01-01T00:00:00", ".000000000"].map(
  ({ length }) => length,
);
const BEFORE_CLOCK = "T".charCodeAt(0);

/** `longest` is the most bytes in a string. */
export function fitsFieldFor(field: SheetField, contents?: Contents, longest = 1): FitsField {
  const { name, type, source } = field;
  if (type === "binary") fail("type", `The format 'fits' has no binary values of any length, as '${name}' holds`);
  if (type === "string" || type === "bool") return { ...field, size: Math.max(1, longest) };
  if (type.startsWith("datetime")) {
    return { ...field, size: TIME_BYTES + ("index" in source && source.fraction !== undefined ? FRACTION_BYTES : 0) };
  }
  const typing = typingOf(field, contents);
  return { ...field, typing, size: byteWidth(typing.type) };
}

const rowBytesOf = (fields: readonly FitsField[]): number => fields.reduce((bytes, { size }) => bytes + size, 0);

export function tableHeaders(schema: Schema, fields: readonly FitsField[], rows: number): Uint8Array {
  if (fields.length > MOST_COLUMNS)
    fail("limit", `A FITS table may have ${MOST_COLUMNS} columns, not ${fields.length}`);
  const propertiesOf = ({ source }: FitsField): Properties | undefined =>
    ("axis" in source ? source.dimension.coordinates : schema.attributes[source.index])?.properties;
  const columns = fields.flatMap((field, index): Card[] => {
    const { name, type, size, typing } = field;
    const storage = typing && storageFor(typing.type);
    const form = storage?.letter ?? (type === "bool" ? "L" : `${size}A`);
    const cards = {
      TTYPE: name,
      TFORM: form,
      TZERO: storage?.zero,
      TNULL: typing && blankOf(typing),
      TUNIT: unitsOf(propertiesOf(field)),
    };
    return Object.entries(cards).map(([keyword, value]) => [`${keyword}${index + 1}`, value]);
  });
  const layout = {
    BITPIX: 8,
    NAXIS: 2,
    NAXIS1: rowBytesOf(fields),
    NAXIS2: rows,
    PCOUNT: 0,
    GCOUNT: 1,
    TFIELDS: fields.length,
  };
  return concatBytes([
    printHeader(Object.entries({ SIMPLE: true, BITPIX: 8, NAXIS: 0, EXTEND: true })),
    printHeader([
      ["XTENSION", "BINTABLE"],
      ...Object.entries(layout),
      ...columns,
      ...withoutWcs(headerOf(schema.metadata?.properties)),
    ]),
  ]);
}

/** Text is padded with NULs, and a null that is not a number is all NULs. */
export function encodeTableRows({ length, columns }: Sheet, fields: readonly FitsField[]): Uint8Array {
  const rowBytes = rowBytesOf(fields);
  const rows = new Uint8Array(length * rowBytes);
  let offset = 0;
  for (const [index, field] of fields.entries()) {
    const { column } = columns[index];
    const { size, typing } = field;
    const bytes = isTextColumn(column) ? column.bytes : fixedBytes(columns[index], field);
    const offsets = isTextColumn(column) ? column.offsets : undefined;
    const skipped = typing ? undefined : column.missing;
    for (let row = 0, at = offset; row < length; row++, at += rowBytes) {
      if (skipped?.[row]) continue;
      if (offsets) copyBytes(bytes, offsets[row], offsets[row + 1], rows, at);
      else copyBytes(bytes, row * size, (row + 1) * size, rows, at);
    }
    offset += size;
  }
  return rows;
}

function fixedBytes(cells: SheetColumn, { name, type, typing }: FitsField): Uint8Array {
  const { values, missing } = cells.column as FixedColumn;
  if (type === "bool") return (values as Uint8Array).map((value) => (value ? TRUE : FALSE));
  if (!typing) return timesInText(cells, name);
  const typed: Column =
    typing.type === type ? cells.column : { type: "double", values: new Float64Array(values as NumberValues) };
  return encodeNumbers(
    withGapsFilled(typed, typing.fill === undefined ? undefined : missing, typing.fill ?? 0) as FixedColumn,
  );
}

/** By ISO 8601, in UTC. */
function timesInText({ column, fraction }: SheetColumn, name: string): Uint8Array {
  const seconds = offsetsFrom(ticksOf({ column }, name, "s"), 0n);
  const out = new Output(seconds.length * TIME_BYTES);
  for (let row = 0; row < seconds.length; row++) {
    const time = column.missing?.[row] ? 0 : seconds[row];
    if (!hasFourDigitYear(time))
      fail("value", `FITS has only years of four digits, and '${name}' has ${formatDatetime(BigInt(time))}`);
    printTime(out, time, 0);
    out.bytes[out.length - TIME_BYTES + DATE_BYTES] = BEFORE_CLOCK;
    if (!fraction) continue;
    out.byte(POINT);
    for (let unit = 1e8; unit >= 1; unit /= 10) out.byte(ZERO + (Math.floor(fraction[row] / unit) % 10));
  }
  return out.finish();
}
