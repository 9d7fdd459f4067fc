// Reductions of long stretches of cells that are each in one group. Its lanes share the cells, and the caller merges
// their states.

import type { Block } from "../../model/block.ts";
import { product } from "../../model/box.ts";
import type { FixedColumn } from "../../model/column.ts";
import { copyOf } from "../../model/columns/moves.ts";
import type { FixedType } from "../../model/types.ts";
import type { Constant } from "../expression.ts";
import { type GridGrouping, gridGroups, runsOn } from "../grid-groups.ts";
import type { Grouping } from "../kernel.ts";
import type { Program } from "../program.ts";
import { RUN_LANES } from "./compile.ts";
import { WINDOW_ROOM } from "./memory.ts";
import { startPass } from "./pass.ts";

/** A shorter stretch does not repay the call that handles it. */
const SHORTEST_STRETCH = 256;
const STRETCHES_HELD = WINDOW_ROOM / RUN_LANES;

/** Takes a block that has a cell for each lane, and a column for each state. */
export type MergeLanes = (states: Block, grouping: Grouping) => void;

/** The group of each of a block's stretches of equal length, if they are long, as in a mean for each time step. */
export function stretchesOf({ first, axes }: GridGrouping): Int32Array | undefined {
  const split = axes.findLastIndex((axis) => runsOn(axis) > 1) + 1;
  const isLong = product(axes.slice(split).map(({ length }) => length)) >= SHORTEST_STRETCH;
  return isLong ? gridGroups({ first, axes: axes.slice(0, split) }) : undefined;
}

/** For a program that does not depend on the order of cells. If it gives false, it has merged nothing. */
export function foldStretches(
  program: Program,
  block: Block,
  groups: Int32Array,
  start: readonly Constant[],
  merge: MergeLanes,
): boolean {
  const pass = startPass(program, block);
  if (!pass) return false;
  const cells = block.length / groups.length;
  // A kernel may give up midway, so all merges wait for the end.
  const waiting: Parameters<MergeLanes>[] = [];
  for (let first = 0; first < groups.length; first += STRETCHES_HELD) {
    const end = Math.min(groups.length, first + STRETCHES_HELD);
    const ofLanes = new Int32Array((end - first) * RUN_LANES);
    const columns = start.map(({ type, value }, state): FixedColumn => {
      const values = pass.states[state].subarray(0, ofLanes.length);
      return { type: type as FixedType, values: values.fill(value as never) };
    });
    for (let stretch = first, lane = 0; stretch < end; stretch++, lane += RUN_LANES) {
      if (!pass.run(stretch * cells, (stretch + 1) * cells, lane)) return false;
      ofLanes.fill(groups[stretch], lane, lane + RUN_LANES);
    }
    const lanes = { length: ofLanes.length, columns: columns.map((column) => copyOf(column)) };
    waiting.push([
      { kind: "sparse", coordinates: [], ...lanes },
      { kind: "rows", groups: ofLanes },
    ]);
  }
  for (const merging of waiting) merge(...merging);
  return true;
}
