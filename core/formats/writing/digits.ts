// Numbers and times, printed straight into bytes, four digits at a time.

import { SECONDS_PER_DAY } from "../../model/calendar.ts";
import { EXACT_DIGITS, POWERS_OF_TEN } from "../../model/value-text.ts";
import { COLON, MINUS, POINT, SPACE } from "../ascii.ts";
import { productError } from "../product-error.ts";
import type { Output } from "./output.ts";

const [YEAR_1000, YEAR_10000] = [1000, 10_000].map((year) => Date.UTC(year, 0) / 1000);
const date = new Date(0);

/** A sign, sixteen digits on either side of a point, and the rest of a word. */
const MOST_BYTES = 40;
/** The least number of more than eight digits. */
export const SMALL = 100_000_000;
const FOUR_ZEROS = 0x30303030;
const MOST_DECIMALS = 16;
/** Below this, `%g` has an exponent. */
const LEAST_PLAIN = 1e-4;
const LEAST_EXPONENT = -4;
const DECADES = Float64Array.from({ length: 21 }, (_, index) => Number(`1e${index + LEAST_EXPONENT}`));
const FLOAT_DIGITS = { least: 6, most: 9 };

/** The four digits of a number below 10,000 as the bytes of a word, the first one lowest. */
function fourDigits(value: number): number {
  const hundreds = Math.imul(value, 5243) >> 19;
  const pairs = hundreds | ((value - 100 * hundreds) << 16);
  const tens = (Math.imul(pairs, 103) >> 10) & 0x000f000f;
  return tens | ((pairs - 10 * tens) << 8);
}

/** Without the first `skipped` of its digits. There must be room. */
function printWord(out: Output, digits: number, skipped: number): void {
  out.view.setInt32(out.length, (digits | FOUR_ZEROS) >>> (8 * skipped), true);
  out.length += 4 - skipped;
}

function printEightDigits(out: Output, value: number): void {
  const upper = (value / 10_000) | 0;
  printWord(out, fourDigits(upper), 0);
  printWord(out, fourDigits(value - 10_000 * upper), 0);
}

/** For a whole number from 0 to below `SMALL`. */
export function printSmallInteger(out: Output, value: number): void {
  out.reserve(MOST_BYTES);
  const upper = (value / 10_000) | 0;
  const first = upper === 0 ? value : upper;
  printWord(out, fourDigits(first), Number(first < 10) + Number(first < 100) + Number(first < 1000));
  if (upper !== 0) printWord(out, fourDigits(value - 10_000 * upper), 0);
}

/** For a whole number below 2^53 in size. */
export function printInteger(out: Output, value: number): void {
  out.reserve(MOST_BYTES);
  if (value < 0) out.bytes[out.length++] = MINUS;
  const size = Math.abs(value);
  if (size < SMALL) printSmallInteger(out, size | 0);
  else {
    const lower = size % SMALL;
    printSmallInteger(out, ((size - lower) / SMALL) | 0);
    printEightDigits(out, lower | 0);
  }
}

/** A double that passed between functions in any other way would be put on the heap. */
const rounded = new Float64Array(1);

/**
 * Leaves in `rounded` the first `count` digits of a number's size, and tells how many of them follow the point.
 * It gives -1 if `%g` would have an exponent, or if the number lies exactly between two roundings.
 */
function round(numbers: Float64Array, row: number, count: number): number {
  const size = Math.abs(numbers[row]);
  if (!(size >= LEAST_PLAIN && size < POWERS_OF_TEN[count])) return -1;
  let decade = size < 1 ? 0 : -LEAST_EXPONENT;
  while (size >= DECADES[decade + 1]) decade++;
  const decimals = count - 1 - (decade + LEAST_EXPONENT);
  // Scaling rounds once, which can bring a number onto a half but never across one.
  const scaled = size * POWERS_OF_TEN[decimals];
  let digits = Math.floor(scaled + 0.5);
  if (digits - scaled === 0.5) {
    const error = productError(size, POWERS_OF_TEN[decimals], scaled);
    if (error === 0) return -1;
    if (error < 0) digits--;
  }
  rounded[0] = digits;
  return decimals > MOST_DECIMALS || digits >= POWERS_OF_TEN[count] ? -1 : decimals;
}

