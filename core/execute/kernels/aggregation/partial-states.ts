import { Accumulator, type Grouping } from "../../../aggregates/accumulator.ts";
import type { Reduction } from "../../../aggregates/index.ts";
import { type GridGrouping, inOneRun } from "../../../expression/grid-groups.ts";
import type { KernelContext } from "../../../expression/kernel.ts";
import { type Block, boxOf, type DenseBlock, positionsIn, type SparseBlock, toSparse } from "../../../model/block.ts";
import { type Box, shapeOf, stridesOf, volume } from "../../../model/box.ts";
import { int64Column } from "../../../model/column.ts";
import { hardlyRepeat } from "../../../model/hashing/key-table.ts";
import { floorDivide, halves, indices, scaled, stepsFrom } from "../../../model/int64.ts";
import { regionsOf } from "../../../plan/analysis.ts";
import {
  foldsLayers,
  type GroupAxis,
  groupsOf,
  inStacks,
  REDUCED,
  type ReducedNode,
} from "../../../plan/primitives/reduce.ts";
import type { Region } from "../../../plan/region.ts";
import type { LentBlocks } from "../../lent-blocks.ts";
import type { Kernel } from "../kernel.ts";
import { stacked } from "../stacking.ts";
import { canAffordBox, distinctPoints, groupsAsGiven, groupsAtPoints, groupsInBox } from "./groups.ts";

export interface Grouped extends Reduction {
  readonly axes: readonly GroupAxis[];
}

/**
 * The first half of an aggregation: blocks of states, at the coordinates of their groups.
 * `expected` has a box around all the groups, and the number of cells to come. Sparse blocks may be in any order, and so may those given.
 */
export async function* partialStates(
  blocks: Blocks,
  grouped: Grouped,
  expected: Region,
  context: KernelContext,
): AsyncGenerator<Block> {
  if (canAffordBox(expected.box, expected.cells)) {
    yield await statesInBox(blocks, grouped, expected.box, context);
    return;
  }
  for await (const block of blocks) {
    const box = groupsOf(grouped.axes, boxOf(block));
    if (canAffordBox(box, block.length)) yield await statesInBox([block], grouped, box, context);
    else yield statesAtPoints(toSparse(block), grouped, context);
    blocks.release?.();
  }
}

/** Both halves at once, where the blocks hold all cells of the groups in `box`. */
export async function* finalResults(
  blocks: Blocks,
  grouped: Grouped,
  box: Box,
  context: KernelContext,
): AsyncGenerator<Block> {
  const accumulator = await accumulate(blocks, grouped, box, context);
  yield groupsInBox(box, accumulator, accumulator.results());
}

export const reducedKernel: Kernel<ReducedNode> = async (node, box, workspace) => {
  const [[plan], [members]] = [node.inputs, REDUCED.needs(node, box)];
  const boxes = inStacks(node.axes, members ? regionsOf(plan, members) : []).map((region) => region.box);
  const accumulator = await accumulate(workspace.lend({ plan, boxes }), node, box, workspace.context);
  return groupsInBox(box, accumulator, accumulator.results());
};

/** States that grow may share memory with their cells, which then must not be lent. */
type Blocks = (AsyncIterable<Block> | Iterable<Block>) & Partial<Pick<LentBlocks, "release">>;

async function statesInBox(blocks: Blocks, grouped: Grouped, box: Box, context: KernelContext): Promise<Block> {
  const accumulator = await accumulate(blocks, grouped, box, context);
  return groupsInBox(box, accumulator, accumulator.states());
}

async function accumulate(blocks: Blocks, grouped: Grouped, box: Box, context: KernelContext): Promise<Accumulator> {
  const accumulator = new Accumulator(grouped, volume(box), context);
  const isStacked = volume(box) > 1 && foldsLayers(grouped.axes) && accumulator.takesLanes;
  for await (const block of isStacked ? stacked(blocks) : blocks) {
    accumulator.add(block, groupingOf(block, grouped.axes, box));
    // A stack ends when a block comes that does not fit on it.
    blocks.release?.({ isInUse: isStacked });
  }
  blocks.release?.();
  return accumulator;
}

/** If its groups hardly repeat, each cell is left one of its own: the receiver has to sort them anyway. */
function statesAtPoints(block: SparseBlock, grouped: Grouped, context: KernelContext): Block {
  const [coordinates, { length }] = [groupCoordinates(block, grouped.axes), block];
  const points = hardlyRepeat({ length, columns: coordinates.map(int64Column) })
    ? { coordinates, count: length, risingGroups: indices(length) }
    : distinctPoints(coordinates);
  const accumulator = new Accumulator(grouped, points.count, context);
  accumulator.add(block, { kind: "rows", groups: groupsAsGiven(points) });
  return groupsAtPoints(points, accumulator, accumulator.states());
}

export function groupingOf(block: Block, axes: readonly GroupAxis[], box: Box): Grouping {
  if (volume(box) === 1) return { kind: "single" };
  if (block.kind === "dense") return gridGrouping(block, axes, box);
  const groups = nearGroups(block, axes, box) ?? positionsIn(box, groupCoordinates(block, axes));
  return { kind: "rows", groups };
}

/** The same as the positions of the cells' groups, if the members of `box` are close enough to be told by 32 bits. */
function nearGroups(block: SparseBlock, axes: readonly GroupAxis[], box: Box): Int32Array | undefined {
  const shape = shapeOf(box);
  if (axes.some(({ step }, axis) => shape[axis] * Number(step) >= 2 ** 31)) return undefined;
  const groups = new Int32Array(block.length);
  for (const [axis, { from, origin, step }] of axes.entries()) {
    const first = Number(BigInt.asIntN(32, origin + (box.low[axis] - origin) * step));
    if (shape[axis] > 1) appendSteps(groups, shape[axis], halves(block.coordinates[from]), first, Number(step));
  }
  return groups;
}

function appendSteps(groups: Int32Array, base: number, words: Int32Array, first: number, step: number): void {
  for (let i = 0; i < groups.length; i++) {
    groups[i] = Math.imul(groups[i], base) + ((((words[2 * i] - first) | 0) / (step | 0)) | 0);
  }
}

function groupCoordinates({ coordinates }: SparseBlock, axes: readonly GroupAxis[]): BigInt64Array[] {
  return axes.map(({ from, origin, step }) =>
    step === 1n ? coordinates[from] : scaled(stepsFrom(coordinates[from], origin, step), 1n, origin),
  );
}

function gridGrouping(block: DenseBlock, axes: readonly GroupAxis[], box: Box): GridGrouping {
  const grouped = shapeOf(block.box).map(inOneRun);
  const strides = stridesOf(shapeOf(box));
  let first = 0;
  for (const [axis, { from, origin, step }] of axes.entries()) {
    const { length, rise } = grouped[from];
    const steps = floorDivide(block.box.low[from] - origin, step);
    const firstRun = Math.min(length, Number(origin + (steps + 1n) * step - block.box.low[from]));
    grouped[from] = { length, firstRun, run: Math.min(length, Number(step)), rise: rise + strides[axis] };
    first += Number(origin + steps - box.low[axis]) * strides[axis];
  }
  return { kind: "grid", first, axes: grouped };
}
