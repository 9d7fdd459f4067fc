// Values of a fixed width. Apart from decimals, encodings see only their bits.

import { copierOf } from "../../expression/wasm/packed.ts";
import type { NumberValues, Values } from "../../model/column.ts";
import { allocate, type Borrow } from "../../model/columns/borrowing.ts";
import { halves } from "../../model/int64.ts";
import { byteWidth, type FixedType, isFloat } from "../../model/types.ts";
import { header, type Page, type Pieces, unknownEncoding } from "../pieces.ts";
import { type Candidate, lightest, sampleOf } from "./choice.ts";
import { asDecimals, openDecimals } from "./decimal.ts";
import { leastBits } from "./estimate.ts";
import { decodeIntegers, encodeIntegers } from "./integers.ts";
import { TAG } from "./tags.ts";
import { type OpenPage, unpackHalves, unpackIntegers } from "./unpack.ts";

/** The pieces may lie in borrowed memory. */
export function encodeValues(values: Values, borrow: Borrow): Pieces {
  const candidates = (): Candidate[] => {
    const sample = sampleOf(values);
    const asBits =
      values.BYTES_PER_ELEMENT === 8 ? asHalves(values, sample, borrow) : asIntegers(values, sample, borrow);
    const isReal = values instanceof Float64Array || values instanceof Float32Array;
    return isReal ? [asDecimals(values, sample as typeof values, borrow), asBits] : [asBits];
  };
  return lightest(values.length, 8 * values.BYTES_PER_ELEMENT, candidates) ?? [header(TAG.raw), values];
}

export function openValues({ tag, parameter, body }: Page, type: FixedType, length: number): OpenPage {
  const width = byteWidth(type);
  if (tag === TAG.raw) {
    const values = body.array(type, length);
    return { unpack: copierOf(values), arrays: [values] };
  }
  if (tag === TAG.decimal && isFloat(type)) return openDecimals(body, type, parameter, length);
  if (tag === TAG.integers && width < 8) return unpackIntegers(decodeIntegers(body, length), width);
  if (tag === TAG.halves && width === 8) {
    const low = decodeIntegers(body, length);
    const high = decodeIntegers(body, length);
    return { ...unpackHalves(low, high), isNarrow: high.isConstant && high.base === 0 };
  }
  return unknownEncoding(tag);
}

function asIntegers(values: Values, sample: Values, borrow: Borrow): Candidate {
  const wordsOf = (some: Values): Int32Array => {
    if (some.BYTES_PER_ELEMENT === 4) return halves(some);
    const words = borrow(some.length);
    words.set(some as NumberValues);
    return words;
  };
  const encode = () => [header(TAG.integers), ...encodeIntegers(wordsOf(values), borrow)];
  return { bits: leastBits(wordsOf(sample)), encode };
}

function asHalves(values: Values, sample: Values, borrow: Borrow): Candidate {
  const [low, high] = split(sample, allocate).map(leastBits);
  const encode = () => [header(TAG.halves), ...split(values, borrow).flatMap((half) => encodeIntegers(half, borrow))];
  return { bits: low + high, encode };
}

/** A value is `high * 2^32 + low` with a signed `low`, so that small numbers of both signs share a `high` of 0. */
function split(values: Values, borrow: Borrow): [low: Int32Array, high: Int32Array] {
  const words = halves(values);
  const low = borrow(values.length);
  const high = borrow(values.length);
  for (let i = 0; i < low.length; i++) {
    const word = words[2 * i];
    low[i] = word;
    high[i] = words[2 * i + 1] - (word >> 31);
  }
  return [low, high];
}
