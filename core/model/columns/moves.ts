// Moving cells between columns. Values move as raw words, so one loop serves every type of a width.

import {
  allocateValues,
  bytesOf,
  type Column,
  columnLength,
  type FixedColumn,
  isTextColumn,
  type TextColumn,
  type Values,
  viewValues,
} from "../column.ts";
import { fail } from "../errors.ts";
import { halves } from "../int64.ts";
import { byteWidth, type FixedType } from "../types.ts";
import { allocate, type Borrow, borrowBytes } from "./borrowing.ts";

/** The cells at `rows`, in that order. */
export function take(column: Column, rows: Int32Array, borrow = allocate): Column {
  const missing = column.missing && takeValues(column.missing, rows);
  if (isTextColumn(column)) return { ...takeText(column, rows), missing };
  const { type, values } = column;
  return { type, values: takeInto(borrowValues(type, rows.length, borrow), values, rows), missing };
}

export function takeValues<T extends Values>(values: T, rows: Int32Array): T {
  // The constructor of a Buffer is deprecated, and prints a warning.
  const array = values instanceof Uint8Array ? Uint8Array : values.constructor;
  return takeInto(new (array as new (length: number) => T)(rows.length), values, rows);
}

function takeInto<T extends Values>(taken: T, values: T, rows: Int32Array): T {
  const width = values.BYTES_PER_ELEMENT;
  if (width === 8) takeWide(wide(values), rows, wide(taken));
  else if (width === 4) takeWords(halves(values), rows, halves(taken));
  else takeBytes(bytesOf(values), rows, bytesOf(taken), width);
  return taken;
}

/** Eight-byte values of any type. Optimised code moves them without making bigints. */
export function wide(values: ArrayBufferView): BigInt64Array {
  return new BigInt64Array(values.buffer, values.byteOffset, values.byteLength >> 3);
}

/** Loads come eight at a time, before any store, so that their cache misses overlap. That is five times as fast. */
function takeWide(from: BigInt64Array, rows: Int32Array, to: BigInt64Array): void {
  let i = 0;
  for (; i + 8 <= rows.length; i += 8) {
    const a = from[rows[i]];
    const b = from[rows[i + 1]];
    const c = from[rows[i + 2]];
    const d = from[rows[i + 3]];
    const e = from[rows[i + 4]];
    const f = from[rows[i + 5]];
    const g = from[rows[i + 6]];
    const h = from[rows[i + 7]];
    to[i] = a;
    to[i + 1] = b;
    to[i + 2] = c;
    to[i + 3] = d;
    to[i + 4] = e;
    to[i + 5] = f;
    to[i + 6] = g;
    to[i + 7] = h;
  }
  for (; i < rows.length; i++) to[i] = from[rows[i]];
}

function takeWords(from: Int32Array, rows: Int32Array, to: Int32Array): void {
  let i = 0;
  for (; i + 4 <= rows.length; i += 4) {
    const a = from[rows[i]];
    const b = from[rows[i + 1]];
    const c = from[rows[i + 2]];
    const d = from[rows[i + 3]];
    to[i] = a;
    to[i + 1] = b;
    to[i + 2] = c;
    to[i + 3] = d;
  }
  for (; i < rows.length; i++) to[i] = from[rows[i]];
}

/** The inverse of taking: value `i` goes to `to[places[i]]`. */
export function placeValues<T extends Values>(values: T, places: Int32Array, to: T): T {
  const width = values.BYTES_PER_ELEMENT;
  if (width === 8) placeWide(wide(values), places, wide(to));
  else if (width === 4) placeWords(halves(values), places, halves(to));
  else placeBytes(bytesOf(values), places, bytesOf(to), width);
  return to;
}

function placeWide(from: BigInt64Array, places: Int32Array, to: BigInt64Array): void {
  for (let i = 0; i < places.length; i++) to[places[i]] = from[i];
}

function placeWords(from: Int32Array, places: Int32Array, to: Int32Array): void {
  for (let i = 0; i < places.length; i++) to[places[i]] = from[i];
}

function placeBytes(from: Uint8Array, places: Int32Array, to: Uint8Array, width: number): void {
  for (let byte = 0; byte < width; byte++) {
    for (let i = 0; i < places.length; i++) to[width * places[i] + byte] = from[width * i + byte];
  }
}

/** Room for `length` values of a type. */
export function borrowValues(type: FixedType, length: number, borrow: Borrow): Values {
  if (borrow === allocate) return allocateValues(type, length);
  return viewValues(type, borrowBytes(length * byteWidth(type), borrow));
}

/** The same, for whoever may leave some unwritten. Another query's bytes must not lie under a null. */
export function borrowZeros(type: FixedType, length: number, borrow: Borrow): Values {
  const values = borrowValues(type, length, borrow);
  if (borrow !== allocate) bytesOf(values).fill(0);
  return values;
}

