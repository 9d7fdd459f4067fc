// Reductions in which each group has a lane. The block goes by in bricks of neighbouring cells, and the lanes work on
// the groups' own states, so nothing is left to merge.

import type { Block } from "../../model/block.ts";
import { gridPositions, progression } from "../../model/blocks/dense-gather.ts";
import { copyRuns, type Runs } from "../../model/blocks/dense-paste.ts";
import { product } from "../../model/box.ts";
import type { Values } from "../../model/column.ts";
import { type GridGrouping, type GroupedAxis, gridGroups, runAt, runsOn, startOfRun } from "../grid-groups.ts";
import type { Program } from "../program.ts";
import { type Arrangement, arrangementOf, longestRunOn, paddedLengthOf } from "./arrangement.ts";
import { WINDOW_ROOM } from "./memory.ts";
import { type Pass, startPass } from "./pass.ts";

/** For a program that does not depend on the order of cells. If it gives false, it has changed nothing. */
export function foldBricks(program: Program, block: Block, grid: GridGrouping, states: readonly Values[]): boolean {
  const cut = cutOf(grid.axes);
  const isPadded = cut.inner.some((axis) => paddedLengthOf(axis) > axis.length);
  const pass = startPass(program, block, { hasLanePerGroup: true, isPadded });
  if (!pass) return false;
  const end = grid.axes.reduce((group, axis) => group + (runsOn(axis) - 1) * axis.rise, grid.first + 1);
  const before = pass.mayDoubt ? states.map((values) => values.slice(grid.first, end)) : [];
  if (foldAll(pass, cut, grid.first, new HeldStates(states, pass.states))) return true;
  for (const [state, values] of before.entries()) states[state].set(values as never, grid.first);
  return false;
}

/** A brick is one step on the `outer` axes, some on the `split` one, and all on the `inner` ones. */
interface Cut {
  readonly outer: readonly GroupedAxis[];
  readonly split: GroupedAxis;
  readonly inner: readonly GroupedAxis[];
  readonly mostSteps: number;
}

function cutOf(axes: readonly GroupedAxis[]): Cut {
  // Where only layers share groups, a window should hold several. Else fewer and larger bricks cost less.
  const room = longestRunOn(axes[axes.length - 1]) > 1 ? WINDOW_ROOM : WINDOW_ROOM / 4;
  let [split, places] = [axes.length - 1, 1];
  while (split > 0 && places * paddedLengthOf(axes[split]) <= room) places *= paddedLengthOf(axes[split--]);
  const mostSteps = Math.floor(room / places);
  return { outer: axes.slice(0, split), split: axes[split], inner: axes.slice(split + 1), mostSteps };
}

interface Shape extends Arrangement {
  /** From the groups, counted from the brick's first, to their lanes. */
  readonly inward: Runs;
  readonly outward: Runs;
}

interface Brick {
  /** Both are counted from those of its layer. */
  readonly position: number;
  readonly group: number;
  readonly shape: Shape;
}

/** On the split axis, each has runs of one length, or a part of one run. */
function bricksOf({ split, inner, mostSteps }: Cut): Brick[] {
  const shapes = new Map<string, Shape>();
  const stepCells = product(inner.map(({ length }) => length));
  const bricks: Brick[] = [];
  for (let step = 0; step < split.length; ) {
    const index = runAt(split, step);
    const run = Math.min(mostSteps, startOfRun(split, index + 1) - step);
    const runs = run === split.run ? Math.floor(Math.min(mostSteps, split.length - step) / run) : 1;
    const key = `${run} ${runs}`;
    const shape = shapes.get(key) ?? shapeOf([{ length: runs * run, firstRun: run, run, rise: split.rise }, ...inner]);
    shapes.set(key, shape);
    bricks.push({ position: step * stepCells, group: index * split.rise, shape });
    step += runs * run;
  }
  return bricks;
}

function shapeOf(axes: readonly GroupedAxis[]): Shape {
  let [apart, length] = [axes.length, 1];
  while (apart > 0 && (runsOn(axes[apart - 1]) === 1 || axes[apart - 1].rise === length))
    length *= runsOn(axes[--apart]);
  const groups = gridPositions(axes.slice(0, apart).map((axis) => progression(0, axis.rise, runsOn(axis))));
  const lanes = progression(0, length, groups.length);
  const [inward, outward] = [
    { from: groups, to: lanes, length },
    { from: lanes, to: groups, length },
  ];
  return { ...arrangementOf(axes), inward, outward };
}

/** Layers that feed the same groups make a stack, along the outer axis with the longest runs. Each brick goes down all of it. */
function foldAll(pass: Pass, cut: Cut, first: number, held: HeldStates): boolean {
  const [bricks, groups] = [bricksOf(cut), gridGroups({ first, axes: cut.outer })];
  const layerCells = product([cut.split, ...cut.inner].map(({ length }) => length));
  const runs = cut.outer.map(longestRunOn);
  const apart = product(cut.outer.slice(runs.lastIndexOf(Math.max(...runs)) + 1).map(({ length }) => length));
  for (let top = 0; top < groups.length; top++) {
    if (top >= apart && groups[top - apart] === groups[top]) continue;
    let depth = 1;
    while (top + depth * apart < groups.length && groups[top + depth * apart] === groups[top]) depth++;
    for (const { position, group, shape } of bricks) {
      held.take(groups[top] + group, shape);
      if (!pass.runDown({ first: top * layerCells + position, bricks: depth, pitch: apart * layerCells }, shape))
        return false;
    }
  }
  held.putBack();
  return true;
}

/** States stay in the kernel's windows until a brick has other groups. */
class HeldStates {
  private readonly states: readonly Values[];
  private readonly windows: readonly Values[];
  private held?: { readonly first: number; readonly shape: Shape };

  constructor(states: readonly Values[], windows: readonly Values[]) {
    this.states = states;
    this.windows = windows;
  }

  take(first: number, shape: Shape): void {
    if (this.held?.first === first && this.held.shape.lanes === shape.lanes) return;
    this.putBack();
    for (const [state, values] of this.states.entries())
      copyRuns(values.subarray(first), this.windows[state], shape.inward);
    this.held = { first, shape };
  }

  putBack(): void {
    if (!this.held) return;
    const { first, shape } = this.held;
    for (const [state, values] of this.states.entries())
      copyRuns(this.windows[state], values.subarray(first), shape.outward);
  }
}
