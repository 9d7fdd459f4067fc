// Frame of reference: integers as narrow offsets from the least of them.

import { type Cursor, header, PAGE_CELLS, type Pieces, unknownEncoding } from "../pieces.ts";
import { offsetsFrom, rangeOf } from "./pack.ts";
import { TAG } from "./tags.ts";
import { benchArray } from "./workbench.ts";

/** Integer `i` is `(base + offsets[i]) | 0`. Decoders add the base as they go, which saves a pass and an array. */
export interface Frame {
  readonly base: number;
  readonly offsets: Uint8Array | Uint16Array | Int32Array;
  /** Set if all offsets are known to be 0. */
  readonly isConstant?: boolean;
}

export interface FrameShape {
  readonly base: number;
  readonly bits: 0 | 1 | 8 | 16 | 32;
}

const ZEROS = new Uint8Array(PAGE_CELLS);

export function frameShape(values: Int32Array): FrameShape {
  const { min, max } = rangeOf(values);
  const bits = bitsFor(max - min);
  return { base: bits === 32 ? 0 : min, bits };
}

/** The width of offsets from 0 to `range`. */
export function bitsFor(range: number): FrameShape["bits"] {
  return range === 0 ? 0 : range === 1 ? 1 : range < 2 ** 8 ? 8 : range < 2 ** 16 ? 16 : 32;
}

export function encodeFrame(values: Int32Array, { base, bits }: FrameShape): Pieces {
  switch (bits) {
    case 0:
      return [header(TAG.constant, base)];
    case 1:
      return [header(TAG.frame1, base), packBits(values, base)];
    case 8:
      return [header(TAG.frame8, base), offsetsFrom(base, values, 1)];
    case 16:
      return [header(TAG.frame16, base), offsetsFrom(base, values, 2)];
    case 32:
      return [header(TAG.frame32, base), values];
  }
}

export function decodeFrame(cursor: Cursor, tag: number, base: number, length: number): Frame {
  switch (tag) {
    case TAG.constant:
      return { base, offsets: ZEROS.subarray(0, length), isConstant: true };
    case TAG.frame1:
      return { base, offsets: unpackBits(cursor.array("uint8", Math.ceil(length / 8)), length) };
    case TAG.frame8:
      return { base, offsets: cursor.array("uint8", length) };
    case TAG.frame16:
      return { base, offsets: cursor.array("uint16", length) };
    case TAG.frame32:
      return { base, offsets: cursor.array("int32", length) };
    default:
      return unknownEncoding(tag);
  }
}

export function unframe({ base, offsets }: Frame): Int32Array {
  if (base === 0 && offsets instanceof Int32Array) return offsets;
  const values = new Int32Array(offsets);
  if (base !== 0) for (let i = 0; i < values.length; i++) values[i] += base;
  return values;
}

function packBits(values: Int32Array, base: number): Uint8Array {
  const bits = benchArray(Uint8Array, Math.ceil(values.length / 8)).fill(0);
  for (let i = 0; i < values.length; i++) bits[i >> 3] |= (values[i] - base) << (i & 7);
  return bits;
}

function unpackBits(bits: Uint8Array, length: number): Uint8Array {
  // The multiplication puts each of four bits at the bottom of a byte of its own.
  const words = new Int32Array(2 * bits.length);
  for (let i = 0; i < bits.length; i++) {
    words[2 * i] = ((bits[i] & 15) * 0x204081) & 0x01010101;
    words[2 * i + 1] = ((bits[i] >> 4) * 0x204081) & 0x01010101;
  }
  return new Uint8Array(words.buffer, 0, length);
}
