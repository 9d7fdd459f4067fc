import { Buffer, isAscii } from "node:buffer";
import type { Borrow } from "./columns/borrowing.ts";
import { ARRAY_OF, type FixedType, isText, type Scalar, type TextType, type Type } from "./types.ts";

export type NumberValues =
  Int8Array | Int16Array | Int32Array | Uint8Array | Uint16Array | Uint32Array | Float32Array | Float64Array;
export type Values = NumberValues | BigInt64Array | BigUint64Array;

interface Nulls {
  /** Per cell, 0 for a value, else the missing code plus one. Absent when no cell is null. */
  readonly missing?: Uint8Array;
}

/** What `values` holds for a null or an empty cell is arbitrary. */
export interface FixedColumn extends Nulls {
  readonly type: FixedType;
  readonly values: Values;
  /** Of a column whose values are still encoded: its runs of `length` values from each start, if that is cheaper than all. */
  pickRuns?(starts: Int32Array, length: number, borrow: Borrow): Values | undefined;
}

/** Cell `i` is `bytes[offsets[i]]` up to `bytes[offsets[i + 1]]`; strings are UTF-8. */
export interface TextColumn extends Nulls {
  readonly type: TextType;
  readonly offsets: Uint32Array;
  readonly bytes: Uint8Array;
}

/** Columns are never changed once built, so blocks and caches share them freely. */
export type Column = FixedColumn | TextColumn;

export function isTextColumn(column: Column): column is TextColumn {
  return isText(column.type);
}

export function columnLength(column: Column): number {
  return isTextColumn(column) ? column.offsets.length - 1 : column.values.length;
}

export function columnBytes(column: Column): number {
  const data = isTextColumn(column) ? column.offsets.byteLength + column.bytes.length : column.values.byteLength;
  return data + (column.missing?.length ?? 0);
}

export function allocateValues(type: FixedType, length: number): Values {
  return new ARRAY_OF[type](length);
}

/** The bytes as values of `type`, copied only if they are not aligned. */
export function viewValues(type: FixedType, bytes: Uint8Array): Values {
  const array = ARRAY_OF[type];
  const aligned = bytes.byteOffset % array.BYTES_PER_ELEMENT === 0 ? bytes : new Uint8Array(bytes);
  return new array(aligned.buffer as ArrayBuffer, aligned.byteOffset, aligned.length / array.BYTES_PER_ELEMENT);
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

export function int64Column(values: BigInt64Array): FixedColumn {
  return { type: "int64", values };
}

/** The values of a column that is known to be int64. */
export function int64Values(column: Column): BigInt64Array {
  if (isTextColumn(column) || !(column.values instanceof BigInt64Array)) {
    throw new TypeError(`Expected an int64 column, not ${column.type}`);
  }
  return column.values;
}

export function emptyColumn(type: Type): Column {
  if (isText(type)) return { type, offsets: new Uint32Array(1), bytes: new Uint8Array(0) };
  return { type, values: allocateValues(type, 0) };
}

/** `mask`, unless it is all zeros. */
export function unlessClear(mask: Uint8Array | undefined): Uint8Array | undefined {
  // If each byte is as the one before it, all are as the first.
  const isClear = !mask?.[0] && (!mask || Buffer.compare(mask.subarray(1), mask.subarray(0, -1)) === 0);
  return isClear ? undefined : mask;
}

const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
const encodingOf = (type: TextType): "utf8" | "latin1" => (type === "string" ? "utf8" : "latin1");

/** Reads many cells as strings. ASCII is decoded in one go and then only sliced. */
export function textReader({ type, offsets, bytes }: TextColumn): (row: number) => string {
  const first = offsets[0];
  const used = bufferOf(bytes.subarray(first, offsets[offsets.length - 1]));
  if (used.length < 2 ** 28 && (type === "binary" || isAscii(used))) {
    const whole = used.toString("latin1");
    return (row) => whole.slice(offsets[row] - first, offsets[row + 1] - first);
  }
  return (row) => used.toString(encodingOf(type), offsets[row] - first, offsets[row + 1] - first);
}

/** One cell, for metadata and messages; loops over cells read the typed arrays instead. */
export function scalarAt(column: Column, row: number): Scalar {
  if (column.missing?.[row]) return { missing: column.missing[row] - 1 };
  if (!isTextColumn(column)) return column.values[row];
  return bufferOf(column.bytes).toString(encodingOf(column.type), column.offsets[row], column.offsets[row + 1]);
}
