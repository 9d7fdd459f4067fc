// What a parser tells the scanner about its columns.

import { maxOf, minOf } from "../../../model/int64.ts";
import { byteWidth, isInteger, isText, type Type } from "../../../model/types.ts";
import type { ColumnSink } from "../../reading/column-sink.ts";
import { Flag, Kind } from "./memory.ts";

export interface Rule extends Partial<Record<keyof typeof Flag, boolean>> {
  /** Without one, the field is skipped. */
  readonly sink?: ColumnSink;
  /** Takes the nanoseconds of a time. */
  readonly fraction?: ColumnSink;
  /** If not, all of its values are left over. */
  readonly scans: boolean;
  /** Numbers of this size or more are left over. */
  readonly tooLarge?: number;
}

/** The texts that may be more than text: those that start with `first` and have `length` bytes, or any number. */
export interface DoubtfulText {
  readonly first: number;
  readonly length?: number;
}

const KINDS: Partial<Record<Type, number>> = {
  double: Kind.double,
  float: Kind.float,
  datetime: Kind.time,
  bool: Kind.truth,
  string: Kind.text,
};

/** Well inside the normal floats, which all round at the same bit. */
const FLOAT_SIZES = { least: 1e-37, most: 1e38 };
const LARGEST_INTEGER = 2n ** 63n - 1n;

export function kindOf({ sink, scans }: Rule): number {
  if (!sink || !scans) return Kind.other;
  const { type } = sink.attribute;
  return isInteger(type) ? Kind.integer : (KINDS[type] ?? Kind.other);
}

export function flagsOf(rule: Rule): number {
  const names = Object.keys(Flag) as (keyof typeof Flag)[];
  return names.reduce((flags, name) => (rule[name] ? flags | Flag[name] : flags), 0);
}

/** Of a value in the scanner's memory. */
export function widthOf({ sink }: Rule): number {
  const type = sink?.attribute.type ?? "string";
  return isText(type) ? 8 : byteWidth(type);
}

/** Of an integer, or of the bits of a real number's size. */
export function rangeOf({ sink, tooLarge = Number.POSITIVE_INFINITY }: Rule): { min: bigint; max: bigint } {
  if (sink && isInteger(sink.attribute.type)) {
    const most = Number.isFinite(tooLarge) ? BigInt(tooLarge) - 1n : LARGEST_INTEGER;
    return { min: maxOf(sink.range.min, -most), max: minOf(sink.range.max, most) };
  }
  const { least, most } = sink?.attribute.type === "float" ? FLOAT_SIZES : { least: 0, most: tooLarge };
  const [min, beyond] = new BigInt64Array(Float64Array.of(least, Math.min(most, tooLarge)).buffer);
  return { min, max: beyond - 1n };
}
