import { Accumulator } from "../../aggregates/accumulator.ts";
import type { KernelContext } from "../../expression/kernel.ts";
import { type Block, boxOf, hasCells, positionsIn, takeRows } from "../../model/block.ts";
import { toDense } from "../../model/blocks/assemble.ts";
import { crop } from "../../model/blocks/crop.ts";
import { type Box, volume, withRange } from "../../model/box.ts";
import type { Share } from "../../plan/batches.ts";
import type { Piece } from "../../plan/primitives/gather.ts";
import { type AlongLines, type KnownLines, lineAxes } from "../../plan/primitives/prefix.ts";
import { groupsOf } from "../../plan/primitives/reduce.ts";
import { readPieces } from "../exchange/pieces.ts";
import { LaneLines, type Steps } from "../lanes/lines.ts";
import { type Measure, measureOf } from "../lanes/monoids.ts";
import type { Workspace } from "../workspace.ts";
import { groupsInBox } from "./aggregation/groups.ts";
import { mergeByPosition } from "./aggregation/merge-states.ts";
import { groupingOf } from "./aggregation/partial-states.ts";

/** A running state for each line that passes through a box. Cells must come in the order of their lines. */
export interface RunningLines {
  /** Takes the `states` of later cells, from lines of the same kind. */
  merge(states: Block): void;
  add(block: Block): void;
  /** Adds the cells, and gives at each the results so far. */
  scan(block: Block): Block;
  states(): Block;
}

export function runningLines(through: Box, lines: KnownLines, context: KernelContext): RunningLines {
  const measures = lines.isDense ? measuresOf(lines, context) : undefined;
  return measures ? inLanes(through, lines.axis, measures, context) : inAccumulator(through, lines, context);
}

/** Nothing, unless all of the aggregates can be computed in lanes. */
export function measuresOf({ aggregates }: AlongLines, { compiler }: KernelContext): Measure[] | undefined {
  const measures = aggregates.flatMap((call) => measureOf(call) ?? []);
  return compiler === "auto" && measures.length === aggregates.length ? measures : undefined;
}

export async function mergeCarry(lines: RunningLines, carry: readonly Piece[], workspace: Workspace): Promise<void> {
  for await (const states of readPieces(carry, workspace)) lines.merge(states);
}

export async function addShare(lines: RunningLines, { plan, boxes }: Share, workspace: Workspace): Promise<void> {
  for (const box of boxes) {
    const block = await workspace.read(plan, box);
    if (hasCells(block)) lines.add(block);
  }
}

function inAccumulator(through: Box, { axis, aggregates }: AlongLines, context: KernelContext): RunningLines {
  const axes = lineAxes(through.low.length, axis);
  const groups = groupsOf(axes, through);
  // Without SIMD, cells that are skipped round just as those that are scanned, so it does not matter who pulls what.
  const accumulator = new Accumulator({ filters: [], aggregates }, volume(groups), { ...context, compiler: "js" });
  return {
    merge: (states) => mergeByPosition(accumulator, crop(states, groups), groups),
    add: (block) => accumulator.add(block, groupingOf(block, axes, groups)),
    scan: (block) => ({ ...block, columns: accumulator.scan(block, groupingOf(block, axes, groups)) }),
    states: () => groupsInBox(groups, accumulator, accumulator.states()),
  };
}

function inLanes(through: Box, axis: number, measures: readonly Measure[], context: KernelContext): RunningLines {
  const groups = groupsOf(lineAxes(through.low.length, axis), through);
  const length = volume(groups);
  const all = measures.map((measure) => new LaneLines(measure, length));
  const stepsOf = (block: Block): Steps => {
    const own = boxOf(block);
    const box = withRange(through, axis, own.low[axis], own.high[axis]);
    return { blocks: [block.kind === "dense" ? block : toDense(block, own)], box, axis };
  };
  return {
    merge(states) {
      const columns = [...crop(states, groups).columns];
      for (const lines of all) lines.merge(columns.splice(0, lines.planes.length));
    },
    add(block) {
      const steps = stepsOf(block);
      for (const lines of all) lines.add(steps, context);
    },
    scan(block) {
      const steps = stepsOf(block);
      const { box } = steps;
      const results = { length: volume(box), columns: all.map((lines) => lines.scan(steps, context)) };
      if (block.kind === "sparse") return { ...block, ...takeRows(results, positionsIn(box, block.coordinates)) };
      return { ...block, columns: crop({ kind: "dense", box, ...results }, block.box).columns };
    },
    states: () => ({ kind: "dense", box: groups, length, columns: all.flatMap(({ planes }) => planes) }),
  };
}
