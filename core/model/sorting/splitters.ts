// Finding where rows belong among a few sorted ones. One word of the keys decides most rows, and the rest use them all.

import { type Column, columnLength } from "../column.ts";
import { allocate, type Borrow, borrowing } from "../columns/borrowing.ts";
import { placeValues, sliceColumn, take } from "../columns/moves.ts";
import { compareTextRows, type Digit, digitsOf, type SortKey, type TextDigit } from "./sort-digits.ts";

/** All bits are set, so a bucket number that is or-ed into it changes nothing. */
const UNDECIDED = -1;
/** The digits of this many rows stay in the processor's cache. */
const CACHED_ROWS = 2 ** 15;

/** Per row, how many `splitters` (sorted rows with the keys' types) are at or before it. */
export function bucketsOf(
  keys: readonly SortKey[],
  splitters: readonly Column[],
  length: number,
  into = allocate,
): Int32Array {
  const buckets = into(length).fill(0);
  if (splitters.length === 0 || columnLength(splitters[0]) === 0) return buckets;
  for (let start = 0; start < length; start += CACHED_ROWS) {
    const end = Math.min(length, start + CACHED_ROWS);
    const some = keys.map((key) => ({ ...key, column: sliceColumn(key.column, start, end) }));
    findBuckets(some, splitters, buckets.subarray(start, end));
  }
  return buckets;
}

function findBuckets(keys: readonly SortKey[], splitters: readonly Column[], buckets: Int32Array): void {
  const count = columnLength(splitters[0]);
  const { length } = buckets;
  borrowing((borrow) => {
    decideMost(digitPairs(keys, splitters, length, borrow), count, buckets);
    const rows = undecidedRows(buckets, borrow(length));
    const open = rows.length === length ? keys : keys.map((key) => ({ ...key, column: take(key.column, rows) }));
    // The splitters from `firsts[row]` up to `ends[row]` equal the row in all digits so far.
    const [firsts, ends] = [borrow(rows.length).fill(0), borrow(rows.length).fill(count)];
    for (const [digit, fences] of digitPairs(open, splitters, rows.length, borrow)) {
      if (digit instanceof Int32Array) narrowByWords(digit, fences as Int32Array, firsts, ends);
      else narrowByText(digit, fences as TextDigit, firsts, ends);
    }
    placeValues(ends, rows, buckets);
  });
}

type DigitPair = [ofRows: Digit, ofSplitters: Digit];

function* digitPairs(
  keys: readonly SortKey[],
  splitters: readonly Column[],
  length: number,
  borrow: Borrow,
): Generator<DigitPair> {
  for (const [index, key] of keys.entries()) {
    const column = splitters[index];
    const nullable = Boolean(key.column.missing ?? column.missing);
    const fences = digitsOf({ ...key, column }, columnLength(column), borrow, nullable);
    yield* digitsOf(key, length, borrow, nullable).map((digit, place): DigitPair => [digit, fences[place]]);
  }
}

/** Passes over the digits on which most splitters agree, such as that they are not null, and searches by the next. */
function decideMost(pairs: Iterable<DigitPair>, count: number, buckets: Int32Array): void {
  let first = 0;
  let end = count;
  for (const [words, all] of pairs) {
    if (!(words instanceof Int32Array && all instanceof Int32Array)) break;
    const fences = all.subarray(first, end);
    const usual = fences[fences.length >> 1];
    const [from, to] = [fences.indexOf(usual), fences.lastIndexOf(usual) + 1];
    const isShared = count > 1 ? 2 * (to - from) > count : words[words.length >> 1] === usual;
    if (!isShared) {
      searchByWords(words, fences, first, buckets);
      return;
    }
    for (let row = 0; row < words.length; row++) if (words[row] !== usual) buckets[row] = UNDECIDED;
    end = first + to;
    first += from;
  }
  buckets.fill(UNDECIDED);
}

/** Four binary searches go side by side, since each step of one waits for the last. Rows left over stay undecided. */
function searchByWords(words: Int32Array, sorted: Int32Array, first: number, buckets: Int32Array): void {
  const settle = (row: number, word: number, at: number): void => {
    const fence = sorted[at];
    buckets[row] |= (first + at + Number(fence < word)) | (0 - Number(fence === word));
  };
  let row = 0;
  for (; row + 4 <= words.length; row += 4) {
    const a = words[row];
    const b = words[row + 1];
    const c = words[row + 2];
    const d = words[row + 3];
    let atA = 0;
    let atB = 0;
    let atC = 0;
    let atD = 0;
    for (let size = sorted.length; size > 1; size -= size >> 1) {
      const half = size >> 1;
      atA += half & (0 - Number(sorted[atA + half] <= a));
      atB += half & (0 - Number(sorted[atB + half] <= b));
      atC += half & (0 - Number(sorted[atC + half] <= c));
      atD += half & (0 - Number(sorted[atD + half] <= d));
    }
    settle(row, a, atA);
    settle(row + 1, b, atB);
    settle(row + 2, c, atC);
    settle(row + 3, d, atD);
  }
  buckets.fill(UNDECIDED, row);
}

function undecidedRows(buckets: Int32Array, rows: Int32Array): Int32Array {
  let count = 0;
  for (let row = 0; row < buckets.length; row++) if (buckets[row] === UNDECIDED) rows[count++] = row;
  return rows.subarray(0, count);
}

function narrowByWords(words: Int32Array, fences: Int32Array, firsts: Int32Array, ends: Int32Array): void {
  for (let row = 0; row < words.length; row++) {
    const end = ends[row];
    if (firsts[row] === end) continue;
    const word = words[row];
    const first = fences[firsts[row]] === word ? firsts[row] : firstNotBelow(fences, firsts[row], end, word);
    firsts[row] = first;
    if (first === end || fences[first] !== word) ends[row] = first;
    else if (fences[end - 1] !== word) ends[row] = firstNotBelow(fences, first, end, (word + 1) | 0);
  }
}

/** A binary search of a range that is not empty, with no branch to mispredict. */
function firstNotBelow(sorted: Int32Array, start: number, end: number, word: number): number {
  let at = start;
  for (let size = end - start; size > 1; size -= size >> 1) {
    at += (size >> 1) * Number(sorted[at + (size >> 1)] < word);
  }
  return at + Number(sorted[at] < word);
}

function narrowByText(text: TextDigit, fences: TextDigit, firsts: Int32Array, ends: Int32Array): void {
  for (let row = 0; row < firsts.length; row++) {
    let first = firsts[row];
    let end = ends[row];
    for (let high = end; first < high; ) {
      const middle = (first + high) >>> 1;
      const order = compareTextRows(fences, middle, text, row);
      if (order < 0) first = middle + 1;
      else high = middle;
      if (order > 0) end = middle;
    }
    for (let low = first; low < end; ) {
      const middle = (low + end) >>> 1;
      if (compareTextRows(fences, middle, text, row) > 0) end = middle;
      else low = middle + 1;
    }
    firsts[row] = first;
    ends[row] = end;
  }
}
