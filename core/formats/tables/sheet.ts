// An array as a table, for the formats that have only columns.

import { type Block, coordinatesOf, type Rows } from "../../model/block.ts";
import { formatDatetime } from "../../model/calendar.ts";
import { type Column, type FixedColumn, int64Values } from "../../model/column.ts";
import { allocate } from "../../model/columns/borrowing.ts";
import { TextBuilder } from "../../model/columns/builder.ts";
import { fail } from "../../model/errors.ts";
import { addOffsets, offsetsFrom, scaled } from "../../model/int64.ts";
import { type Attribute, type Dimension, isDataFrame, type Schema } from "../../model/schema.ts";
import { type Type, unpackZoned } from "../../model/types.ts";
import { namesFor } from "../importing/names.ts";
import { valuesOnAxis } from "./axis-values.ts";
import { TICKS_PER_SECOND, type TimeUnit } from "./columnar/meanings.ts";
import { ROW_DIMENSION, wholeOf } from "./table.ts";

export const PLACEMENTS = ["first", "last", "none"] as const;
export type Placement = (typeof PLACEMENTS)[number];

export interface SheetField {
  readonly name: string;
  /** Never char, which is written as a string. */
  readonly type: Type;
  readonly nullable: boolean;
  /** Of a time. */
  readonly unit: TimeUnit;
  readonly timezone?: string;
  readonly source:
    | { readonly dimension: Dimension; readonly axis: number }
    | { readonly index: number; readonly fraction?: number };
}

export interface SheetColumn {
  readonly column: Column;
  /** The nanoseconds of a time. */
  readonly fraction?: Int32Array;
}

export interface Sheet extends Pick<Rows, "length"> {
  readonly columns: readonly SheetColumn[];
}

/** Whether its one dimension only numbers the rows. */
export function isTable({ dimensions }: Pick<Schema, "dimensions">): boolean {
  const [{ name, labels, coordinates }] = dimensions;
  return dimensions.length === 1 && name === ROW_DIMENSION.name && !labels && !coordinates;
}

/**
 * By default the coordinates come first, but a table's `row` is not a column of it.
 * Fields that are `plain` mirror the schema: nothing is renamed or joined, and coordinates are positions or labels.
 */
export function fieldsOf(schema: Schema, placement: Placement | undefined, plain: boolean): SheetField[] {
  const attributes = schema.attributes.map((own) => (plain ? { ...own, properties: undefined } : own));
  const dimensions = schema.dimensions.map((own) => (plain ? { ...own, coordinates: undefined } : own));
  const where = isDataFrame(schema) ? "none" : (placement ?? (isTable({ dimensions }) ? "none" : "first"));
  const axes = where === "none" ? [] : dimensions.map(fieldOfAxis);
  const fractions = attributes.map(({ name: own, type }) =>
    type.startsWith("datetime") ? attributes.findIndex((other) => wholeOf(other) === own) : -1,
  );
  const values = attributes.flatMap((attribute, index) => {
    if (fractions.includes(index)) return [];
    return [fieldOf(attribute, { index, fraction: fractions[index] < 0 ? undefined : fractions[index] })];
  });
  const fields = where === "last" ? [...values, ...axes] : [...axes, ...values];
  return plain ? fields : withDistinctNames(fields);
}

function fieldOf({ name, type, nullable, properties = {} }: Attribute, source: SheetField["source"]): SheetField {
  const { header, resolution, timezone } = properties;
  const isOwnHeader =
    typeof header === "string" && name.replace(/_\d+$/, "") === namesFor([header])[0].replace(/_\d+$/, "");
  const isUnit = typeof resolution === "string" && Object.hasOwn(TICKS_PER_SECOND, resolution);
  return {
    name: isOwnHeader ? header : name,
    type: type === "char" ? "string" : type,
    nullable,
    unit: isUnit ? (resolution as TimeUnit) : "fraction" in source && source.fraction !== undefined ? "ns" : "s",
    timezone: typeof timezone === "string" ? timezone : type === "datetimetz" ? "UTC" : undefined,
    source,
  };
}

