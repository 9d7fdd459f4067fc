// Windows over dense blocks, a brick at a time. A brick and its halo stay in the cache through the passes of all axes.

import type { KernelContext } from "../../expression/kernel.ts";
import type { DenseBlock } from "../../model/block.ts";
import { type Box, product, volume } from "../../model/box.ts";
import type { Column } from "../../model/column.ts";
import { heldBy, sidesFor } from "../../plan/halos.ts";
import { isIdle, type Reach, type Slide, slidesOf } from "../kernels/window-shape.ts";
import { type Brick, brickOf, bricksIn, forEachRun, overlapOf } from "./bricks.ts";
import { argumentIn, type Cells, Desk, deskBytes, MOST_DESK_BYTES, Results } from "./desk.ts";
import { COUNT, identityOf, type Measure } from "./monoids.ts";
import { slideStates, writeSizes } from "./slide.ts";

/** The states of a brick take about this many lanes. */
const BRICK_LANES = 1 << 15;
/** Starting to copy a run costs about as much as this many of its cells. */
const RUN_CELLS = 64;

/** Cells to slide over: disjoint blocks, a box around as much of them as is in reach, and the box of the results. */
export interface Scene {
  readonly blocks: readonly DenseBlock[];
  readonly source: Box;
  readonly centres: Box;
  readonly reach: readonly Reach[];
}

/** A result for each position of the centres, unless a window is too large for a desk. */
export function slideInLanes(scene: Scene, measure: Measure, context: KernelContext): Column | undefined {
  const origin = scene.source.low;
  const [source, centres] = [scene.source, scene.centres].map((box) => brickOf(box, origin));
  const axes = slidesOf(scene.source, scene.centres, scene.reach).reverse();
  const widths = axes.map(({ width }) => width);
  const whole = { shape: centres.shape, reached: source.shape, widths };
  const sides = sidesFor(whole, BRICK_LANES / identityOf(measure).length, RUN_CELLS);
  const mostCells = heldBy(sides, whole);
  if (deskBytes(measure, mostCells) > MOST_DESK_BYTES) return undefined;

  const patches = scene.blocks.map((block) => ({
    place: brickOf(block.box, origin),
    cells: argumentIn(block, measure, context),
  }));
  const originPhases = widths.map((width, axis) => Number(origin[axis] % BigInt(width)) + 2 * width);
  const desk = new Desk(measure, mostCells);
  const results = new Results(measure.result, volume(scene.centres));
  for (const brick of bricksIn(centres, sides)) {
    const start = axes.map(({ first }, axis) => first + brick.start[axis] - centres.start[axis]);
    const reached = { start, shape: brick.shape.map((side, axis) => side + widths[axis] - 1) };
    const held = overlapOf(reached, source);
    const isFull = putDown(desk, patches, held);
    const phases = widths.map((width, axis) => (originPhases[axis] + start[axis]) % width);
    slideBrick(desk, slidesOver(held, reached, brick), phases, isFull);
    forEachRun(brick, brick, centres, desk.finish(product(brick.shape), results));
  }
  return results.column();
}

interface Patch {
  readonly place: Brick;
  readonly cells: Cells;
}

/** Gives whether every position of `held` has a value. */
function putDown(desk: Desk, patches: readonly Patch[], held: Brick): boolean {
  const parts: [Patch, Brick][] = [];
  let values = 0;
  for (const patch of patches) {
    const part = overlapOf(patch.place, held);
    if (part.shape.includes(0)) continue;
    parts.push([patch, part]);
    if (!patch.cells.present && !patch.cells.missing) values += product(part.shape);
  }
  const isFull = values === product(held.shape);
  desk.clear(product(held.shape), !isFull);
  for (const [{ place, cells }, part] of parts) {
    forEachRun(part, place, held, (from, to, count) => desk.put(cells, from, to, count));
  }
  return isFull;
}

/** The first axis goes first: its halo is the most likely to be deep, and the last is the dearest to slide along. */
function slidesOver(held: Brick, reached: Brick, { shape }: Brick): Slide[] {
  return shape.map((count, axis) => ({
    slabs: product(shape.slice(0, axis)),
    length: held.shape[axis],
    stride: product(held.shape.slice(axis + 1)),
    count,
    first: reached.start[axis] - held.start[axis],
    width: reached.shape[axis] - count + 1,
  }));
}

/** From the cells on the desk to the states of their windows. */
function slideBrick(desk: Desk, slides: readonly Slide[], phases: readonly number[], isFull: boolean): void {
  const busy = [...slides.keys()].filter((axis) => !isIdle(slides[axis]));
  for (const { monoid, offset } of desk.parts) {
    const planes = [desk.states + offset, desk.spare];
    if (monoid === COUNT && isFull) {
      writeSizes(desk, slides, planes[0]);
      continue;
    }
    // The passes go to and fro, and must end among the states.
    if (busy.length % 2 === 1) planes.reverse();
    desk.lift(monoid, planes[0], slides[0].length * slides[0].stride);
    for (const axis of busy) {
      slideStates(desk, monoid, slides[axis], phases[axis], planes[0], planes[1]);
      planes.reverse();
    }
  }
}
