// A sort key as a list of digits, the most significant first, so that ordering needs no case per type.

import { type Column, type FixedColumn, isTextColumn, type TextColumn } from "../column.ts";
import type { Borrow } from "../columns/borrowing.ts";
import { halves } from "../int64.ts";

export interface SortKey {
  readonly column: Column;
  readonly descending?: boolean;
}

/** Strings that order by their bytes. A null counts as empty: an earlier digit has set it apart. */
export interface TextDigit extends TextColumn {
  readonly descending: boolean;
}

/** Per row, a signed word that rises with the order; or a string. */
export type Digit = Int32Array | TextDigit;

const SIGN = 1 << 31;
/** Above every entry of `missing`. */
const NOT_NULL = 256;

/** Keys of one type give digits that compare with each other if they agree on `nullable`. */
export function digitsOf(
  key: SortKey,
  length: number,
  borrow: Borrow,
  nullable = key.column.missing !== undefined,
): Digit[] {
  const { column, descending = false } = key;
  const words = isTextColumn(column) ? [] : valueWords(column, length, borrow);
  if (nullable) words.unshift(nullWords(column.missing, words, borrow(length)));
  if (descending) words.forEach(invert);
  return isTextColumn(column) ? [...words, { ...column, descending }] : words;
}

/** Orders the nulls by code, and clears whatever `values` holds under them. */
function nullWords(missing: Uint8Array | undefined, values: readonly Int32Array[], words: Int32Array): Int32Array {
  words.fill(NOT_NULL);
  if (!missing) return words;
  for (let i = 0; i < words.length; i++) {
    if (missing[i] === 0) continue;
    words[i] = missing[i];
    for (let word = 0; word < values.length; word++) values[word][i] = 0;
  }
  return words;
}

function invert(words: Int32Array): void {
  for (let i = 0; i < words.length; i++) words[i] = ~words[i];
}

function valueWords({ values }: FixedColumn, length: number, borrow: Borrow): Int32Array[] {
  const words = borrow(length);
  if (values.BYTES_PER_ELEMENT === 8) {
    const low = borrow(length);
    if (values instanceof Float64Array) doubleWords(halves(values), words, low);
    else wideWords(halves(values), values instanceof BigUint64Array ? SIGN : 0, words, low);
    return [words, low];
  }
  if (values instanceof Float32Array) floatWords(halves(values), words);
  else words.set(values.subarray(0, length) as ArrayLike<number>);
  if (values instanceof Uint32Array) for (let i = 0; i < length; i++) words[i] ^= SIGN;
  return [words];
}

function wideWords(bits: Int32Array, highFlip: number, high: Int32Array, low: Int32Array): void {
  for (let i = 0; i < high.length; i++) {
    high[i] = bits[2 * i + 1] ^ highFlip;
    low[i] = bits[2 * i] ^ SIGN;
  }
}

const DOUBLE_INFINITY = 0x7ff00000;
const FLOAT_INFINITY = 0x7f800000;

/** The bits of a negative number fall as it rises, so they are flipped. Both zeros stay at 0, and NaN comes first. */
function doubleWords(bits: Int32Array, high: Int32Array, low: Int32Array): void {
  // A bundler makes the module's constants variables, which the loop would load and check for every row.
  const [sign, infinity] = [SIGN | 0, DOUBLE_INFINITY | 0];
  for (let i = 0; i < high.length; i++) {
    const lower = bits[2 * i];
    const upper = bits[2 * i + 1];
    const negative = upper >> 31;
    high[i] = upper ^ (negative >>> 1);
    low[i] = lower ^ negative ^ sign;
    const exponent = upper & infinity;
    if (exponent !== 0 && exponent !== infinity) continue;
    const size = (upper & ~sign) | Number(lower !== 0);
    if (size !== 0 && size <= infinity) continue;
    high[i] = size === 0 ? 0 : sign;
    low[i] = sign;
  }
}

function floatWords(bits: Int32Array, words: Int32Array): void {
  for (let i = 0; i < words.length; i++) {
    const size = bits[i] & ~SIGN;
    words[i] = size === 0 ? 0 : size > FLOAT_INFINITY ? SIGN : bits[i] ^ ((bits[i] >> 31) >>> 1);
  }
}

export function textLength({ offsets, missing }: TextDigit, row: number): number {
  return missing?.[row] ? 0 : offsets[row + 1] - offsets[row];
}

/** Negative if row `i` of `a` comes before row `j` of `b`, positive if after. */
export function compareTextRows(a: TextDigit, i: number, b: TextDigit, j: number): number {
  const lengthA = textLength(a, i);
  const lengthB = textLength(b, j);
  const startA = a.offsets[i];
  const startB = b.offsets[j];
  let difference = 0;
  for (let at = 0; difference === 0 && at < lengthA && at < lengthB; at++) {
    difference = a.bytes[startA + at] - b.bytes[startB + at];
  }
  difference ||= lengthA - lengthB;
  return a.descending ? 0 - difference : difference;
}

/**
 * Fills the bits that the first digit to vary leaves unused with the leading bits of the next. The order stays, and
 * far fewer rows are tied after that digit: close doubles, for instance, differ mostly in their low words.
 */
export function packLeading(digits: readonly Digit[]): readonly Digit[] {
  const [words, next] = digits;
  if (!(words instanceof Int32Array && next instanceof Int32Array)) return digits;
  let least = words[0];
  let greatest = least;
  for (let i = 1; i < words.length; i++) {
    if (words[i] < least) least = words[i];
    if (words[i] > greatest) greatest = words[i];
  }
  const spare = Math.clz32(greatest - least);
  if (spare === 32) return packLeading(digits.slice(1));
  if (spare === 0) return digits;
  for (let i = 0; i < words.length; i++) {
    words[i] = (((words[i] - least) << spare) | ((next[i] ^ SIGN) >>> (32 - spare))) ^ SIGN;
  }
  return digits;
}
