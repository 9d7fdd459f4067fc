import { gridPositions } from "../model/blocks/dense-gather.ts";
import { type Column, columnLength, type FixedColumn, type TextColumn, unlessClear } from "../model/column.ts";
import { borrowing } from "../model/columns/borrowing.ts";
import { borrowValues, takeValues } from "../model/columns/moves.ts";
import { indices } from "../model/int64.ts";
import { spreadOver } from "../model/sorting/ordering.ts";
import { isNumeric } from "../model/types.ts";
import { Bags, type Gathered } from "./bags.ts";
import { type AggregateDefinition, type Collector, groupsOfValues } from "./definition.ts";
import { MOST_LAYERS, midway, withGapsLast, writeMedians } from "./layer-medians.ts";

/** The middle value, or the mean of the middle two. As with `min` and `max`, one NaN makes it NaN. */
export const median: AggregateDefinition = (type) => {
  if (!isNumeric(type)) return undefined;
  return { kind: "collection", input: "double", result: "double", start: (groups) => new Medians(groups) };
};

/** Some layers, each with a cell for every group. */
interface Stack {
  readonly column: FixedColumn;
  readonly wanted?: Uint8Array;
}

/** With fewer, the lanes of a network would have too little to do. */
const FEWEST_GROUPS = 64;

/** Layers stay as they are for as long as a sorting network could take them all. */
class Medians implements Collector {
  private readonly groups: number;
  private bags?: Bags;
  private readonly stacks: Stack[] = [];
  private layers = 0;

  constructor(groups: number) {
    this.groups = groups;
  }

  add(column: Column, targets: Int32Array): void {
    this.inBags().add((column as FixedColumn).values, targets);
  }

  addLayers(column: Column, wanted?: Uint8Array): boolean {
    const layers = this.layers + columnLength(column) / this.groups;
    if (this.bags || layers > MOST_LAYERS || this.groups < FEWEST_GROUPS) return false;
    this.stacks.push({ column: column as FixedColumn, wanted });
    this.layers = layers;
    return true;
  }

  merge(states: TextColumn, targets: Int32Array, sources?: Int32Array): void {
    this.inBags().merge(states, targets, sources);
  }

  states(): TextColumn {
    return this.inBags().states();
  }

  results(): Column {
    if (this.stacks.length > 0) return mediansOfStacks(this.stacks, this.groups);
    return borrowing((borrow) => medians(this.inBags().gather(borrow)));
  }

  private inBags(): Bags {
    this.bags ??= new Bags(this.groups);
    for (const { column, wanted } of this.stacks.splice(0)) {
      const layers = new Int32Array(column.values.length / this.groups);
      this.bags.add(
        column.values,
        groupsOfValues(gridPositions([layers, indices(this.groups)]), wanted, column.missing),
      );
    }
    return this.bags;
  }
}

function mediansOfStacks(stacks: readonly Stack[], groups: number): Column {
  const layers: Float64Array[] = [];
  const counts = new Int32Array(groups);
  let fullLayers = 0;
  for (const { column, wanted } of stacks) {
    const values = withGapsLast(column.values as Float64Array, wanted, column.missing);
    for (let start = 0; start < values.length; start += groups) {
      layers.push(values.subarray(start, start + groups));
      if (wanted || column.missing) countValues(counts, start, wanted, column.missing);
      else fullLayers++;
    }
  }
  const [values, missing] = [new Float64Array(groups), new Uint8Array(groups)];
  for (let group = 0; group < groups; group++) {
    counts[group] += fullLayers;
    missing[group] = Number(counts[group] === 0);
  }
  writeMedians(layers, counts, values);
  return { type: "double", values, missing: unlessClear(missing) };
}

function countValues(counts: Int32Array, start: number, wanted?: Uint8Array, missing?: Uint8Array): void {
  for (let group = 0; group < counts.length; group++) {
    counts[group] += (wanted ? wanted[start + group] : 1) & (missing ? Number(missing[start + group] === 0) : 1);
  }
}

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
  return midway(lower, upper);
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
