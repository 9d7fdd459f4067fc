// Reductions in lanes. Each lane folds a share of the cells of one group, and the caller merges the lanes' states.

import type { Block } from "../../model/block.ts";
import { product } from "../../model/box.ts";
import { bytesOf, type Values } from "../../model/column.ts";
import type { Constant } from "../expression.ts";
import type { Grouping } from "../kernel.ts";
import { gridGroups } from "../lines.ts";
import type { Program, StateValues } from "../program.ts";
import { RUN_LANES } from "./compile.ts";
import { LaneStates, type MergeLanes } from "./lane-states.ts";
import { WINDOW_CELLS } from "./memory.ts";
import { FEWEST_CELLS, type Pass, startPass } from "./pass.ts";

/** A shorter run or layer does not repay the call that handles it. */
const SHORTEST_STRETCH = 256;
/** With fewer layers, merging the lanes costs more than they save. */
const FEWEST_LAYERS = 4;
const LANES_PER_MERGE = 3 * WINDOW_CELLS;

/** For a program that does not depend on the order of cells. If it gives false, it has merged nothing. */
export function foldInWasm(
  program: Program,
  block: Block,
  grouping: Grouping,
  start: readonly Constant[],
  merge: MergeLanes,
): boolean {
  if (grouping.kind === "rows" || block.length < FEWEST_CELLS) return false;
  const offsets = grouping.kind === "grid" ? grouping.offsets : [];
  const stacks = runsOf(offsets, block.length) ?? stacksOf(offsets, block.length);
  const pass = stacks && startPass(program, block, stacks.inner === undefined);
  if (!stacks || !pass) return false;
  // A kernel that gave up midway could not take back what had been merged, so its lanes all wait for the end.
  const lanes = new LaneStates(start, Math.min(lanesFor(stacks), pass.mayDoubt ? Infinity : LANES_PER_MERGE), merge);
  if (!foldStacks(pass, stacks, lanes)) return false;
  lanes.flush();
  return true;
}

/** A block seen as layers of equal length. Neighbouring layers that feed the same groups make a stack. */
interface Stacks {
  readonly layerCells: number;
  /** The first layer of each stack, and then the number of layers. */
  readonly starts: readonly number[];
  /** For each layer. Its cell `i` is in the group `outer[layer] + inner[i]`. */
  readonly outer: Int32Array;
  /** Absent if a layer is all in one group. Its states can then stay in registers. */
  readonly inner?: Int32Array;
}

const lanesFor = ({ starts, inner }: Stacks): number => (starts.length - 1) * (inner?.length ?? RUN_LANES);

function stacksAbove(offsets: readonly Int32Array[], axis: number, cells: number): Stacks | undefined {
  const layers = product(offsets.slice(0, axis).map(({ length }) => length));
  if (cells / layers < SHORTEST_STRETCH) return undefined;
  const outer = gridGroups(offsets.slice(0, axis));
  const starts = [...outer.keys()].filter((layer) => layer === 0 || outer[layer] !== outer[layer - 1]);
  return { layerCells: cells / layers, starts: [...starts, layers], outer };
}

/** Long runs that are each in one group, as in a mean for each time step. */
function runsOf(offsets: readonly Int32Array[], cells: number): Stacks | undefined {
  const axis = offsets.findLastIndex((along) => along.some((offset) => offset !== along[0])) + 1;
  const fixed = offsets.slice(axis).reduce((sum, along) => sum + along[0], 0);
  const stacks = stacksAbove(offsets, axis, cells);
  return stacks && { ...stacks, outer: stacks.outer.map((group) => group + fixed) };
}

/** Layers that a lane can go down through, as in a mean over time or a regrid: those that leave least to merge. */
function stacksOf(offsets: readonly Int32Array[], cells: number): Stacks | undefined {
  const lanesAbove = ({ starts, layerCells }: Stacks): number => (starts.length - 1) * layerCells;
  const [best] = [...offsets.keys()]
    .flatMap((axis) => [stacksAbove(offsets, axis, cells)].flatMap((stacks) => (stacks ? { stacks, axis } : [])))
    .sort((a, b) => lanesAbove(a.stacks) - lanesAbove(b.stacks));
  if (!best || lanesAbove(best.stacks) * FEWEST_LAYERS > cells) return undefined;
  return { ...best.stacks, inner: gridGroups(offsets.slice(best.axis)) };
}

const ONE_GROUP = new Int32Array(RUN_LANES);

function foldStacks(pass: Pass, { layerCells, starts, outer, inner }: Stacks, lanes: LaneStates): boolean {
  const step = inner ? WINDOW_CELLS : layerCells;
  for (let stack = 0; stack + 1 < starts.length; stack++) {
    for (let from = 0; from < layerCells; from += step) {
      const to = Math.min(layerCells, from + step);
      const states = lanes.take(outer[starts[stack]], inner?.subarray(from, to) ?? ONE_GROUP);
      if (!passThrough(pass, states, starts[stack] * layerCells, starts[stack + 1] * layerCells, layerCells, from, to))
        return false;
    }
  }
  return true;
}

/** Cells `from` up to `to` of each layer between the positions `first` and `end`. */
function passThrough(
  pass: Pass,
  states: readonly Uint8Array[],
  first: number,
  end: number,
  layerCells: number,
  from: number,
  to: number,
): boolean {
  return pass.withStates(states, () => {
    for (let layer = first; layer < end; layer += layerCells) if (!pass.run(layer + from, layer + to)) return false;
    return true;
  });
}

/**
 * Where each layer of the block feeds a stretch of groups cell by cell, lanes work on the groups' own states and leave
 * nothing to merge, so even one layer pays. Gives false, having changed nothing, if that is not so.
 */
export function foldOntoStates(
  program: Program,
  block: Block,
  grouping: Grouping,
  states: readonly StateValues[],
): boolean {
  const stretch = grouping.kind === "grid" ? stretchFedBy(grouping.offsets) : undefined;
  if (!stretch || stretch.length < SHORTEST_STRETCH || block.length < FEWEST_CELLS) return false;
  const pass = startPass(program, block, false);
  if (!pass || pass.mayDoubt) return false;
  for (let from = 0; from < stretch.length; from += WINDOW_CELLS) {
    const to = Math.min(stretch.length, from + WINDOW_CELLS);
    const own = states.map((values) => bytesOf((values as Values).subarray(stretch.first + from, stretch.first + to)));
    passThrough(pass, own, 0, block.length, stretch.length, from, to);
  }
  return true;
}

function stretchFedBy(offsets: readonly Int32Array[]): { first: number; length: number } | undefined {
  const rises = (axis: Int32Array, step: number): boolean => axis.every((offset, at) => offset === axis[0] + at * step);
  let [inner, length] = [offsets.length, 1];
  while (inner > 0 && rises(offsets[inner - 1], length)) length *= offsets[--inner].length;
  if (!offsets.slice(0, inner).every((axis) => rises(axis, 0))) return undefined;
  return { first: offsets.reduce((sum, axis) => sum + axis[0], 0), length };
}
