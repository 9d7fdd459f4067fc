// Keys of every type as two words a row, so that hashing and comparing them needs no case per type.
// Equal values give equal words: the two zeros are one key, so are all NaNs, and zoned times go by their instant.

import type { Rows } from "../block.ts";
import { type Column, isTextColumn, type TextColumn } from "../column.ts";
import { halves } from "../int64.ts";
import { isWide, packZoned } from "../types.ts";

/** The second word of a null, whose first is its entry in `missing`. A value may have the same words. */
const NULL_WORD = 0x6e756c6c;
/** Clears the offset from the low word of a datetimetz. */
const INSTANT_BITS = -Number(packZoned(1n, 0) - packZoned(0n, 0));

/** Row `i` has the words at `2 * i` and `2 * i + 1`. Those of a string are a hash and its length, so others may share them. */
export function keyWords(column: Column): Int32Array {
  const { missing } = column;
  const words = valueWords(column);
  if (!missing) return words;
  const marked = words.slice();
  for (let i = 0; i < missing.length; i++) {
    if (missing[i] === 0) continue;
    marked[2 * i] = missing[i];
    marked[2 * i + 1] = NULL_WORD;
  }
  return marked;
}

function valueWords(column: Column): Int32Array {
  if (isTextColumn(column)) return textWords(column);
  const { type, values } = column;
  if (type === "datetimetz") return instantWords(halves(values));
  if (isWide(type)) return halves(values);
  const numbers = values as ArrayLike<number>;
  if (type === "double" || type === "float") return floatWords(new Float64Array(numbers));
  return withWords(new Int32Array(numbers));
}

/** Pairs the words of two lists; the second is all zeros if left out. */
export function withWords(first: Int32Array, second?: Int32Array): Int32Array {
  const words = new Int32Array(2 * first.length);
  for (let i = 0; i < first.length; i++) words[2 * i] = first[i];
  if (second) for (let i = 0; i < second.length; i++) words[2 * i + 1] = second[i];
  return words;
}

function instantWords(packed: Int32Array): Int32Array {
  const words = packed.slice();
  for (let at = 0; at < words.length; at += 2) words[at] &= INSTANT_BITS;
  return words;
}

function floatWords(numbers: Float64Array): Int32Array {
  const words = halves(numbers);
  for (let i = 0; i < numbers.length; i++) {
    if (Number.isNaN(numbers[i])) words[2 * i] = words[2 * i + 1] = -1;
    else numbers[i] += 0; // -0 + 0 is 0
  }
  return words;
}

/** FNV-1a. */
function textWords({ offsets, bytes }: TextColumn): Int32Array {
  const words = new Int32Array(2 * (offsets.length - 1));
  for (let i = 0; i + 1 < offsets.length; i++) {
    let hash = 0x811c9dc5 | 0;
    for (let at = offsets[i], end = offsets[i + 1]; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    words[2 * i] = hash;
    words[2 * i + 1] = offsets[i + 1] - offsets[i];
  }
  return words;
}

/** Every bit of the result depends on every bit of both words. */
export function hashWords(first: number, second: number): number {
  let hash = first ^ Math.imul(second ^ (second >>> 16), 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 16), 0x21f0aaad);
  hash = Math.imul(hash ^ (hash >>> 15), 0x735a2d97);
  return hash ^ (hash >>> 15);
}

/** For each row, one of `count` buckets. Equal keys get the same one, in every task. */
export function hashBuckets({ length, columns }: Rows, count: number): Int32Array {
  const buckets = new Int32Array(length);
  for (const words of columns.map(keyWords)) {
    for (let i = 0; i < length; i++) buckets[i] = hashWords(buckets[i] ^ words[2 * i], words[2 * i + 1] ^ 0x5bd1e995);
  }
  const scale = count / 2 ** 31;
  for (let i = 0; i < length; i++) buckets[i] = (buckets[i] >>> 1) * scale;
  return buckets;
}

/** Per row, 1 if no key is null. Nothing if that is so in every row. */
export function completeKeys({ length, columns }: Rows): Uint8Array | undefined {
  if (columns.every(({ missing }) => !missing)) return undefined;
  const complete = new Uint8Array(length).fill(1);
  for (const { missing } of columns) {
    if (missing) for (let i = 0; i < length; i++) complete[i] &= Number(missing[i] === 0);
  }
  return complete.includes(0) ? complete : undefined;
}
