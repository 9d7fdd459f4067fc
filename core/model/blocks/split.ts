// Cells are dealt out in one pass over each column. Taking them bucket by bucket would fetch all of it for every bucket.

import type { SparseBlock } from "../block.ts";
import { type Column, int64Column, int64Values, isTextColumn, type TextColumn } from "../column.ts";
import { allocate, type Borrow } from "../columns/borrowing.ts";
import { borrowValues, copyBytes, placeValues } from "../columns/moves.ts";
import { sliceCells } from "./crop.ts";

/** The cells of each of `count` buckets that gets any, in the order they had. Those of bucket -1 are dropped. */
export function splitByBucket(
  block: SparseBlock,
  buckets: Int32Array,
  count: number,
  borrow = allocate,
): Map<number, SparseBlock> {
  const starts = startsOf(buckets, count);
  const filled = [...Array(count).keys()].filter((bucket) => starts[bucket + 1] < starts[bucket + 2]);
  if (filled.length === 1 && starts[1] === 0) return new Map([[filled[0], block]]);
  const places = placesOf(buckets, starts.slice(), borrow(buckets.length));
  const coordinates = block.coordinates.map((axis) => int64Values(dealColumn(int64Column(axis), places, borrow)));
  const columns = block.columns.map((column) => dealColumn(column, places, borrow));
  const dealt: SparseBlock = { kind: "sparse", length: block.length, coordinates, columns };
  return new Map(filled.map((bucket) => [bucket, sliceCells(dealt, starts[bucket + 1], starts[bucket + 2])]));
}

/** Where each bucket starts once the rows are in their order, from bucket -1 on, and then where the last ends. */
export function startsOf(buckets: Int32Array, count: number): Int32Array {
  const starts = new Int32Array(count + 2);
  for (let i = 0; i < buckets.length; i++) starts[buckets[i] + 2]++;
  for (let at = 1; at < starts.length; at++) starts[at] += starts[at - 1];
  return starts;
}

/** Where each row goes. It uses up `starts`. */
export function placesOf(buckets: Int32Array, starts: Int32Array, places: Int32Array): Int32Array {
  for (let i = 0; i < buckets.length; i++) places[i] = starts[buckets[i] + 1]++;
  return places;
}

/** Cell `i` goes to `places[i]`. */
export function dealColumn(column: Column, places: Int32Array, borrow: Borrow): Column {
  const missing = column.missing && placeValues(column.missing, places, new Uint8Array(places.length));
  if (isTextColumn(column)) return { ...dealText(column, places), missing };
  const { type, values } = column;
  return { type, values: placeValues(values, places, borrowValues(type, places.length, borrow)), missing };
}

function dealText({ type, offsets, bytes }: TextColumn, places: Int32Array): TextColumn {
  const starts = new Uint32Array(places.length + 1);
  for (let i = 0; i < places.length; i++) starts[places[i] + 1] = offsets[i + 1] - offsets[i];
  for (let i = 0; i < places.length; i++) starts[i + 1] += starts[i];
  const dealt = new Uint8Array(starts[places.length]);
  for (let i = 0; i < places.length; i++) copyBytes(bytes, offsets[i], offsets[i + 1], dealt, starts[places[i]]);
  return { type, offsets: starts, bytes: dealt };
}
