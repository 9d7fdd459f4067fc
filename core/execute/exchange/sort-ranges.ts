// Sorting leaps about in memory, which is slow outside the processor's cache. So the sender, who has to find each row's
// bucket anyway, also finds its range within that. The rows travel range by range, with its number in a last column.

import { concatRows, type Rows, sliceRows, takeRows } from "../../model/block.ts";
import { dealColumn, placesOf, startsOf } from "../../model/blocks/split.ts";
import type { Column, FixedColumn } from "../../model/column.ts";
import { allocate, type Borrow, borrowBytes, borrowing } from "../../model/columns/borrowing.ts";
import { orderBy, type SortKey } from "../../model/sorting/ordering.ts";
import { bucketsOf } from "../../model/sorting/splitters.ts";
import type { ColumnOrder } from "../../plan/primitives/sort.ts";

export interface Splitting {
  /** The first row of each range but the first: its keys, then its sender, so that equal keys can be split too. */
  readonly splitters: Rows;
  /** At most 256. */
  readonly rangesPerBucket: number;
}

export function sortKeys(columns: readonly Column[], keys: readonly ColumnOrder[]): SortKey[] {
  return keys.map(({ index, descending }) => ({ column: columns[index], descending }));
}

/** The rows of each bucket, in borrowed memory. */
export function dealIntoRanges(
  rows: Rows,
  keys: readonly ColumnOrder[],
  sender: number,
  { splitters, rangesPerBucket }: Splitting,
  borrow: Borrow,
): Rows[] {
  const { length } = rows;
  const senders: Column = { type: "int32", values: borrow(length).fill(sender) };
  const ranges = bucketsOf([...sortKeys(rows.columns, keys), { column: senders }], splitters.columns, length, borrow);
  const buckets = Math.ceil((splitters.length + 1) / rangesPerBucket);
  const starts = startsOf(ranges, buckets * rangesPerBucket);
  const places = placesOf(ranges, starts.slice(), ranges);
  const numbers = borrowBytes(length, borrow);
  for (let range = 0; range + 2 < starts.length; range++)
    numbers.fill(range % rangesPerBucket, starts[range + 1], starts[range + 2]);
  const dealt: Rows = {
    length,
    columns: [...rows.columns.map((column) => dealColumn(column, places, borrow)), { type: "uint8", values: numbers }],
  };
  const startOf = (bucket: number): number => starts[1 + bucket * rangesPerBucket];
  return Array.from({ length: buckets }, (_, bucket) => sliceRows(dealt, startOf(bucket), startOf(bucket + 1)));
}

/** Gives the rows from `start` up to `end` of a sorted bucket. */
export type SortedRows = (start: number, end: number, into?: Borrow) => Rows;

/** The parts have `width` columns, and perhaps the numbers of their ranges. Ties keep their order. */
export function sortedRows(parts: readonly Rows[], width: number, keys: readonly ColumnOrder[]): SortedRows {
  const ranges = parts[0].columns.length > width ? byRange(parts, width) : [parts];
  if (ranges.length === 1) {
    const all = sorted(ranges[0], keys);
    return (start, end) => sliceRows(all, start, end);
  }
  // Only the ranges that are asked for are sorted, since another task may want the rest.
  return (start, end, into = allocate) =>
    borrowing((borrow) => {
      const wanted: Rows[] = [];
      let next = 0;
      for (const range of ranges) {
        const first = next;
        for (const { length } of range) next += length;
        if (first >= end || next <= start) continue;
        const isAlone = first <= start && end <= next;
        const rows = sorted(range, keys, isAlone ? into : borrow);
        wanted.push(sliceRows(rows, Math.max(start, first) - first, Math.min(end, next) - first));
      }
      return concatRows(wanted, into);
    });
}

function sorted(parts: readonly Rows[], keys: readonly ColumnOrder[], into = allocate): Rows {
  return borrowing((borrow) => {
    const rows = concatRows(parts, borrow);
    return takeRows(rows, orderBy(sortKeys(rows.columns, keys), rows.length, borrow), into);
  });
}

function byRange(parts: readonly Rows[], width: number): Rows[][] {
  const ranges: Rows[][] = [];
  for (const { length, columns } of parts) {
    const numbers = (columns[width] as FixedColumn).values as Uint8Array;
    for (let start = 0, end = 0; start < length; start = end) {
      end = endOfRange(numbers, start);
      ranges[numbers[start]] ??= [];
      ranges[numbers[start]].push(sliceRows({ length, columns: columns.slice(0, width) }, start, end));
    }
  }
  return Object.values(ranges);
}

function endOfRange(numbers: Uint8Array, start: number): number {
  let [low, high] = [start + 1, numbers.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (numbers[middle] === numbers[start]) low = middle + 1;
    else high = middle;
  }
  return low;
}
