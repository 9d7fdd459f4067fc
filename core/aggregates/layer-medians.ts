// Medians of many small groups at once. Where the values of a group lie above each other in layers, a sorting network
// orders all groups in SIMD lanes, with no branch and without bringing any group's values together.

import { control, f64x2, i32, v128 } from "../expression/wasm/binary.ts";
import { advance, Locals } from "../expression/wasm/locals.ts";
import { heap, kernelMemory, LAYOUT } from "../expression/wasm/memory.ts";
import type { Routine } from "../expression/wasm/module.ts";

/** The network grows as n log² n, so with more, selecting in each group is quicker. */
export const MOST_LAYERS = 1024;

/** So many groups go through the network together, in the first-level cache. */
const STRIP = 16;
/** So many values are copied in at once, to the second-level cache. */
const HELD_VALUES = 2 ** 16;
const VECTORS = Array.from({ length: STRIP / 2 }, (_, vector) => 16 * vector);

export function midway(lower: number, upper: number): number {
  return Number.isFinite(lower + upper) ? (lower + upper) / 2 : lower / 2 + upper / 2;
}

/** A copy in which the values that do not count are infinite, so that they sort last; or `values`, if all count. */
export function withGapsLast(values: Float64Array, wanted?: Uint8Array, missing?: Uint8Array): Float64Array {
  if (!wanted && !missing) return values;
  const marked = values.slice();
  if (wanted) for (let i = 0; i < marked.length; i++) if (wanted[i] === 0) marked[i] = Infinity;
  if (missing) for (let i = 0; i < marked.length; i++) if (missing[i] !== 0) marked[i] = Infinity;
  return marked;
}

/** `medians[i]` becomes that of the least `counts[i]` values at `i` in the layers. One NaN makes it NaN, and none 0. */
export function writeMedians(layers: readonly Float64Array[], counts: Int32Array, medians: Float64Array): void {
  const { width, pitch, comparators } = networkFor(layers.length);
  const [poison, rows] = [LAYOUT.windows / 8, LAYOUT.windows / 8 + pitch];
  const list = 8 * (rows + layers.length * pitch);
  heap.words.set(comparators, list / 4);
  sortStrips ??= compileSort();
  for (let first = 0; first < medians.length; first += width) {
    const end = Math.min(medians.length, first + width);
    for (const [index, layer] of layers.entries()) heap.doubles.set(layer.subarray(first, end), rows + index * pitch);
    sortStrips(8 * poison, 8 * (poison + end - first), 8 * pitch, list, list + comparators.byteLength);
    pickMiddles(poison, pitch, counts.subarray(first, end), medians.subarray(first, end));
  }
}

function pickMiddles(poison: number, pitch: number, counts: Int32Array, medians: Float64Array): void {
  const { doubles } = heap;
  for (let i = 0; i < medians.length; i++) {
    const count = counts[i];
    const lower = doubles[poison + i + pitch * ((count + 1) >> 1)];
    const upper = doubles[poison + i + pitch * (1 + (count >> 1))];
    medians[i] = count === 0 ? 0 : doubles[poison + i] === 0 ? midway(lower, upper) : Number.NaN;
  }
}

interface Network {
  readonly layers: number;
  /** The groups that are held at once, and the doubles from each layer of them to the next. */
  readonly width: number;
  readonly pitch: number;
  /** Pairs of layers, as bytes from the row before the first. */
  readonly comparators: Int32Array;
}

let lastNetwork: Network | undefined;

/** Batcher's merge exchange, which takes any number of layers. */
function networkFor(layers: number): Network {
  if (lastNetwork?.layers === layers) return lastNetwork;
  const width = 2 ** Math.min(10, Math.floor(Math.log2(HELD_VALUES / layers)));
  const pitch = width + STRIP;
  const pairs: number[] = [];
  const half = (2 ** Math.ceil(Math.log2(layers))) >> 1;
  for (let bit = half; bit > 0; bit >>= 1) {
    for (let span = 2 * half, distance = bit, side = 0; span > bit; span >>= 1, distance = span - bit, side = bit) {
      for (let low = 0; low + distance < layers; low++) if ((low & bit) === side) pairs.push(low, low + distance);
    }
  }
  lastNetwork = { layers, width, pitch, comparators: Int32Array.from(pairs, (layer) => 8 * pitch * (1 + layer)) };
  return lastNetwork;
}

let sortStrips: Routine | undefined;

/** The row before the layers gets a NaN for each group that has one, and else 0. The comparators follow the last layer. */
function compileSort(): Routine {
  const locals = new Locals(5);
  const [strip, stripsEnd, pitch, list, listEnd] = locals.parameters;
  const [at, low, high] = locals.ints();
  const [a, b] = locals.vectors();
  const markNaNs = VECTORS.map((offset) => [
    [b.set(v128.const(new Uint8Array(16))), at.set(i32.add(strip, pitch))],
    control.while(i32.lt(at, list), [
      a.set(v128.load(offset, at)),
      b.set(v128.or(b, f64x2.ne(a, a))),
      advance(at, pitch),
    ]),
    v128.store(offset, strip, b),
  ]);
  const compare = [
    [low.set(i32.add(strip, i32.load(0, at))), high.set(i32.add(strip, i32.load(4, at))), advance(at, 8)],
    VECTORS.map((offset) => [
      [a.set(v128.load(offset, low)), b.set(v128.load(offset, high))],
      [v128.store(offset, low, f64x2.pmin(a, b)), v128.store(offset, high, f64x2.pmax(b, a))],
    ]),
  ];
  const sortStrip = [markNaNs, at.set(list), control.while(i32.lt(at, listEnd), compare)];
  const body = control.while(i32.lt(strip, stripsEnd), [sortStrip, advance(strip, 8 * STRIP)]);
  return locals.compile([body, i32.const(0)], kernelMemory);
}
