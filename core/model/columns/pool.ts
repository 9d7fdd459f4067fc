// This thread's reusable memory: a few large slabs, from which each borrower gets the first stretch that is long enough.

import { Buffer } from "node:buffer";

const UNIT_WORDS = 2 ** 11;
const SLAB_UNITS = 2 ** 11;
/** With one more, the oldest is left to the garbage collector, so stretches that never come back cannot pile up. */
const MOST_SLABS = 16;
/** A thread that has given nothing back for this long lets all of its slabs go. */
const IDLE_MS = 10_000;

/** Less is quicker to allocate, and more is rare. */
export const isWorthPooling = (words: number): boolean => words >= UNIT_WORDS && words <= 4 * SLAB_UNITS * UNIT_WORDS;

interface Slab {
  readonly words: Int32Array;
  /** 1 for each unit that is out, and for one past the last. A Buffer is searched much faster than a plain array. */
  readonly isOut: Uint8Array;
}

export interface Stretch {
  readonly words: Int32Array;
  /** Its part of the slab's `isOut`. */
  readonly marks: Uint8Array;
}

const slabs: Slab[] = [];
let letGo: NodeJS.Timeout | undefined;

export function takeStretch(words: number): Stretch {
  const units = Math.ceil(words / UNIT_WORDS);
  for (const slab of slabs) {
    const first = firstFree(slab.isOut, units);
    if (first >= 0) return cut(slab, first, words);
  }
  const size = Math.max(units, SLAB_UNITS);
  const slab = { words: new Int32Array(size * UNIT_WORDS), isOut: Buffer.alloc(size + 1).fill(1, size) };
  if (slabs.push(slab) > MOST_SLABS) slabs.shift();
  return cut(slab, 0, words);
}

export function giveBack(stretches: readonly Stretch[]): void {
  for (const { marks } of stretches) marks.fill(0);
  letGo = letGo?.refresh() ?? setTimeout(() => slabs.splice(0), IDLE_MS).unref();
}

function firstFree(isOut: Uint8Array, units: number): number {
  for (let start = isOut.indexOf(0); start >= 0; ) {
    const end = isOut.indexOf(1, start);
    if (end - start >= units) return start;
    start = isOut.indexOf(0, end);
  }
  return -1;
}

function cut({ words, isOut }: Slab, first: number, length: number): Stretch {
  return {
    words: words.subarray(first * UNIT_WORDS, first * UNIT_WORDS + length),
    marks: isOut.subarray(first, first + Math.ceil(length / UNIT_WORDS)).fill(1),
  };
}
