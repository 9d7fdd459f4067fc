// Picks the loop that suits a block, gives it its data, and drives it.

import { type Block, coordinatesOf, type Rows, rankOf } from "../../model/block.ts";
import { dealColumn, placesOf, startsOf } from "../../model/blocks/split.ts";
import { shapeOf } from "../../model/box.ts";
import { type Column, isTextColumn, textReader, unlessClear } from "../../model/column.ts";
import { allocate, type Borrow, borrowing } from "../../model/columns/borrowing.ts";
import { TextBuilder } from "../../model/columns/builder.ts";
import { borrowZeros, placeValues, prefetchAll } from "../../model/columns/moves.ts";
import { halves, sequence } from "../../model/int64.ts";
import { isText, type Type } from "../../model/types.ts";
import type { Expression } from "../expression.ts";
import { offsetsOf } from "../grid-groups.ts";
import type { Grouping } from "../kernel.ts";
import { forEachLine, groupsOf, hasLongLines } from "../lines.ts";
import {
  attributesWithNulls,
  axesRead,
  type Computed,
  KernelCache,
  type Program,
  RANDOM,
  type StateValues,
} from "../program.ts";
import { compileLoop, type Frame, type Loop, type Variant } from "./compile.ts";
import { mix } from "./support.ts";

const loops = new KernelCache<Loop>();

/** Many short calls let V8 switch to optimised code early in the first block. */
const CELLS_PER_CALL = 1 << 13;
/** From this mean length on, it pays to carry the states of a run of one group in variables. */
const SHORTEST_RUN = 3;

export function mapInJs(program: Program, block: Block, seed: number, borrow?: Borrow): Computed {
  const byLine = hasLongLines(block) && axesRead(program, rankOf(block)).length > 0;
  const loop = loopFor(program, block, { byLine, groupSpan: "call", indirect: false });
  const keep = program.filters.length > 0 ? new Uint8Array(block.length) : undefined;
  const outputs = program.outputs.map(({ type }, index) => outputOf(type, block.length, loop.nullable[index], borrow));
  drive(loop, frameOf(program, block, seed, byLine, { keep, outputs }), block, byLine);
  return { keep, columns: outputs.map(({ finish }) => finish()) };
}

/** Gives the program's outputs, which see the states as each cell leaves them. */
export function foldInJs(
  program: Program,
  block: Block,
  grouping: Grouping,
  states: readonly StateValues[],
  seed: number,
): Column[] {
  const needsPlace = grouping.kind === "grid" || axesRead(program, rankOf(block)).length > 0;
  const isPlain = !needsPlace && program.outputs.length === 0 && !(block.kind === "dense" && block.present);
  if (isPlain && grouping.kind === "rows" && leapsAbout(grouping.groups, states[0].length)) {
    foldByRanges(program, block, grouping.groups, states, seed);
    return [];
  }
  const byLine = needsPlace && grouping.kind !== "rows" && hasLongLines(block);
  const grid = byLine && grouping.kind === "grid" ? offsetsOf(grouping) : undefined;
  const groups = grouping.kind === "single" ? undefined : (grid?.at(-1) ?? groupsOf(grouping, block.length));
  const runEnds = grid && groups && longRunEnds(groups);
  const groupSpan = runEnds ? "run" : groups ? "cell" : "call";
  const loop = loopFor(program, block, { byLine, groupSpan, indirect: false });
  const outputs = program.outputs.map(({ type }, index) => outputOf(type, block.length, loop.nullable[index]));
  drive(loop, frameOf(program, block, seed, byLine, { states, groups, runEnds, outputs }), block, byLine, grid);
  return outputs.map(({ finish }) => finish());
}

/** The states of this many groups, as a power of two, stay in the processor's cache. */
const CACHED_BITS = 14;
const FEWEST_RANGES = 8;
const ROWS_SAMPLED = 64;

/** Whether the rows go to and fro among more groups than the cache holds, and come to each range of them many times. */
function leapsAbout(groups: Int32Array, count: number): boolean {
  if (count < FEWEST_RANGES << CACHED_BITS || 8 * groups.length < count) return false;
  const some = groups.subarray(groups.length >> 1).subarray(0, ROWS_SAMPLED);
  const leaps = some.filter((group, at) => at > 0 && Math.abs(group - some[at - 1]) > 1 << CACHED_BITS);
  return 2 * leaps.length > some.length;
}

/** Deals the rows into ranges of groups first, which costs less than a cache miss for each state. Every group's rows keep their order. */
function foldByRanges(
  program: Program,
  rows: Rows,
  groups: Int32Array,
  states: readonly StateValues[],
  seed: number,
): void {
  borrowing((borrow) => {
    const ranges = rangesOf(groups, CACHED_BITS, borrow(groups.length));
    const starts = startsOf(ranges, (states[0].length >> CACHED_BITS) + 1);
    const places = placesOf(ranges, starts.slice(), ranges);
    const isRead = (index: number) => program.nodes.some((node) => node.kind === "attribute" && node.index === index);
    const columns = rows.columns.map((column, index) => (isRead(index) ? dealColumn(column, places, borrow) : column));
    const block: Block = { kind: "sparse", coordinates: [], length: rows.length, columns };
    const loop = loopFor(program, block, { byLine: false, groupSpan: "cell", indirect: false });
    const dealt = placeValues(groups, places, borrow(groups.length));
    const frame = frameOf(program, block, seed, false, { states, groups: dealt });
    for (let range = 0; range + 2 < starts.length; range++) {
      for (const values of states) {
        if (!Array.isArray(values)) prefetchAll(values.subarray(range << CACHED_BITS, (range + 1) << CACHED_BITS));
      }
      loop.run(frame, starts[range + 1], starts[range + 2], 0);
    }
  });
}

