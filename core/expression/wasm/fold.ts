// Reductions in lanes. Each lane folds a share of the cells of one group, and the caller merges the lanes' states.

import type { Block, Rows } from "../../model/block.ts";
import { product } from "../../model/box.ts";
import { allocateValues, bytesOf, type FixedColumn, type Values } from "../../model/column.ts";
import type { FixedType } from "../../model/types.ts";
import type { Constant } from "../expression.ts";
import type { Grouping } from "../kernel.ts";
import { gridGroups } from "../lines.ts";
import type { Program, StateValues } from "../program.ts";
import { RUN_LANES } from "./compile.ts";
import { WINDOW_CELLS } from "./memory.ts";
import { FEWEST_CELLS, type Pass, startPass } from "./pass.ts";

export interface LaneStates extends Rows {
  readonly columns: readonly FixedColumn[];
  /** The group of each lane. */
  readonly groups: Int32Array;
}

/** With fewer layers, merging the lanes costs more than they save. */
const FEWEST_LAYERS = 4;

/** For a program that does not depend on the order of cells. Gives nothing if JavaScript should do the work. */
export function foldInWasm(
  program: Program,
  block: Block,
  grouping: Grouping,
  start: readonly Constant[],
): LaneStates | undefined {
  if (grouping.kind === "rows" || block.length < FEWEST_CELLS) return undefined;
  if (grouping.kind === "single") return foldRuns(program, block, start, Int32Array.of(0));
  const { offsets } = grouping;
  const varies = offsets.map((axis) => axis.some((offset) => offset !== axis[0]));
  const [first, end] = [Math.max(0, varies.indexOf(true)), varies.lastIndexOf(true) + 1];
  const cellsIn = (from: number, to?: number) => product(offsets.slice(from, to).map(({ length }) => length));
  const groupsIn = (from: number, to: number) =>
    gridGroups(offsets.map((axis, index) => (from <= index && index < to ? axis : axis.subarray(0, 1))));
  if (cellsIn(end) >= FEWEST_CELLS) return foldRuns(program, block, start, groupsIn(0, end));
  if (cellsIn(0, first) < FEWEST_LAYERS || cellsIn(first) < FEWEST_CELLS) return undefined;
  return foldLayers(program, block, start, groupsIn(first, offsets.length));
}

/** The block is runs of equal length, each in one group, as in a mean per time step. States stay in registers. */
function foldRuns(program: Program, block: Block, start: readonly Constant[], runGroups: Int32Array) {
  const pass = startPass(program, block, true);
  if (!pass) return undefined;
  const groups = gridGroups([runGroups, new Int32Array(RUN_LANES)]);
  const lanes = laneStates(start, groups);
  const cells = block.length / runGroups.length;
  for (let run = 0; run < runGroups.length; run++) {
    const states = stretchOf(lanes, run * RUN_LANES, (run + 1) * RUN_LANES);
    if (!pass.withStates(states, () => pass.run(run * cells, (run + 1) * cells))) return undefined;
  }
  return lanes;
}

/** The block is layers that are all grouped alike, as in a mean over time. A lane goes down through the layers. */
function foldLayers(program: Program, block: Block, start: readonly Constant[], groups: Int32Array) {
  const pass = startPass(program, block, false);
  if (!pass) return undefined;
  const lanes = laneStates(start, groups);
  const states = lanes.columns.map(({ values }) => values);
  return passThroughLayers(pass, block, states) ? lanes : undefined;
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
  if (!stretch || stretch.length < FEWEST_CELLS) return false;
  const pass = startPass(program, block, false);
  // A kernel that gave up midway could not take back what it had added.
  if (!pass || pass.mayDoubt) return false;
  const own = states.map((values) => (values as Values).subarray(stretch.first, stretch.first + stretch.length));
  return passThroughLayers(pass, block, own);
}

function stretchFedBy(offsets: readonly Int32Array[]): { first: number; length: number } | undefined {
  const rises = (axis: Int32Array, step: number): boolean => axis.every((offset, at) => offset === axis[0] + at * step);
  let [inner, length] = [offsets.length, 1];
  while (inner > 0 && rises(offsets[inner - 1], length)) length *= offsets[--inner].length;
  if (!offsets.slice(0, inner).every((axis) => rises(axis, 0))) return undefined;
  return { first: offsets.reduce((sum, axis) => sum + axis[0], 0), length };
}

/** There is a state for each cell of a layer. */
function passThroughLayers(pass: Pass, block: Block, states: readonly Values[]): boolean {
  const [{ length }] = states;
  for (let from = 0; from < length; from += WINDOW_CELLS) {
    const to = Math.min(length, from + WINDOW_CELLS);
    const stretches = states.map((values) => bytesOf(values.subarray(from, to)));
    const done = pass.withStates(stretches, () => {
      for (let layer = 0; layer < block.length; layer += length) {
        if (!pass.run(layer + from, layer + to)) return false;
      }
      return true;
    });
    if (!done) return false;
  }
  return true;
}

function laneStates(start: readonly Constant[], groups: Int32Array): LaneStates {
  const columns = start.map(({ type, value }) => ({
    type: type as FixedType,
    values: allocateValues(type as FixedType, groups.length).fill(value as never),
  }));
  return { length: groups.length, columns, groups };
}

function stretchOf({ columns }: LaneStates, from: number, to: number): Uint8Array[] {
  return columns.map(({ values }) => bytesOf(values.subarray(from, to)));
}
