import { type Column, type FixedColumn, unlessClear } from "../model/column.ts";
import { borrowing } from "../model/columns/borrowing.ts";
import { borrowValues, takeValues } from "../model/columns/moves.ts";
import { spreadOver } from "../model/sorting/ordering.ts";
import { isNumeric } from "../model/types.ts";
import { Bags, type Gathered } from "./bags.ts";
import type { AggregateDefinition } from "./definition.ts";

/** The middle value, or the mean of the middle two. As with `min` and `max`, one NaN makes it NaN. */
export const median: AggregateDefinition = (type) => {
  if (!isNumeric(type)) return undefined;
  return {
    kind: "collection",
    input: "double",
    result: "double",
    start(groups) {
      const bags = new Bags(groups);
      return {
        add: (column, targets) => bags.add((column as FixedColumn).values, targets),
        merge: (states, targets, sources) => bags.merge(states, targets, sources),
        states: () => bags.states(),
        results: () => borrowing((borrow) => medians(bags.gather(borrow))),
      };
    },
  };
};

function medians({ starts, words }: Gathered): Column {
  const numbers = new Float64Array(words.buffer, words.byteOffset, words.length);
  const values = new Float64Array(starts.length - 1);
  const missing = new Uint8Array(values.length);
  for (let group = 0; group < values.length; group++) {
    if (starts[group] === starts[group + 1]) missing[group] = 1;
    else values[group] = medianOf(numbers, starts[group], starts[group + 1]);
  }
  return { type: "double", values, missing: unlessClear(missing) };
}

/** From this many numbers on, it pays to look only at those near the middle. */
const WORTH_BRACKETING = 4096;

function medianOf(numbers: Float64Array, start: number, end: number): number {
  const isEven = (end - start) % 2 === 0;
  const found = end - start >= WORTH_BRACKETING ? bracketed(numbers.subarray(start, end), isEven) : undefined;
  if (found !== undefined) return found;
  for (let i = start; i < end; i++) if (Number.isNaN(numbers[i])) return Number.NaN;
  return middleOf(numbers, start, end, (start + end) >>> 1, isEven);
}

/** The number of that rank, or with `isEven` the mean of it and the one before. */
function middleOf(numbers: Float64Array, start: number, end: number, rank: number, isEven: boolean): number {
  select(numbers, start, end, rank);
  const upper = numbers[rank];
  if (!isEven) return upper;
  let lower = numbers[start];
  for (let i = start + 1; i < rank; i++) lower = Math.max(lower, numbers[i]);
  return Number.isFinite(lower + upper) ? (lower + upper) / 2 : lower / 2 + upper / 2;
}

/** One pass sets aside the numbers that a sample puts near the middle, and counts those below. Nothing if it has misled. */
function bracketed(numbers: Float64Array, isEven: boolean): number | undefined {
  const sample = takeValues(numbers, spreadOver(numbers.length, Math.ceil(numbers.length ** (2 / 3) / 2)));
  const [middle, margin] = [sample.length >> 1, Math.ceil(1.5 * Math.sqrt(sample.length))];
  if (sample.includes(Number.NaN)) return Number.NaN;
  const [low, high] = [middle - margin, middle + margin].map((rank) => middleOf(sample, 0, sample.length, rank, false));
  return borrowing((borrow) => {
    const near = borrowValues("double", numbers.length, borrow) as Float64Array;
    const { below, count } = setAside(numbers, low, high, near);
    if (near.subarray(0, count).includes(Number.NaN)) return Number.NaN;
    const rank = (numbers.length >>> 1) - below;
    return rank > 0 && rank < count ? middleOf(near, 0, count, rank, isEven) : undefined;
  });
}

/** A NaN is neither below nor above, so it is set aside too. */
function setAside(numbers: Float64Array, low: number, high: number, near: Float64Array) {
  let below = 0;
  let count = 0;
  for (let i = 0; i < numbers.length; i++) {
    const number = numbers[i];
    const isBelow = +(number < low);
    near[count] = number;
    below += isBelow;
    count += 1 - isBelow - +(number > high);
  }
  return { below, count };
}

/** Input that defeats the pivots this often is sorted instead, which bounds the time. */
const MOST_ROUNDS = 64;

/** Quickselect: puts at `rank` the number that sorting would, with no greater one before it. */
function select(numbers: Float64Array, from: number, to: number, rank: number): void {
  let start = from;
  let end = to;
  for (let round = 0; end - start > 1; round++) {
    if (round === MOST_ROUNDS) {
      numbers.subarray(start, end).sort();
      return;
    }
    const a = numbers[start];
    const b = numbers[(start + end) >>> 1];
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), numbers[end - 1]));
    const split = partition(numbers, start, end, pivot, false);
    if (rank < split) end = split;
    else if (split > start) start = split;
    else {
      start = partition(numbers, start, end, pivot, true);
      if (rank < start) return;
    }
  }
}

/** Moves the numbers below `pivot` to the front, without a branch that depends on them, and says where they end. */
function partition(numbers: Float64Array, start: number, end: number, pivot: number, orEqual: boolean): number {
  let split = start;
  for (let i = start; i < end; i++) {
    const number = numbers[i];
    numbers[i] = numbers[split];
    numbers[split] = number;
    split += orEqual ? +(number <= pivot) : +(number < pivot);
  }
  return split;
}
