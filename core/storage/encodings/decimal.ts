// Floating-point values that were once decimal text, as integers over a power of ten.
// Whatever does not come back bit for bit (NaN, -0, an infinity, more digits) is kept aside as an exception.

import { heap } from "../../expression/wasm/memory.ts";
import type { Unpacker } from "../../expression/wasm/packed.ts";
import { takeValues } from "../../model/columns/moves.ts";
import { halves } from "../../model/int64.ts";
import { byteWidth } from "../../model/types.ts";
import { type Cursor, header, type Pieces, unknownEncoding } from "../pieces.ts";
import type { Candidate } from "./choice.ts";
import { leastBits } from "./estimate.ts";
import { decodeInt32, decodeIntegers, encodeIntegers } from "./integers.ts";
import { scale } from "./pack.ts";
import { TAG } from "./tags.ts";
import { type OpenPage, unpackDecimals } from "./unpack.ts";
import { benchArrayLike } from "./workbench.ts";

type Floats = Float32Array | Float64Array;

const POWERS = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12];
/** How many values of the sample are tried with each exponent. */
const TRIED = 32;
const BYTES_PER_DIGIT = Math.log2(10) / 8;
const BYTES_PER_EXCEPTION = 12;
const MOST_EXCEPTIONS = 1 / 2;
/** So few values may have more than their share. */
const MOST_TRIED_EXCEPTIONS = 3 / 4;

export function asDecimals(values: Floats, sample: Floats): Candidate {
  const exponent = bestExponent(sample);
  const bits = exponent === undefined ? Infinity : bitsAsDecimals(sample, exponent);
  return { bits, encode: () => encodeDecimals(values, exponent ?? 0) };
}

function bitsAsDecimals(sample: Floats, exponent: number): number {
  const found = decimalsOf(sample, exponent);
  return found ? leastBits(found.scaled) + (8 * BYTES_PER_EXCEPTION * found.inexact.length) / sample.length : Infinity;
}

function encodeDecimals(values: Floats, exponent: number): Pieces | undefined {
  const found = decimalsOf(values, exponent);
  if (!found) return undefined;
  const { scaled, inexact } = found;
  return [
    header(TAG.decimal, exponent),
    ...encodeIntegers(scaled),
    header(inexact.length),
    ...(inexact.length > 0 ? [...encodeIntegers(inexact), takeValues(values, inexact)] : []),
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
  return { unpack, arrays: () => [...exact.arrays(), rows, exceptions] };
}

/** Nothing if no exponent suits enough of the values. */
function bestExponent(sample: Floats): number | undefined {
  const length = Math.min(TRIED, sample.length);
  const tried = benchArrayLike(sample, length);
  for (let i = 0; i < length; i++) tried[i] = sample[Math.floor((i * sample.length) / length)];
  let [best, leastBytes]: [number | undefined, number] = [undefined, Infinity];
  for (let digits = 0; digits < POWERS.length && digits * BYTES_PER_DIGIT * length < leastBytes; digits++) {
    const exceptions = scale(tried, POWERS[digits]).inexact.length;
    const bytes = digits * BYTES_PER_DIGIT * length + exceptions * BYTES_PER_EXCEPTION;
    if (bytes < leastBytes && exceptions <= MOST_TRIED_EXCEPTIONS * length) [best, leastBytes] = [digits, bytes];
  }
  return best;
}

/** Nothing if there are too many exceptions. Their integers repeat a neighbour, to keep the range narrow. */
function decimalsOf(values: Floats, exponent: number): ReturnType<typeof scale> | undefined {
  const { scaled, inexact } = scale(values, POWERS[exponent]);
  if (inexact.length > values.length * MOST_EXCEPTIONS) return undefined;
  let firstExact = 0;
  while (firstExact < inexact.length && inexact[firstExact] === firstExact) firstExact++;
  for (let i = 0; i < inexact.length; i++) scaled[inexact[i]] = scaled[inexact[i] === 0 ? firstExact : inexact[i] - 1];
  return { scaled, inexact };
}
