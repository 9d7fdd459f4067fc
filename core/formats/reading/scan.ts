// The common spellings of numbers, read straight from bytes. Each scanner leaves its value in `scanned` and tells
// where it stopped, or gives -1 and leaves the text to `parseValue`. A byte that ends a number must follow.

import { EXACT_DIGITS, POWERS_OF_TEN } from "../../model/value-text.ts";
import { MINUS, PLUS, POINT, ZERO } from "../ascii.ts";
import { productError } from "../product-error.ts";

/** A double that passed between functions in any other way would be put on the heap. */
export const scanned = new Float64Array(2);

const LOWER_CASE = 0x20;
const LETTER_E = 0x65;

/** This many digits add up in a 32-bit integer, which is several times quicker than in a double. */
const WORD_DIGITS = 9;

/** Only if the number is exact in a double. */
export function scanInteger(bytes: Uint8Array, start: number): number {
  const negative = bytes[start] === MINUS;
  const first = negative ? start + 1 : start;
  let at = first;
  let word = 0;
  for (let digit = bytes[at] - ZERO; digit >>> 0 < 10; digit = bytes[++at] - ZERO) word = (10 * word + digit) | 0;
  if (at === first || at - first > EXACT_DIGITS) return -1;
  const size = at - first > WORD_DIGITS ? sizeOfDigits(bytes, first, at) : word;
  scanned[0] = negative ? 0 - size : size;
  return at;
}

function sizeOfDigits(bytes: Uint8Array, start: number, end: number): number {
  let size = 0;
  for (let at = start; at < end; at++) size = 10 * size + (bytes[at] - ZERO);
  return size;
}

/** The low 32 bits of a whole number of any length, while `scanned` has it only roughly. Nothing for other text. */
export function scanLowWord(bytes: Uint8Array, start: number, end: number): number | undefined {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let word = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 >= 10) return undefined;
    word = (10 * word + digit) | 0;
  }
  const sign = first === start ? 1 : -1;
  scanned[0] = sign * sizeOfDigits(bytes, first, end);
  return first < end ? (sign * word) >>> 0 : undefined;
}

/** Correctly rounded. */
export function scanReal(bytes: Uint8Array, start: number): number {
  // Arithmetic on the sign, since a branch would guess wrong half the time.
  const minus = Number(bytes[start] === MINUS);
  const first = start + minus;
  let at = first;
  let digit = bytes[at] - ZERO;
  let point = -1;
  // The first 15 digits are exact in one double, and any others go to a second.
  let head = 0;
  let headEnd = first + EXACT_DIGITS;
  for (; digit >>> 0 < 10 && at < headEnd; digit = bytes[++at] - ZERO) head = 10 * head + digit;
  if (digit === POINT - ZERO) {
    point = at++;
    headEnd++;
    for (digit = bytes[at] - ZERO; digit >>> 0 < 10 && at < headEnd; digit = bytes[++at] - ZERO) {
      head = 10 * head + digit;
    }
  }
  if (at - first === (point < 0 ? 0 : 1)) return -1;
  scanned[0] = head;
  if (digit >>> 0 < 10 || (bytes[at] | LOWER_CASE) === LETTER_E) at = scanRest(bytes, at, point);
  else if (point >= 0) scanned[0] = head / POWERS_OF_TEN[at - point - 1];
  scanned[0] *= 1 - 2 * minus;
  return at;
}

/** Takes further digits and an exponent, given the first digits in `scanned` and the place of any point among them. */
function scanRest(bytes: Uint8Array, start: number, earlierPoint: number): number {
  const head = scanned[0];
  let at = start;
  let point = earlierPoint;
  let tail = 0;
  let tailDigits = 0;
  for (; ; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 < 10) {
      tail = 10 * tail + digit;
      tailDigits++;
    } else if (digit === POINT - ZERO && point < 0) point = at;
    else break;
  }
  let exponent = point < 0 ? 0 : point + 1 - at;
  if ((bytes[at] | LOWER_CASE) === LETTER_E) {
    at = scanInteger(bytes, bytes[at + 1] === PLUS && bytes[at + 2] !== MINUS ? at + 2 : at + 1);
    if (at < 0 || Math.abs(scanned[0]) > MAX_EXPONENT) return -1;
    exponent += scanned[0] | 0;
  }
  if (tailDigits > EXACT_DIGITS || Math.abs(exponent) > MAX_EXPONENT) return -1;
  if (tailDigits === 0 && Math.abs(exponent) < POWERS_OF_TEN.length) {
    scanned[0] = exponent < 0 ? head / POWERS_OF_TEN[-exponent] : head * POWERS_OF_TEN[exponent];
    return at;
  }
  scanned[0] = head;
  scanned[1] = tail;
  return scaleLong(tailDigits, exponent) ? at : -1;
}

/** Far enough from overflow and from subnormal numbers for the errors of products to be exact. */
const MAX_EXPONENT = 250;
const GUARD_BITS = 1024n;

/** Each power of ten as the sum of two doubles, which is right to about 106 bits. A pair is filled at its first use. */
const POWER_PAIRS = new Float64Array(2 * (2 * MAX_EXPONENT + 1));

function pairOf(exponent: number): [rounded: number, rest: number] {
  const rounded = Number(`1e${exponent}`);
  const power = 10n ** BigInt(Math.abs(exponent));
  if (exponent >= 0) return [rounded, Number(power - BigInt(rounded))];
  return [rounded, Number((1n << GUARD_BITS) / power - BigInt(rounded * 2 ** 512 * 2 ** 512)) / 2 ** 512 / 2 ** 512];
}

/**
 * From the first and the further digits in `scanned`. It works in pairs of doubles, and declines a result so near a
 * rounding boundary that their error could matter.
 */
function scaleLong(tailDigits: number, exponent: number): boolean {
  const head = scanned[0];
  const tail = scanned[1];
  const shifted = head * POWERS_OF_TEN[tailDigits];
  const small = productError(head, POWERS_OF_TEN[tailDigits], shifted) + tail;
  const high = shifted + small;
  const low = small - (high - shifted);
  const pair = 2 * (exponent + MAX_EXPONENT);
  if (POWER_PAIRS[pair] === 0) POWER_PAIRS.set(pairOf(exponent), pair);
  const power = POWER_PAIRS[pair];
  const powerRest = POWER_PAIRS[pair + 1];
  const product = high * power;
  const correction = productError(high, power, product) + (high * powerRest + low * power);
  const result = product + correction;
  scanned[0] = result;
  return result + (correction - (result - product)) * 1.000001 === result;
}
