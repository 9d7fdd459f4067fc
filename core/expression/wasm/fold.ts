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
  // A kernel that gave up midway could not take back what had been merged, so then all merges wait for the end.
  const waiting: Parameters<MergeLanes>[] = [];
  const wait: MergeLanes = (states, grouping) => waiting.push([structuredClone(states), grouping]);
  const lanes = new LaneStates(start, Math.min(lanesFor(stacks), LANES_PER_MERGE), pass.mayDoubt ? wait : merge);
  if (!foldStacks(pass, stacks, lanes)) return false;
  lanes.flush();
  for (const merging of waiting) merge(...merging);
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
  for (let from = 0; from < layerCells; from += step) {
    const length = Math.min(step, layerCells - from);
    const offsets = inner?.subarray(from, from + length) ?? ONE_GROUP;
    for (let stack = 0; stack + 1 < starts.length; stack++) {
      const shaft = {
        first: starts[stack] * layerCells + from,
        length,
        layerCells,
        layers: starts[stack + 1] - starts[stack],
      };
      if (!passDown(pass, lanes.take(outer[starts[stack]], offsets), shaft)) return false;
    }
  }
  return true;
}

/** The same stretch of some layers: `length` cells from the position `first`, and from those below it. */
interface Shaft {
  readonly first: number;
  readonly length: number;
  readonly layers: number;
  readonly layerCells: number;
}

function passDown(pass: Pass, states: readonly Uint8Array[], { first, length, layers, layerCells }: Shaft): boolean {
  return pass.withStates(states, () => {
    for (let layer = 0; layer < layers; layer++) {
      const start = first + layer * layerCells;
      if (!pass.run(start, start + length)) return false;
    }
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
    passDown(pass, own, {
      first: from,
      length: to - from,
      layers: block.length / stretch.length,
      layerCells: stretch.length,
    });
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
