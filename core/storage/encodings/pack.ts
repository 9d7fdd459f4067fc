// The encoders' passes over a whole page, in SIMD. Their arrays are all on the workbench.

import {
  type Code,
  extremesOf,
  f64x2,
  i32,
  i32x4,
  i64x2,
  pickWords,
  shuffle,
  v128,
} from "../../expression/wasm/binary.ts";
import type { Values } from "../../model/column.ts";
import { benchArray, benchPass, notes, TURN_CELLS } from "./workbench.ts";

/** A turn has this many vectors of 32-bit words. */
const QUARTERS = [0, 1, 2, 3];
const NOTES = i32.const(0);
const [evenWords, oddWords] = [pickWords(0, 2, 4, 6), pickWords(1, 3, 5, 7)];

const splitting = benchPass([8, 4, 4], (locals, [values, lows, highs]) => {
  const [first, second, low] = locals.vectors();
  const turn = QUARTERS.map((at) => [
    [first, second].map((pair, index) => pair.set(v128.load(32 * at + 16 * index, values))),
    low.set(evenWords(first, second)),
    v128.store(16 * at, lows, low),
    v128.store(16 * at, highs, i32x4.sub(oddWords(first, second), i32x4.shrS(low, i32.const(31)))),
  ]);
  return { turn };
});

/** A value is `high * 2^32 + low` with a signed `low`, so that small numbers of both signs share a `high` of 0. */
export function splitHalves(values: Values): [low: Int32Array, high: Int32Array] {
  const [low, high] = [benchArray(Int32Array, values.length), benchArray(Int32Array, values.length)];
  splitting(values.length, 0, values.byteOffset, low.byteOffset, high.byteOffset);
  return [low, high];
}

const ranging = benchPass([4], (locals, [values], first) => {
  const extremes = extremesOf(4, true).map((pick) => ({ pick, kept: locals.vector() }));
  const [a, b, c, d] = QUARTERS.map((at) => v128.load(16 * at, values));
  return {
    before: extremes.map(({ kept }) => kept.set(i32x4.splat(first))),
    turn: extremes.map(({ pick, kept }) => kept.set(pick(kept, pick(pick(a, b), pick(c, d))))),
    after: extremes.map(({ kept }, index) => v128.store(16 * index, NOTES, kept)),
  };
});

/** Both are 0 if there are no values. */
export function rangeOf(values: Int32Array): { min: number; max: number } {
  const { words } = notes;
  const [first, end] = [values[0] ?? 0, values.byteOffset / 4 + values.length];
  // The last turn reads on, and the first value widens no range.
  words.fill(first, end, end + TURN_CELLS);
  ranging(values.length, first, values.byteOffset);
  return {
    min: Math.min(words[0], words[1], words[2], words[3]),
    max: Math.max(words[4], words[5], words[6], words[7]),
  };
}

/** Of two vectors, the lower half of each lane that is twice so wide. */
const halving = (width: number) =>
  shuffle(Array.from({ length: 16 }, (_, byte) => 2 * width * Math.floor(byte / width) + (byte % width)));

const narrowing = [1, 2].map((width) =>
  benchPass([4, width], (locals, [values, offsets], given) => {
    const base = locals.vector();
    const [a, b, c, d] = QUARTERS.map((at) => i32x4.sub(v128.load(16 * at, values), base));
    const shorts = [halving(2)(a, b), halving(2)(c, d)];
    const vectors = width === 2 ? shorts : [halving(1)(...shorts)];
    return {
      before: base.set(i32x4.splat(given)),
      turn: vectors.map((vector, at) => v128.store(16 * at, offsets, vector)),
    };
  }),
);

export function offsetsFrom(base: number, values: Int32Array, width: 1 | 2): ArrayBufferView {
  const offsets = benchArray(Uint8Array, width * values.length);
  narrowing[width - 1](values.length, base, values.byteOffset, offsets.byteOffset);
  return offsets;
}

const stepping = benchPass([4, 4], (_, [values, steps]) => ({
  turn: QUARTERS.map((at) =>
    v128.store(16 * at, steps, i32x4.sub(v128.load(16 * at + 4, values), v128.load(16 * at, values))),
  ),
}));

/** The `values.length - 1` steps from each value to the next. */
export function differences(values: Int32Array): Int32Array {
  const steps = benchArray(Int32Array, values.length - 1);
  stepping(steps.length, 0, values.byteOffset, steps.byteOffset);
  return steps;
}

/** Adding this rounds a double to a whole number, which is then its low word. */
const ROUNDER = 2 ** 52 + 2 ** 51;

const scaling = [4, 8].map((width) =>
  benchPass([width, 4, 1 / 8], (locals, [values, integers, marks]) => {
    const [power, rounder, first, second, four] = locals.vectors();
    const [exact] = locals.ints();
    const load = (cell: number): Code =>
      width === 8 ? v128.load(8 * cell, values) : f64x2.promote(v128.load64(4 * cell, values));
    const comesBack = (pair: Code, words: Code): Code => {
      const back = f64x2.div(f64x2.fromI32(words), power);
      return i64x2.bitmask(i64x2.eq(pair, width === 8 ? back : f64x2.promote(f64x2.demote(back))));
    };
    const quarters = QUARTERS.map((at) => [
      [first, second].map((pair, index) => pair.set(load(4 * at + 2 * index))),
      four.set(evenWords(...[first, second].map((pair) => f64x2.add(f64x2.mul(pair, power), rounder)))),
      v128.store(16 * at, integers, four),
      [comesBack(first, four), comesBack(second, pickWords(2, 3, 2, 3)(four, four))].map((bits, index) =>
        exact.set(i32.or(exact, i32.shl(bits, i32.const(4 * at + 2 * index)))),
      ),
    ]);
    return {
      before: [power, rounder].map((vector, index) => vector.set(v128.load64Splat(8 * index, NOTES))),
      turn: [exact.set(i32.const(0)), quarters, i32.store16(0, marks, exact)],
    };
  }),
);

const ALL_EXACT = 2 ** TURN_CELLS - 1;

/** The integers nearest to the values times `power`, and the rows that a division would not bring back bit for bit. */
export function scale(values: Float32Array | Float64Array, power: number): { scaled: Int32Array; inexact: Int32Array } {
  const { length } = values;
  const [scaled, rows] = [benchArray(Int32Array, length), benchArray(Int32Array, length)];
  const marks = benchArray(Uint16Array, Math.ceil(length / TURN_CELLS));
  notes.doubles[0] = power;
  notes.doubles[1] = ROUNDER;
  scaling[values.BYTES_PER_ELEMENT >> 3](length, 0, values.byteOffset, scaled.byteOffset, marks.byteOffset);
  let count = 0;
  for (let turn = 0; turn < marks.length; turn++) {
    for (let left = marks[turn] ^ ALL_EXACT; left !== 0; left &= left - 1) {
      const row = turn * TURN_CELLS + 31 - Math.clz32(left & -left);
      if (row < length) rows[count++] = row;
    }
  }
  return { scaled, inexact: rows.subarray(0, count) };
}