function takeBytes(from: Uint8Array, rows: Int32Array, to: Uint8Array, width: number): void {
  for (let byte = 0; byte < width; byte++) {
    for (let i = 0; i < rows.length; i++) to[width * i + byte] = from[width * rows[i] + byte];
  }
}

/** Past this, a view to copy from costs less than a loop over bytes. */
const LONG_TEXT_BYTES = 64;

export function copyBytes(from: Uint8Array, start: number, end: number, to: Uint8Array, at: number): void {
  if (end - start > LONG_TEXT_BYTES) to.set(from.subarray(start, end), at);
  else for (let i = start, j = at; i < end; i++, j++) to[j] = from[i];
}

function takeText({ type, offsets, bytes }: TextColumn, rows: Int32Array): TextColumn {
  const ends = new Uint32Array(rows.length + 1);
  let size = 0;
  for (let i = 0; i < rows.length; i++) ends[i + 1] = size += offsets[rows[i] + 1] - offsets[rows[i]];
  const taken = allocateText(size);
  for (let i = 0; i < rows.length; i++) {
    copyBytes(bytes, offsets[rows[i]], offsets[rows[i] + 1], taken, ends[i]);
  }
  return { type, offsets: ends, bytes: taken };
}

function allocateText(size: number): Uint8Array {
  if (size >= 2 ** 31) fail("limit", "The strings of one attribute in one tile exceed 2 GB");
  return new Uint8Array(size);
}

/** Cells `start` up to `end`, sharing memory with `column`. */
export function sliceColumn(column: Column, start: number, end: number): Column {
  const missing = column.missing?.subarray(start, end);
  if (isTextColumn(column)) return { ...column, offsets: column.offsets.subarray(start, end + 1), missing };
  return { type: column.type, values: column.values.subarray(start, end), missing };
}

/** For a column whose values are about to change. Text never does. */
export function copyOf(column: Column, borrow = allocate): Column {
  if (isTextColumn(column)) return column;
  return { ...column, values: concatInto(borrowValues(column.type, column.values.length, borrow), [column.values]) };
}

/** At least one column of one type, end to end. */
export function concatColumns(columns: readonly Column[], borrow = allocate): Column {
  const [first] = columns;
  if (columns.length === 1) return first;
  const length = columns.reduce((total, column) => total + columnLength(column), 0);
  const missing = columns.some((column) => column.missing)
    ? concatInto(
        new Uint8Array(length),
        columns.map((column) => column.missing ?? new Uint8Array(columnLength(column))),
      )
    : undefined;
  if (isTextColumn(first)) return { ...concatText(columns as TextColumn[], length), missing };
  const parts = (columns as FixedColumn[]).map(({ values }) => values);
  return { type: first.type, values: concatInto(borrowValues(first.type, length, borrow), parts), missing };
}

export function concatInto<T extends ArrayBufferView>(whole: T, parts: readonly ArrayBufferView[]): T {
  const bytes = bytesOf(whole);
  let at = 0;
  for (const part of parts) {
    bytes.set(bytesOf(part), at);
    at += part.byteLength;
  }
  return whole;
}

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  return concatInto(new Uint8Array(parts.reduce((size, part) => size + part.length, 0)), parts);
}

function concatText(columns: readonly TextColumn[], length: number): TextColumn {
  const parts = columns.map(({ offsets, bytes }) => bytes.subarray(offsets[0], offsets[offsets.length - 1]));
  const bytes = concatInto(allocateText(parts.reduce((size, part) => size + part.length, 0)), parts);
  const ends = new Uint32Array(length + 1);
  let row = 0;
  for (const { offsets } of columns) {
    const shift = ends[row] - offsets[0];
    for (let i = 1; i < offsets.length; i++) ends[++row] = offsets[i] + shift;
  }
  return { type: columns[0].type, offsets: ends, bytes };
}

/** Where what `prefetch` reads ends up, or the compiler would drop the reads. */
const sink = new Uint8Array(1);

/**
 * Brings into the processor's cache the items of `width` bytes at `rows[start]` up to `rows[end]`, with misses that overlap.
 * Those of a loop that does more with them come one after another. A negative row counts as 0.
 */
export function prefetch(bytes: Uint8Array, width: number, rows: Int32Array, start: number, end: number): void {
  const at = (i: number): number => bytes[width * (rows[i] & ~(rows[i] >> 31))];
  let seen = 0;
  for (let i = start; i + 8 <= end; i += 8) {
    seen ^= at(i) ^ at(i + 1) ^ at(i + 2) ^ at(i + 3) ^ at(i + 4) ^ at(i + 5) ^ at(i + 6) ^ at(i + 7);
  }
  sink[0] = seen;
}

const CACHE_LINE_BYTES = 64;

/** The same for a whole array, which comes far sooner in order than as a loop leaps about in it. */
export function prefetchAll(values: Values): void {
  const bytes = bytesOf(values);
  let seen = 0;
  for (let at = 0; at < bytes.length; at += CACHE_LINE_BYTES) seen ^= bytes[at];
  sink[0] = seen;
}