function fieldOfAxis(dimension: Dimension, axis: number): SheetField {
  const { name, labels, coordinates } = dimension;
  const type = labels || coordinates?.calendar ? "string" : (coordinates?.type ?? "int64");
  const nullable = labels !== undefined || coordinates !== undefined;
  return fieldOf({ name, type, nullable, properties: coordinates?.properties }, { dimension, axis });
}

/** Readers look columns up by name. */
function withDistinctNames(fields: readonly SheetField[]): SheetField[] {
  const wanted = new Set(fields.map(({ name }) => name));
  const taken = new Set<string>();
  return fields.map((field) => {
    let { name } = field;
    for (let suffix = 2; taken.has(name) || (name !== field.name && wanted.has(name)); )
      name = `${field.name}_${suffix++}`;
    taken.add(name);
    return { ...field, name };
  });
}

/** Of a block without gaps. */
export function sheetOf(cells: Block, fields: readonly SheetField[], borrow = allocate): Sheet {
  const columns = fields.map(({ source }): SheetColumn => {
    if ("axis" in source) return { column: valuesOnAxis(source.dimension, coordinatesOf(cells, source.axis, borrow)) };
    const column = cells.columns[source.index];
    if (source.fraction === undefined) return { column: column.type === "char" ? textsOfChars(column) : column };
    const { values, missing } = cells.columns[source.fraction] as FixedColumn;
    const fraction = (values as Int32Array).map((value, row) => (missing?.[row] || column.missing?.[row] ? 0 : value));
    if (fraction.some((value) => value >>> 0 >= TICKS_PER_SECOND.ns))
      fail("value", "A fraction of a second is out of range");
    return { column, fraction };
  });
  return { length: cells.length, columns };
}

function textsOfChars({ values, missing }: FixedColumn): Column {
  const texts = new TextBuilder("string", values.length);
  for (let row = 0; row < values.length; row++)
    if (values[row]) texts.set(row, String.fromCharCode(Number(values[row])));
  return texts.finish(missing);
}

/** A column of times, in `unit`s since 1970 in UTC. */
export function ticksOf({ column, fraction }: SheetColumn, name: string, unit: TimeUnit): BigInt64Array {
  const values = int64Values(column);
  const seconds = column.type === "datetimetz" ? values.map((packed) => unpackZoned(packed).utcSeconds) : values;
  const perSecond = TICKS_PER_SECOND[unit];
  if (perSecond === 1 && !fraction) return seconds;
  const rough = offsetsFrom(seconds, 0n);
  const parts = new Int32Array(seconds.length);
  for (let row = 0; row < parts.length; row++) {
    const part = (fraction?.[row] ?? 0) / (TICKS_PER_SECOND.ns / perSecond);
    parts[row] = part;
    if (column.missing?.[row] || (parts[row] === part && Math.abs(rough[row] * perSecond + part) <= 2 ** 63)) continue;
    fail("value", `A time in ${name} cannot be written as a 64-bit count of ${unit}: ${formatDatetime(seconds[row])}`);
  }
  const ticks = scaled(seconds, BigInt(perSecond), 0n);
  if (!fraction) return ticks;
  const sums = new BigInt64Array(ticks.length);
  const addends = addOffsets(0n, parts);
  for (let row = 0; row < sums.length; row++) sums[row] = BigInt.asIntN(64, ticks[row] + addends[row]);
  return sums;
}

/** A format that writes a table in batches, which the workers encode. */
export interface SheetWriter<Summary = unknown> {
  /** The most rows in a batch, if its readers want more than is quickest to write. */
  readonly batchRows?: number;
  open(): Uint8Array;
  /** The bytes are in a buffer that nothing else uses. */
  encode(sheet: Sheet): { bytes: Uint8Array; summary?: Summary };
  /** Given the summary of each batch, and where the batch starts. */
  close(batches: readonly { offset: number; summary: Summary }[]): Uint8Array;
}

export type WriterMaker = (fields: readonly SheetField[], flags: ReadonlySet<string>, layout?: string) => SheetWriter;
