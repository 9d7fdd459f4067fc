// Sequences of 32-bit integers, to which every other encoding reduces its data. All arithmetic wraps.

import { allocate, type Borrow } from "../../model/columns/borrowing.ts";
import { type Cursor, header, type Pieces } from "../pieces.ts";
import { lightest, sampleOf } from "./choice.ts";
import { numberDistinct } from "./distinct.ts";
import { type Estimate, estimate } from "./estimate.ts";
import { decodeFrame, encodeFrame, type Frame, frameShape, unframe } from "./frame.ts";
import { differences } from "./pack.ts";
import { TAG } from "./tags.ts";
import { benchArray, onBench } from "./workbench.ts";

const ENCODERS = { runs: encodeRuns, delta: encodeDelta, dictionary: encodeDictionary };

export function encodeIntegers(values: Int32Array): Pieces {
  return encodeAsOneOf(onBench(values), "runs", "delta", "dictionary");
}

/** Or else as a frame. */
function encodeAsOneOf(values: Int32Array, ...names: (keyof Estimate)[]): Pieces {
  const shape = frameShape(values);
  const candidates = () => {
    const bits = estimate(sampleOf(values), shape.bits);
    return names.map((name) => ({ bits: bits[name], encode: () => ENCODERS[name](values) }));
  };
  return lightest(values.length, shape.bits, candidates) ?? encodeFrame(values, shape);
}

const asFrame = (values: Int32Array): Pieces => encodeFrame(values, frameShape(values));

export function decodeIntegers(cursor: Cursor, length: number): Frame {
  const [tag, parameter] = cursor.header();
  switch (tag) {
    case TAG.delta:
      return { base: 0, offsets: runningSums(parameter, decodeIntegers(cursor, length - 1), cursor.borrow) };
    case TAG.runs:
      return expandRuns(decodeIntegers(cursor, parameter), decodeIntegers(cursor, parameter), length);
    case TAG.dictionary:
      return lookUp(decodeInt32(cursor, parameter), decodeIntegers(cursor, length), cursor.borrow);
    default:
      return decodeFrame(cursor, tag, parameter, length);
  }
}

export function decodeInt32(cursor: Cursor, length: number): Int32Array {
  return unframe(decodeIntegers(cursor, length));
}

/** The inverse of `differences`. */
export function runningSums(first: number, { base, offsets }: Frame, borrow = allocate): Int32Array {
  const values = borrow(offsets.length + 1);
  let sum = first | 0;
  values[0] = sum;
  for (let i = 0; i < offsets.length; i++) {
    sum = (sum + base + offsets[i]) | 0;
    values[i + 1] = sum;
  }
  return values;
}

function encodeDelta(values: Int32Array): Pieces {
  return [header(TAG.delta, values[0]), ...encodeAsOneOf(differences(values), "runs")];
}

function encodeRuns(values: Int32Array): Pieces | undefined {
  const count = countRuns(values);
  if (count > values.length / 4) return undefined;
  const repeated = benchArray(Int32Array, count);
  const lengths = benchArray(Int32Array, count);
  for (let run = 0, at = 0; run < count; run++) {
    const start = at;
    const value = values[at];
    while (at < values.length && values[at] === value) at++;
    repeated[run] = value;
    lengths[run] = at - start;
  }
  return [header(TAG.runs, count), ...asFrame(repeated), ...asFrame(lengths)];
}

function countRuns(values: Int32Array): number {
  let count = 1;
  for (let i = 1; i < values.length; i++) count += Number(values[i] !== values[i - 1]);
  return count;
}

function expandRuns(repeated: Frame, lengths: Frame, length: number): Frame {
  const offsets = new (repeated.offsets.constructor as new (length: number) => Frame["offsets"])(length);
  for (let run = 0, at = 0; run < repeated.offsets.length; run++) {
    const offset = repeated.offsets[run];
    const end = at + lengths.base + lengths.offsets[run];
    if (end - at > 32) offsets.fill(offset, at, end);
    else for (let i = at; i < end; i++) offsets[i] = offset;
    at = end;
  }
  return { base: repeated.base, offsets };
}

function encodeDictionary(values: Int32Array): Pieces | undefined {
  const found = numberDistinct(values);
  if (!found) return undefined;
  const { distinct, codes } = found;
  const framed = distinct.length > 2 ? [header(TAG.frame8), codes] : asFrame(onBench(new Int32Array(codes)));
  return [header(TAG.dictionary, distinct.length), ...asFrame(distinct), ...framed];
}

function lookUp(distinct: Int32Array, { base, offsets: codes }: Frame, borrow: Borrow): Frame {
  const offsets = borrow(codes.length);
  for (let i = 0; i < offsets.length; i++) offsets[i] = distinct[base + codes[i]];
  return { base: 0, offsets };
}