function rangesOf(groups: Int32Array, bits: number, ranges: Int32Array): Int32Array {
  for (let row = 0; row < ranges.length; row++) ranges[row] = (groups[row] >> bits) | (groups[row] >> 31);
  return ranges;
}

/** Folds row `sources[i]`, or else row `i`, into group `groups[i]`. */
export function foldRowsInJs(
  program: Program,
  { columns }: Rows,
  groups: Int32Array,
  sources: Int32Array | undefined,
  states: readonly StateValues[],
): void {
  const block: Block = { kind: "sparse", coordinates: [], columns, length: groups.length };
  const loop = loopFor(program, block, { byLine: false, groupSpan: "cell", indirect: sources !== undefined });
  drive(loop, frameOf(program, block, 0, false, { states, groups, sources }), block, false);
}

function loopFor(program: Program, block: Block, walk: Pick<Variant, "byLine" | "groupSpan" | "indirect">): Loop {
  const variant = {
    withNulls: attributesWithNulls(program, block),
    masked: block.kind === "dense" && block.present !== undefined,
    rank: rankOf(block),
    ...walk,
  };
  return loops.get(program, variant, () => compileLoop(program, variant));
}

function drive(loop: Loop, frame: Frame, block: Block, byLine: boolean, grid: readonly Int32Array[] = []): void {
  if (byLine && block.kind === "dense") {
    forEachLine(shapeOf(block.box), 0, block.length, (start, end, offsets) => {
      let base = 0;
      for (let axis = 0; axis < grid.length - 1; axis++) base += grid[axis][offsets[axis]];
      loop.run(frame, start, end, base, offsets);
    });
    return;
  }
  for (let from = 0; from < block.length; from += CELLS_PER_CALL) {
    loop.run(frame, from, Math.min(block.length, from + CELLS_PER_CALL), 0);
  }
}

function frameOf(program: Program, block: Block, seed: number, byLine: boolean, rest: Partial<Frame>): Frame {
  const coordinates: BigInt64Array[] = [];
  for (const axis of axesRead(program, rankOf(block))) {
    coordinates[axis] =
      byLine && block.kind === "dense"
        ? sequence(block.box.low[axis], shapeOf(block.box)[axis])
        : coordinatesOf(block, axis);
  }
  return {
    nodes: program.nodes,
    slots: program.nodes.map((node) => slotOf(node, block, seed)),
    missing: block.columns.map(({ missing }) => missing),
    coordinates,
    words: coordinates.map(halves),
    present: block.kind === "dense" ? block.present : undefined,
    ...rest,
  };
}

function slotOf(node: Expression, { columns }: Rows, seed: number): unknown {
  if (node.kind === "constant") {
    if (typeof node.value !== "bigint") return node.value;
    // V8 keeps a bigint unboxed only if it comes out of a typed array.
    return (node.type === "uint64" ? BigUint64Array : BigInt64Array).of(node.value);
  }
  if (node.kind === "attribute" && node.index >= 0) {
    const column = columns[node.index];
    return isTextColumn(column) ? textReader(column) : column.values;
  }
  if (node.kind === "call" && node.signature === RANDOM) {
    if (node.seed !== undefined) return mix(node.seed, 0);
    // Its place in the query sets each call apart from the others.
    const ofQuery = mix(seed | 0, (seed / 2 ** 32) | 0);
    return mix(ofQuery ^ (node.site ?? 0), node.span?.start ?? 0);
  }
  return undefined;
}

function outputOf(type: Type, length: number, nullable: boolean, borrow = allocate) {
  const missing = nullable ? new Uint8Array(length) : undefined;
  if (isText(type)) {
    const values = new TextBuilder(type, length);
    return { values, missing, finish: (): Column => values.finish(unlessClear(missing)) };
  }
  const values = borrowZeros(type, length, borrow);
  return { values, missing, finish: (): Column => ({ type, values, missing: unlessClear(missing) }) };
}

/** For each entry, where its run of equal entries ends; nothing if the runs are short. */
function longRunEnds(groups: Int32Array): Int32Array | undefined {
  const ends = new Int32Array(groups.length);
  let runs = 0;
  for (let i = groups.length - 1; i >= 0; i--) {
    const continues = i + 1 < groups.length && groups[i] === groups[i + 1];
    ends[i] = continues ? ends[i + 1] : i + 1;
    if (!continues) runs++;
  }
  return runs * SHORTEST_RUN <= groups.length ? ends : undefined;
}