/** What `round` has left, without zeros at its end. */
function printRounded(out: Output, isNegative: boolean, decimals: number): void {
  out.reserve(MOST_BYTES);
  out.bytes[out.length] = MINUS;
  out.length += Number(isNegative);
  const whole = Math.floor(rounded[0] / POWERS_OF_TEN[decimals]);
  const fraction = rounded[0] - whole * POWERS_OF_TEN[decimals];
  if (whole < SMALL) printSmallInteger(out, whole | 0);
  else printInteger(out, whole);
  if (fraction === 0) return;
  out.bytes[out.length++] = POINT;
  if (decimals <= 8) printEightDigits(out, (fraction * POWERS_OF_TEN[8 - decimals]) | 0);
  else {
    const upper = Math.floor(fraction / POWERS_OF_TEN[decimals - 8]);
    const lower = (fraction - upper * POWERS_OF_TEN[decimals - 8]) * POWERS_OF_TEN[MOST_DECIMALS - decimals];
    printEightDigits(out, upper | 0);
    if (lower !== 0) printEightDigits(out, lower | 0);
  }
  const { view } = out;
  if (view.getInt32(out.length - 4, true) === FOUR_ZEROS) out.length -= 4;
  out.length -= Math.clz32(view.getInt32(out.length - 4, true) ^ FOUR_ZEROS) >> 3;
}

/** As `%g` does with up to 15 digits, unless the number is one of the few that this leaves. Tells whether it printed. */
export function printToDigits(out: Output, numbers: Float64Array, row: number, count: number): boolean {
  const decimals = round(numbers, row, count);
  if (decimals >= 0) printRounded(out, numbers[row] < 0, decimals);
  return decimals >= 0;
}

/** The same with the fewest digits that give the number back. */
export function printShortest(out: Output, numbers: Float64Array, row: number, isFloat: boolean): boolean {
  const most = isFloat ? FLOAT_DIGITS.most : EXACT_DIGITS;
  for (let count = isFloat ? FLOAT_DIGITS.least : most; count <= most; count++) {
    const decimals = round(numbers, row, count);
    if (decimals < 0) return false;
    const back = rounded[0] / POWERS_OF_TEN[decimals];
    if ((isFloat ? Math.fround(back) : back) !== Math.abs(numbers[row])) continue;
    printRounded(out, numbers[row] < 0, decimals);
    return true;
  }
  return false;
}

/** For the floats that `printShortest` leaves. */
export function shortestFloat(x: number): string {
  let digits = FLOAT_DIGITS.least;
  while (digits < FLOAT_DIGITS.most && Math.fround(Number(x.toPrecision(digits))) !== x) digits++;
  return String(Number(x.toPrecision(digits)));
}

export function hasFourDigitYear(seconds: number): boolean {
  return seconds >= YEAR_1000 && seconds < YEAR_10000;
}

/** For a time whose year has four digits. `quote` is 0 for none. */
export function printTime(out: Output, seconds: number, quote: number): void {
  const clock = (seconds - SECONDS_PER_DAY * Math.floor(seconds / SECONDS_PER_DAY)) | 0;
  date.setTime(1000 * seconds);
  out.reserve(MOST_BYTES);
  if (quote !== 0) out.byte(quote);
  printWord(out, fourDigits(date.getUTCFullYear()), 0);
  printPair(out, MINUS, date.getUTCMonth() + 1);
  printPair(out, MINUS, date.getUTCDate());
  printPair(out, SPACE, (clock / 3600) | 0);
  printPair(out, COLON, ((clock / 60) | 0) % 60);
  printPair(out, COLON, clock % 60);
  if (quote !== 0) out.byte(quote);
}

function printPair(out: Output, separator: number, value: number): void {
  out.bytes[out.length++] = separator;
  printWord(out, fourDigits(value), 2);
}
