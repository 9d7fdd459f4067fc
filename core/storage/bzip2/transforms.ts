// The steps that turn a block of bytes into symbols for the Huffman coder.

import { takeValues } from "../../model/columns/moves.ts";
import { groupByBucket } from "../../model/sorting/ordering.ts";

const SHORTEST_RUN = 4;
const LONGEST_RUN = 255;

/** Four equal bytes are followed by a count of further ones. Takes from the start of `input` until `room` is full. */
export function shortenRuns(input: Uint8Array, room: number): { block: Uint8Array; taken: number } {
  const block = new Uint8Array(Math.min(room, 2 * input.length + SHORTEST_RUN));
  let length = 0;
  let taken = 0;
  while (taken < input.length && length + SHORTEST_RUN < block.length) {
    const byte = input[taken];
    let run = 1;
    while (run < LONGEST_RUN && taken + run < input.length && input[taken + run] === byte) run++;
    for (let i = Math.min(run, SHORTEST_RUN); i > 0; i--) block[length++] = byte;
    if (run >= SHORTEST_RUN) block[length++] = run - SHORTEST_RUN;
    taken += run;
  }
  return { block: block.subarray(0, length), taken };
}

/** The last byte of each of the block's sorted rotations, and where the block itself stands among them. */
export function burrowsWheeler(block: Uint8Array): { last: Uint8Array; origin: number } {
  const { length } = block;
  let ranks = new Int32Array(block);
  let count = 256;
  let order = groupByBucket(ranks, count).rows;
  // Rotations in order by their first `known` bytes give an order by twice as many.
  for (let known = 1; known < length; known *= 2) {
    const bySecondHalf = stepBack(order, known);
    order = takeValues(bySecondHalf, groupByBucket(takeValues(ranks, bySecondHalf), count).rows);
    ranks = rankPairs(order, ranks, known);
    count = ranks[order[length - 1]] + 1;
    if (count === length) break;
  }
  return { last: takeValues(block, stepBack(order, 1)), origin: order.indexOf(0) };
}

function stepBack(starts: Int32Array, distance: number): Int32Array {
  const earlier = new Int32Array(starts.length);
  for (let i = 0; i < starts.length; i++)
    earlier[i] = starts[i] - distance + (starts[i] < distance ? starts.length : 0);
  return earlier;
}

function rankPairs(order: Int32Array, ranks: Int32Array, distance: number): Int32Array<ArrayBuffer> {
  const paired = new Int32Array(ranks.length);
  for (let i = 0, rank = -1, first = -1, second = -1; i < order.length; i++) {
    const start = order[i];
    const middle = start + distance - (start + distance < order.length ? 0 : order.length);
    if (ranks[start] !== first || ranks[middle] !== second) rank++;
    first = ranks[start];
    second = ranks[middle];
    paired[start] = rank;
  }
  return paired;
}

/**
 * Each byte as one more than its place in a list of recent ones, which starts as `used`. Repeats are counted in the
 * symbols 0 and 1, which are worth 1 and 2 times their power of two. The greatest symbol ends the block.
 */
export function moveToFront(bytes: Uint8Array, used: readonly number[]): Uint16Array {
  const recent = Uint8Array.from(used);
  const symbols = new Uint16Array(bytes.length + 1);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    let repeats = 0;
    for (; at < bytes.length && bytes[at] === recent[0]; at++) repeats++;
    for (; repeats > 0; repeats = (repeats - 1) >> 1) symbols[length++] = (repeats - 1) & 1;
    if (at < bytes.length) symbols[length++] = bringToFront(recent, bytes[at]) + 1;
  }
  symbols[length++] = used.length + 1;
  return symbols.subarray(0, length);
}

/** Gives the place that `value` had. */
export function bringToFront(recent: Uint8Array, value: number): number {
  let place = 0;
  for (let carried = value; ; place++) {
    const found = recent[place];
    recent[place] = carried;
    if (found === value) return place;
    carried = found;
  }
}
