// From the values that Arrow and Parquet store to those of an attribute.

import { SECONDS_PER_DAY } from "../../../model/calendar.ts";
import {
  bytesOf,
  type Column,
  columnLength,
  isTextColumn,
  type NumberValues,
  type TextColumn,
  viewValues,
} from "../../../model/column.ts";
import { TextBuilder } from "../../../model/columns/builder.ts";
import { addOffsets, halves } from "../../../model/int64.ts";
import { ARRAY_OF, byteWidth, type FixedType, isText, type Type } from "../../../model/types.ts";
import { asBuffer } from "../../ascii.ts";
import { fromFloat16 } from "../../float16.ts";

export const TICKS_PER_SECOND = { s: 1, ms: 1e3, us: 1e6, ns: 1e9 } as const;
export type TimeUnit = keyof typeof TICKS_PER_SECOND;

/** A stored value that is wider than a word, such as a long decimal, comes in a binary column. */
export type Meaning =
  | { readonly kind: "plain"; readonly type: Type }
  /** Bytes that a writer without a type for text may have meant as text. */
  | { readonly kind: "bytes" }
  | { readonly kind: "timestamp"; readonly unit: TimeUnit }
  | { readonly kind: "date" }
  /** Nanoseconds of the day, and then the Julian day. */
  | { readonly kind: "int96" }
  | { readonly kind: "decimal"; readonly precision: number; readonly scale: number; readonly isBigEndian: boolean }
  | { readonly kind: "half" }
  | { readonly kind: "uuid" }
  /** A column of nulls that has no type. */
  | { readonly kind: "null" };

const JULIAN_DAY_OF_1970 = 2_440_588;

/** The types that a column may get, the best first. The last holds all of its values, and the others may. */
export function typesFor(meaning: Meaning): Type[] {
  switch (meaning.kind) {
    case "plain":
      return [meaning.type];
    case "bytes":
      return ["string", "binary"];
    case "decimal":
      if (meaning.scale <= 0) return meaning.precision - meaning.scale <= 18 ? ["int64"] : ["int64", "string"];
      return meaning.precision <= 15 ? ["double"] : ["double", "string"];
    case "half":
      return ["float"];
    case "uuid":
    case "null":
      return ["string"];
    default:
      return ["datetime"];
  }
}

export function mayHaveFractions(meaning: Meaning): boolean {
  return meaning.kind === "int96" || (meaning.kind === "timestamp" && meaning.unit !== "s");
}

/** The same values under another type of the same width, or narrowed to a shorter one. */
export function retyped(raw: Column, type: Type): Column {
  if (isTextColumn(raw) || isText(type)) return { ...raw, type } as Column;
  const isAsWide = byteWidth(raw.type) === byteWidth(type);
  const values = isAsWide ? viewValues(type, bytesOf(raw.values)) : narrowed(raw.values as NumberValues, type);
  return { type, values, missing: raw.missing };
}

function narrowed(values: NumberValues, type: FixedType): NumberValues {
  return new (ARRAY_OF[type] as Int16ArrayConstructor)(values);
}

/** Whole seconds, and the nanoseconds after them. */
export function splitTimes(raw: Column, meaning: Meaning): [seconds: Column, nanoseconds: Column] {
  const length = columnLength(raw);
  const fractions = new Int32Array(length);
  let seconds: BigInt64Array;
  if (isTextColumn(raw)) seconds = secondsOfInt96(raw, fractions);
  else if (meaning.kind === "timestamp") seconds = divided(raw.values as BigInt64Array, meaning.unit, fractions);
  else
    seconds = addOffsets(
      0n,
      new Float64Array(raw.values as Int32Array).map((days) => days * SECONDS_PER_DAY),
    );
  const { missing } = raw;
  for (let row = 0; missing && row < length; row++) if (missing[row] !== 0) fractions[row] = 0;
  return [
    { type: "datetime", values: seconds, missing },
    { type: "int32", values: fractions, missing },
  ];
}

/** Long division in digits of 16 bits, whose steps are exact in doubles. */
function divided(ticks: BigInt64Array, unit: TimeUnit, nanoseconds: Int32Array): BigInt64Array {
  if (unit === "s") return ticks;
  const divisor = TICKS_PER_SECOND[unit];
  const seconds = new BigInt64Array(ticks.length);
  const [from, to] = [halves(ticks), halves(seconds)];
  for (let row = 0; row < ticks.length; row++) {
    const high = Math.floor(from[2 * row + 1] / divisor);
    let rest = (from[2 * row + 1] - high * divisor) * 2 ** 16 + (from[2 * row] >>> 16);
    const middle = Math.floor(rest / divisor);
    rest = (rest - middle * divisor) * 2 ** 16 + (from[2 * row] & 0xffff);
    const low = Math.floor(rest / divisor);
    to[2 * row] = (middle << 16) | low;
    to[2 * row + 1] = high;
    nanoseconds[row] = (rest - low * divisor) * (TICKS_PER_SECOND.ns / divisor);
  }
  return seconds;
}

function secondsOfInt96({ bytes, offsets, missing }: TextColumn, nanoseconds: Int32Array): BigInt64Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const seconds = new Float64Array(nanoseconds.length);
  for (let row = 0; row < seconds.length; row++) {
    if (missing?.[row]) continue;
    const at = offsets[row];
    const ofDay = view.getInt32(at + 4, true) * 2 ** 32 + view.getUint32(at, true);
    const whole = Math.floor(ofDay / TICKS_PER_SECOND.ns);
    seconds[row] = (view.getInt32(at + 8, true) - JULIAN_DAY_OF_1970) * SECONDS_PER_DAY + whole;
    nanoseconds[row] = ofDay - whole * TICKS_PER_SECOND.ns;
  }
  return addOffsets(0n, seconds);
}

export function floatsOfHalves({ bytes, offsets, missing }: TextColumn): Column {
  const values = new Float32Array(offsets.length - 1);
  for (let row = 0; row < values.length; row++) {
    if (!missing?.[row]) values[row] = fromFloat16(bytes[offsets[row]] | (bytes[offsets[row] + 1] << 8));
  }
  return { type: "float", values, missing };
}

export function textsOfUuids({ bytes, offsets, missing }: TextColumn): Column {
  const buffer = asBuffer(bytes);
  const texts = new TextBuilder("string", offsets.length - 1);
  for (let row = 0; row < offsets.length - 1; row++) {
    const hex = missing?.[row] ? "" : buffer.toString("hex", offsets[row], offsets[row + 1]);
    texts.set(row, hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-"));
  }
  return texts.finish(missing);
}
