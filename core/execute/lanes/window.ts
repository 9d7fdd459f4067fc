// Windows over dense blocks, a brick at a time. A brick and its halo stay in the cache through the passes of all axes.

import type { KernelContext } from "../../expression/kernel.ts";
import type { DenseBlock } from "../../model/block.ts";
import { type Box, product } from "../../model/box.ts";
import type { Column } from "../../model/column.ts";
import { heldBy, sidesFor } from "../../plan/halos.ts";
import { isIdle, type Reach, type Slide, slidesOf } from "../kernels/windows/shape.ts";
import { type Brick, brickOf, overlapOf } from "./bricks.ts";
import { Desk, deskBytes, MOST_DESK_BYTES } from "./desk.ts";
import { COUNT, identityOf, type Measure } from "./monoids.ts";
import { patchesOf } from "./patches.ts";
import { columnFrom } from "./results.ts";
import { slideStates, writeSizes } from "./slide.ts";
import { stripsOf } from "./strips.ts";

/** The states of a brick take about this many lanes. */
const BRICK_LANES = 1 << 16;
/** Starting to copy a run costs about as much as this many of its cells. */
const RUN_CELLS = 512;
/** Shorter runs would cost more than the cache saves. */
const UNCUT_RUN = 2 * RUN_CELLS;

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
  const sides = sidesFor(whole, BRICK_LANES / identityOf(measure).length, RUN_CELLS, UNCUT_RUN);
  const mostCells = heldBy(sides, whole);
  if (deskBytes(measure, mostCells) > MOST_DESK_BYTES) return undefined;

  const patches = patchesOf(scene.blocks, origin, measure, context);
  const originPhases = widths.map((width, axis) => Number(origin[axis] % BigInt(width)) + 2 * width);
  const slideAt = (desk: Desk) => (brick: Brick) => {
    const start = axes.map(({ first }, axis) => first + brick.start[axis] - centres.start[axis]);
    const reached = { start, shape: brick.shape.map((side, axis) => side + widths[axis] - 1) };
    const held = overlapOf(reached, source);
    const isFull = desk.putDown(patches, held);
    const phases = widths.map((width, axis) => (originPhases[axis] + start[axis]) % width);
    slideBrick(desk, slidesOver(held, reached, brick), phases, isFull);
    return desk;
  };
  const start = () => slideAt(new Desk(measure, mostCells));
  return columnFrom(stripsOf(measure, patches, { whole: centres, sides, start }));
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
  if (busy.length === 0) busy.push(slides.length - 1);
  for (const { monoid, offset } of desk.parts) {
    const states = desk.states + offset;
    if (monoid === COUNT && isFull) {
      const key = slides.map(({ length, count, first }) => `${length} ${count} ${first}`).join();
      desk.unlessLeft(key, () => writeSizes(desk, slides, states));
      continue;
    }
    // The passes go to and fro, and must end among the states.
    const planeAfter = (passes: number) => ((busy.length - passes) % 2 === 0 ? states : desk.spare);
    let source = desk.lift(monoid, planeAfter(0));
    for (const [done, axis] of busy.entries()) {
      slideStates(desk, monoid, slides[axis], phases[axis], source, planeAfter(done + 1));
      source = planeAfter(done + 1);
    }
  }
}
