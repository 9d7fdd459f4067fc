// Windows for any aggregate: a state per cell, and merges of runs of neighbouring states.

import { Accumulator } from "../../../aggregates/accumulator.ts";
import type { AggregateCall, Reduction } from "../../../aggregates/index.ts";
import type { KernelContext } from "../../../expression/kernel.ts";
import { type Block, concatRows, type Rows } from "../../../model/block.ts";
import { gridPositions, progression } from "../../../model/blocks/dense-gather.ts";
import { indices } from "../../../model/int64.ts";
import type { Slide } from "./shape.ts";

/** Makes an accumulator with that many groups. */
export type Start = (groups: number) => Accumulator;

/** Windows up to this wide merge their cells one by one. */
const NARROW = 5;
const MERGES_PER_BATCH = 1 << 18;

export function starter(aggregates: readonly AggregateCall[], context: KernelContext): Start {
  const reduction: Reduction = { filters: [], aggregates };
  return (groups) => new Accumulator(reduction, groups, context);
}

/** A group for each position of the block. */
export function cellByCell(block: Block, start: Start): Accumulator {
  const cells = start(block.length);
  cells.add(block, { kind: "rows", groups: indices(block.length) });
  return cells;
}

/** Merges that wait to be run together, in order. */
export class Merges {
  private targets = new Int32Array(256);
  private sources = new Int32Array(256);
  private size = 0;

  get full(): boolean {
    return this.size >= MERGES_PER_BATCH;
  }

  /** Merges the `count` states from `source` on into as many groups from `target` on. */
  add(target: number, source: number, count: number): void {
    if (this.size + count > this.targets.length) this.grow(2 * (this.size + count));
    const { targets, sources, size } = this;
    for (let i = 0; i < count; i++) {
      targets[size + i] = target + i;
      sources[size + i] = source + i;
    }
    this.size += count;
  }

  run(states: Rows, into: Accumulator): void {
    into.merge(states, this.targets.subarray(0, this.size), this.sources.subarray(0, this.size));
    this.size = 0;
  }

  private grow(capacity: number): void {
    [this.targets, this.sources] = [this.targets, this.sources].map((old) => {
      const larger = new Int32Array(capacity);
      larger.set(old);
      return larger;
    });
  }
}

/**
 * States along one axis, and above them the states of aligned runs of 2, 4, 8 and more steps. Any run of w steps is
 * then about log w merges, and nothing is ever subtracted.
 */
export class Pyramid {
  /** All levels, end to end. */
  readonly states: Rows;
  private readonly levelStarts = [0];
  private readonly length: number;
  private readonly stride: number;

  constructor(base: Rows, { slabs, length, stride, width }: Omit<Slide, "first" | "count">, start: Start) {
    this.length = length;
    this.stride = stride;
    const levels = [base];
    for (let level = 1; width > NARROW && 2 ** (level + 1) <= Math.min(width, length); level++) {
      const below = levels[level - 1];
      this.levelStarts.push(this.levelStarts[level - 1] + below.length);
      levels.push(mergePairs(below, slabs, length >> (level - 1), stride, start));
    }
    this.states = concatRows(levels);
  }

  /** Plans to merge steps `from` up to `to` of one slab into the `stride` groups from `target` on. */
  cover(merges: Merges, target: number, slab: number, from: number, to: number): void {
    const { levelStarts, length, stride } = this;
    for (let step = from; step < to; ) {
      const level = 31 - Math.max(Math.clz32(to - step), Math.clz32(lowestBit(step | (1 << (levelStarts.length - 1)))));
      merges.add(target, levelStarts[level] + (slab * (length >> level) + (step >> level)) * stride, stride);
      step += 1 << level;
    }
  }
}

const lowestBit = (bits: number): number => bits & -bits;

function mergePairs(states: Rows, slabs: number, length: number, stride: number, start: Start): Rows {
  const pairs = length >> 1;
  const merged = start(slabs * pairs * stride);
  const targets = indices(slabs * pairs * stride);
  for (const side of [0, stride]) {
    const grid = [progression(side, length * stride, slabs), progression(0, 2 * stride, pairs), indices(stride)];
    merged.merge(states, targets, gridPositions(grid));
  }
  return merged.states();
}
