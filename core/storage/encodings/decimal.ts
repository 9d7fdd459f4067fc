// Floating-point values that were once decimal text, as integers over a power of ten.
// Whatever does not come back bit for bit (NaN, -0, an infinity, more digits) is kept aside as an exception.

import { heap } from "../../expression/wasm/memory.ts";
import type { Unpacker } from "../../expression/wasm/packed.ts";
import type { Borrow } from "../../model/columns/borrowing.ts";
import { takeValues } from "../../model/columns/moves.ts";
import { halves } from "../../model/int64.ts";
import { byteWidth } from "../../model/types.ts";
import { type Cursor, header, type Pieces, unknownEncoding } from "../pieces.ts";
import type { Candidate } from "./choice.ts";
import { leastBits } from "./estimate.ts";
import { decodeInt32, decodeIntegers, encodeIntegers } from "./integers.ts";
import { TAG } from "./tags.ts";
import { type OpenPage, unpackDecimals } from "./unpack.ts";

type Floats = Float32Array | Float64Array;

const POWERS = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12];
/** How many values of the sample are tried with each exponent. */
const TRIED = 32;
const BYTES_PER_DIGIT = Math.log2(10) / 8;
const BYTES_PER_EXCEPTION = 12;
const MOST_EXCEPTIONS = 1 / 2;

/** Adding and then subtracting this rounds a double to a whole number, faster than `Math.round`. */
const ROUNDER = 2 ** 52 + 2 ** 51;

export function asDecimals(values: Floats, sample: Floats, borrow: Borrow): Candidate {
  const exponent = bestExponent(sample);
  const scaled = new Int32Array(sample.length);
  const share = scale(sample, POWERS[exponent], scaled).length / sample.length;
  const bits = share > MOST_EXCEPTIONS ? Infinity : leastBits(scaled) + 8 * BYTES_PER_EXCEPTION * share;
  return { bits, encode: () => encodeDecimals(values, exponent, borrow) };
}

function encodeDecimals(values: Floats, exponent: number, borrow: Borrow): Pieces | undefined {
  const scaled = borrow(values.length);
  const inexact = scale(values, POWERS[exponent], scaled);
  if (inexact.length > values.length * MOST_EXCEPTIONS) return undefined;
  const rows = Int32Array.from(inexact);
  return [
    header(TAG.decimal, exponent),
    ...encodeIntegers(scaled, borrow),
    header(rows.length),
    ...encodeIntegers(rows),
    takeValues(values, rows),
  ];
}

export function openDecimals(body: Cursor, type: "float" | "double", exponent: number, length: number): OpenPage {
  const power = POWERS[exponent] ?? unknownEncoding(TAG.decimal);
  const exact = unpackDecimals(decodeIntegers(body, length), power, byteWidth(type));
  const [count] = body.header();
  if (count === 0) return exact;
  const rows = decodeInt32(body, count);
  // Exceptions move as words, since a NaN may lose its payload as a number.
  const [exceptions, width, { words }] = [halves(body.array(type, count)), byteWidth(type) / 4, heap];
  let next = 0;
  const unpack: Unpacker = (from, to, at) => {
    exact.unpack(from, to, at);
    if (next > 0 && rows[next - 1] >= from) next = 0;
    while (next < count && rows[next] < from) next++;
    for (; next < count && rows[next] < to; next++) {
      const target = (at >> 2) + (rows[next] - from) * width;
      for (let word = 0; word < width; word++) words[target + word] = exceptions[next * width + word];
    }
  };
  return { unpack, arrays: [...exact.arrays, rows, exceptions] };
}

function bestExponent(sample: Floats): number {
  const length = Math.min(TRIED, sample.length);
  const rows = new Int32Array(length).map((_, i) => (i * sample.length) / length);
  const [tried, scaled] = [takeValues(sample, rows), new Int32Array(length)];
  let [best, leastBytes] = [0, Infinity];
  for (let digits = 0; digits < POWERS.length && digits * BYTES_PER_DIGIT * length < leastBytes; digits++) {
    const bytes = digits * BYTES_PER_DIGIT * length + scale(tried, POWERS[digits], scaled).length * BYTES_PER_EXCEPTION;
    if (bytes < leastBytes) [best, leastBytes] = [digits, bytes];
  }
  return best;
}

/** Fills `scaled`, and lists the rows that it cannot hold. Those repeat a neighbour, to keep the range narrow. */
function scale(values: Floats, power: number, scaled: Int32Array): number[] {
  const single = values instanceof Float32Array;
  const inexact: number[] = [];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    const integer = (value * power + ROUNDER - ROUNDER) | 0;
    const back = single ? Math.fround(integer / power) : integer / power;
    scaled[i] = integer;
    if (back !== value || (integer === 0 && 1 / value < 0)) inexact.push(i);
  }
  let firstExact = 0;
  while (firstExact < inexact.length && inexact[firstExact] === firstExact) firstExact++;
  if (firstExact < values.length) for (const row of inexact) scaled[row] = scaled[row === 0 ? firstExact : row - 1];
  return inexact;
}
