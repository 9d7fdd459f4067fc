// Rows rise in this order: nulls by missing code, NaN, then values; -0 equals 0, and strings go by their bytes.

import { boxAround, positionsIn, rowsSet } from "../block.ts";
import { type Box, MAX_BLOCK_LENGTH, volume } from "../box.ts";
import { type Column, int64Column, isTextColumn } from "../column.ts";
import { allocate, type Borrow, borrowing } from "../columns/borrowing.ts";
import { placeValues, take } from "../columns/moves.ts";
import { comparePoints, halves } from "../int64.ts";
import { RadixSort } from "./radix-sort.ts";
import { compareTextRows, type Digit, digitsOf, packLeading, type SortKey, type TextDigit } from "./sort-digits.ts";

export type { SortKey };

/** The rows in sorted order. Ties keep their order, also under a descending key. */
export function orderBy(keys: readonly SortKey[], length: number, into = allocate): Int32Array {
  return borrowing((borrow) => {
    const sort = new RadixSort(into(length), borrow);
    for (const key of keys) {
      const tied = sort.tiedRows(length >> 2);
      if (tied?.length === 0) break;
      for (const digit of digitsAt(key, tied, length, borrow)) sort.refine(digit);
    }
    return sort.rows;
  });
}

/** Digits for all rows, of which only those of `rows` need be right. */
function digitsAt(key: SortKey, rows: Int32Array | undefined, length: number, borrow: Borrow): readonly Digit[] {
  if (!rows || isTextColumn(key.column)) return packLeading(digitsOf(key, length, borrow));
  const digits = packLeading(digitsOf({ ...key, column: take(key.column, rows) }, rows.length, borrow));
  return digits.map((digit) => placeValues(digit as Int32Array, rows, borrow(length)));
}

/** The stable order that puts points in row-major order, or nothing if they are in it already. */
export function rowMajorOrder(coordinates: readonly BigInt64Array[]): Int32Array | undefined {
  const length = coordinates[0]?.length ?? 0;
  const words = coordinates.map(halves);
  let ordered = 1;
  while (ordered < length && comparePoints(words, ordered - 1, words, ordered) <= 0) ordered++;
  if (ordered >= length) return undefined;
  const box = boxAround(coordinates);
  const keys = positionKeys(box, coordinates).map((column) => ({ column }));
  return orderBy(keys, length);
}

/** As few and as narrow keys as will order the points: neighbouring axes share one while their positions fit 32 bits. */
function positionKeys(box: Box, coordinates: readonly BigInt64Array[]): Column[] {
  const keys: Column[] = [];
  const sides = (start: number, end: number): Box => ({
    low: box.low.slice(start, end),
    high: box.high.slice(start, end),
  });
  for (let start = 0, end = 1; start < coordinates.length; start = end++) {
    while (end < coordinates.length && volume(sides(start, end + 1)) <= MAX_BLOCK_LENGTH) end++;
    const [part, axes] = [sides(start, end), coordinates.slice(start, end)];
    keys.push(
      volume(part) <= MAX_BLOCK_LENGTH ? { type: "int32", values: positionsIn(part, axes) } : int64Column(axes[0]),
    );
  }
  return keys;
}

/** Where each run of equal rows starts, and then `length`. */
export function runStarts(columns: readonly Column[], length: number): Int32Array {
  const starts = new Uint8Array(length + 1);
  starts[0] = starts[length] = 1;
  for (const column of columns) {
    borrowing((borrow) => {
      for (const digit of digitsOf({ column }, length, borrow)) {
        if (digit instanceof Int32Array) markWordChanges(digit, starts);
        else markTextChanges(digit, starts);
      }
    });
  }
  return rowsSet(starts);
}

function markWordChanges(words: Int32Array, starts: Uint8Array): void {
  for (let i = 1; i < words.length; i++) starts[i] |= Number(words[i] !== words[i - 1]);
}

function markTextChanges(text: TextDigit, starts: Uint8Array): void {
  for (let i = 1; i < starts.length; i++) if (!starts[i] && compareTextRows(text, i - 1, text, i)) starts[i] = 1;
}

/** Bucket `b` holds `rows[starts[b]]` up to `rows[starts[b + 1]]`, rising. Rows of a negative bucket are dropped. */
export function groupByBucket(buckets: Int32Array, count: number): { rows: Int32Array; starts: Int32Array } {
  const starts = new Int32Array(count + 1);
  for (let i = 0; i < buckets.length; i++) if (buckets[i] >= 0) starts[buckets[i] + 1]++;
  for (let bucket = 0; bucket < count; bucket++) starts[bucket + 1] += starts[bucket];
  const rows = new Int32Array(starts[count]);
  const next = starts.slice();
  for (let i = 0; i < buckets.length; i++) if (buckets[i] >= 0) rows[next[buckets[i]]++] = i;
  return { rows, starts };
}

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** `count` of so many rows, at irregular distances so that periodic data does not fool a sample. */
export function spreadOver(length: number, count: number): Int32Array {
  const rows = new Int32Array(count);
  for (let i = 0; i < count; i++) rows[i] = ((i + (((i + 1) * GOLDEN_RATIO) % 1)) * length) / count;
  return rows;
}
