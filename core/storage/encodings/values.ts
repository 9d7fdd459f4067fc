// Values of a fixed width. Apart from decimals, encodings see only their bits.

import { copierOf } from "../../expression/wasm/packed.ts";
import type { NumberValues, Values } from "../../model/column.ts";
import { halves } from "../../model/int64.ts";
import { byteWidth, type FixedType, isFloat } from "../../model/types.ts";
import { header, type Page, type Pieces, unknownEncoding } from "../pieces.ts";
import { type Candidate, lightest, sampleOf } from "./choice.ts";
import { asDecimals, openDecimals } from "./decimal.ts";
import { leastBits } from "./estimate.ts";
import { decodeIntegers, encodeIntegers } from "./integers.ts";
import { splitHalves } from "./pack.ts";
import { TAG } from "./tags.ts";
import { type OpenPage, unpackHalves, unpackIntegers } from "./unpack.ts";
import { benchArray, onBench } from "./workbench.ts";

export function encodeValues(given: Values): Pieces {
  const values = onBench(given);
  const candidates = (): Candidate[] => {
    const sample = sampleOf(values);
    const asBits = values.BYTES_PER_ELEMENT === 8 ? asHalves(values, sample) : asIntegers(values, sample);
    const isReal = values instanceof Float64Array || values instanceof Float32Array;
    return isReal ? [asDecimals(values, sample as typeof values), asBits] : [asBits];
  };
  return lightest(values.length, 8 * values.BYTES_PER_ELEMENT, candidates) ?? [header(TAG.raw), values];
}

export function openValues({ tag, parameter, body }: Page, type: FixedType, length: number): OpenPage {
  const width = byteWidth(type);
  if (tag === TAG.raw) {
    const values = body.array(type, length);
    return { unpack: copierOf(values), arrays: () => [values] };
  }
  if (tag === TAG.decimal && isFloat(type)) return openDecimals(body, type, parameter, length);
  if (tag === TAG.integers && width < 8) return unpackIntegers(decodeIntegers(body, length), width);
  if (tag === TAG.halves && width === 8) {
    const low = decodeIntegers(body, length);
    const high = decodeIntegers(body, length);
    return unpackHalves(low, high);
  }
  return unknownEncoding(tag);
}

function asIntegers(values: Values, sample: Values): Candidate {
  const wordsOf = (some: Values): Int32Array => {
    if (some.BYTES_PER_ELEMENT === 4) return halves(some);
    const words = benchArray(Int32Array, some.length);
    words.set(some as NumberValues);
    return words;
  };
  const encode = () => [header(TAG.integers), ...encodeIntegers(wordsOf(values))];
  return { bits: leastBits(wordsOf(sample)), encode };
}

function asHalves(values: Values, sample: Values): Candidate {
  const [low, high] = splitHalves(sample).map(leastBits);
  const encode = () => [header(TAG.halves), ...splitHalves(values).flatMap(encodeIntegers)];
  return { bits: low + high, encode };
}
