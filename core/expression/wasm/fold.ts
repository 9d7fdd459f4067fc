// Reductions in lanes. Each lane folds a share of the cells of one group, and the caller merges the lanes' states.

import type { Block } from "../../model/block.ts";
import { rises } from "../../model/blocks/dense-gather.ts";
import { product } from "../../model/box.ts";
import type { Values } from "../../model/column.ts";
import { copyOf } from "../../model/columns/moves.ts";
import type { Constant } from "../expression.ts";
import type { Grouping } from "../kernel.ts";
import { gridGroups } from "../lines.ts";
import type { Program, StateValues } from "../program.ts";
import { RUN_LANES } from "./compile.ts";
import { LaneStates, type MergeLanes } from "./lane-states.ts";
import { WINDOW_ROOM } from "./memory.ts";
import { FEWEST_CELLS, goesByLine, type Pass, startPass } from "./pass.ts";

/** A shorter run or layer does not repay the call that handles it. */
const SHORTEST_STRETCH = 256;
/** With fewer, merging the lanes costs more than they save. */
const FEWEST_CELLS_IN_A_LANE = 2;
/** So much of each layer is taken at once, which leaves room in a window for several. */
const LAYER_CELLS = WINDOW_ROOM / 4;
/** The code of a kernel grows with the cells that feed one vector of states. */
const MOST_RUN_CELLS = 16;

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
  const stacks = wholeLayersOf(offsets, block.length) ?? stacksOf(offsets, block.length, goesByLine(program, block));
  const pass = stacks && startPass(program, block, stacks.runs?.cells);
  if (!stacks || !pass) return false;
  // A kernel that gave up midway could not take back what had been merged, so then all merges wait for the end.
  const waiting: Parameters<MergeLanes>[] = [];
  const wait: MergeLanes = (states, grouping) =>
    waiting.push([{ ...states, columns: states.columns.map((column) => copyOf(column)) }, grouping]);
  const lanes = new LaneStates(start, pass.states, pass.mayDoubt ? wait : merge);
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
  readonly runs?: Runs;
}

function stacksAbove(offsets: readonly Int32Array[], axis: number, cells: number): Stacks | undefined {
  const layers = product(offsets.slice(0, axis).map(({ length }) => length));
  if (cells / layers < SHORTEST_STRETCH) return undefined;
  const outer = gridGroups(offsets.slice(0, axis));
  const starts = [0];
  for (let layer = 1; layer < layers; layer++) if (outer[layer] !== outer[layer - 1]) starts.push(layer);
  starts.push(layers);
  return { layerCells: cells / layers, starts, outer };
}

/** Layers that are each in one group, as in a mean for each time step. */
function wholeLayersOf(offsets: readonly Int32Array[], cells: number): Stacks | undefined {
  const axis = offsets.findLastIndex((along) => !rises(along, 0)) + 1;
  const fixed = offsets.slice(axis).reduce((sum, along) => sum + along[0], 0);
  const stacks = stacksAbove(offsets, axis, cells);
  return stacks && { ...stacks, outer: stacks.outer.map((group) => group + fixed) };
}

/** Layers that a lane can go down through, as in a mean over time or a regrid: those that leave least to merge. */
function stacksOf(offsets: readonly Int32Array[], cells: number, isByLine: boolean): Stacks | undefined {
  const lanesAbove = ({ starts, layerCells }: Stacks): number => (starts.length - 1) * layerCells;
  const [best] = [...offsets.keys()]
    .flatMap((axis) => [stacksAbove(offsets, axis, cells)].flatMap((stacks) => (stacks ? { stacks, axis } : [])))
    .sort((a, b) => lanesAbove(a.stacks) - lanesAbove(b.stacks));
  if (!best) return undefined;
  const inner = gridGroups(offsets.slice(best.axis));
  const runs = isByLine ? PAIRS : runsAmong(inner);
  const lanes = (2 * lanesAbove(best.stacks)) / runs.cells;
  return lanes * FEWEST_CELLS_IN_A_LANE > cells ? undefined : { ...best.stacks, inner, runs };
}

/** Runs of so many `cells` can each share a vector of states: see `Variant`. The first lacks those that are `skipped`. */
interface Runs {
  readonly cells: number;
  readonly skipped: number;
}

const PAIRS: Runs = { cells: 2, skipped: 0 };

function runsAmong(groups: Int32Array): Runs {
  let first = 0;
  let common = 0;
  for (let at = 1; at < groups.length && (common === 0 || common > 2); at++) {
    if (groups[at] === groups[at - 1]) continue;
    first ||= at;
    for (let rest = at - first; rest > 0; ) [common, rest] = [rest, common % rest];
  }
  for (let cells = MOST_RUN_CELLS; cells > 2; cells -= 2) {
    if (common % cells === 0) return { cells, skipped: (cells - (first % cells)) % cells };
  }
  return PAIRS;
}

const ONE_GROUP = new Int32Array(RUN_LANES);

function foldStacks(
  pass: Pass,
  { layerCells, starts, outer, inner, runs = PAIRS }: Stacks,
  lanes: LaneStates,
): boolean {
  const count = starts.length - 1;
  const step = inner ? LAYER_CELLS - (LAYER_CELLS % runs.cells) : layerCells;
  for (let from = 0; from < layerCells; from += step) {
    const length = Math.min(step, layerCells - from);
    const offsets = inner ? groupsOfLanes(inner.subarray(from, from + length), runs) : ONE_GROUP;
    for (let stack = 0; stack < count; stack++) {
      const lane = lanes.take(outer[starts[stack]], offsets, count - stack);
      const first = starts[stack] * layerCells + from;
      const layers = starts[stack + 1] - starts[stack];
      const isDone = inner
        ? pass.runDown({ first, length, layers, layerCells, skipped: runs.skipped }, lane)
        : pass.run(first, first + layers * layerCells, lane);
      if (!isDone) return false;
    }
  }
  return true;
}

function groupsOfLanes(groups: Int32Array, { cells, skipped }: Runs): Int32Array {
  if (cells === 2) return groups;
  const ofLanes = new Int32Array(2 * Math.ceil((skipped + groups.length) / cells));
  for (let lane = 0; lane < ofLanes.length; lane++) ofLanes[lane] = groups[Math.max(0, (lane >> 1) * cells - skipped)];
  return ofLanes;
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
  if (!stretch || block.length < FEWEST_CELLS) return false;
  const pass = startPass(program, block, 2);
  if (!pass || pass.mayDoubt) return false;
  for (let from = 0; from < stretch.length; from += LAYER_CELLS) {
    const to = Math.min(stretch.length, from + LAYER_CELLS);
    const own = states.map((values) => (values as Values).subarray(stretch.first + from, stretch.first + to));
    for (const [state, values] of own.entries()) pass.states[state].set(values as never);
    pass.runDown({ first: from, length: to - from, layers: block.length / stretch.length, layerCells: stretch.length });
    for (const [state, values] of own.entries()) values.set(pass.states[state].subarray(0, to - from) as never);
  }
  return true;
}

/** The groups that each layer of a block feeds cell by cell, if they are neighbours and the same for all layers. */
export function stretchFedBy(offsets: readonly Int32Array[]): { first: number; length: number } | undefined {
  let [inner, length] = [offsets.length, 1];
  while (inner > 0 && rises(offsets[inner - 1], length)) length *= offsets[--inner].length;
  if (length < SHORTEST_STRETCH || !offsets.slice(0, inner).every((axis) => rises(axis, 0))) return undefined;
  return { first: offsets.reduce((sum, axis) => sum + axis[0], 0), length };
}
