// Windows over dense blocks, a brick at a time. A brick and its halo stay in the cache through the passes of all axes.

import type { KernelContext } from "../../expression/kernel.ts";
import type { DenseBlock } from "../../model/block.ts";
import { type Box, product } from "../../model/box.ts";
import type { Column } from "../../model/column.ts";
import { heldBy, sidesFor } from "../../plan/halos.ts";
import { isIdle, type Reach, type Slide, slidesOf } from "../kernels/windows/shape.ts";
import { type Brick, brickOf, overlapOf } from "./bricks.ts";
import { Desk, deskBytes, type Finished, MOST_DESK_BYTES } from "./desk.ts";
import { COUNT, finishesInPassing, identityOf, type Measure, type Monoid } from "./monoids.ts";
import { patchesOf } from "./patches.ts";
import { columnFrom } from "./results.ts";
import { isNarrow, slideNarrowly, slideStates, writeSizes } from "./slide.ts";
import { stripsOf } from "./strips.ts";

/** The states of a brick take about this many lanes. */
const BRICK_LANES = 1 << 16;
/** Starting to copy a run costs about as much as this many of its cells. */
const RUN_CELLS = 512;
/** Shorter runs would cost more than the cache saves. */
const UNCUT_RUN = 4 * RUN_CELLS;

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
    return slideBrick(desk, slidesOver(held, reached, brick), phases, isFull);
  };
  const start = () => slideAt(new Desk(measure, mostCells));
  return columnFrom(stripsOf(measure, patches, { whole: centres, sides, start }, context.borrow));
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

/** From the cells on the desk to the results of their windows. */
function slideBrick(desk: Desk, slides: readonly Slide[], phases: readonly number[], isFull: boolean): Finished {
  const busy = [...slides.keys()].filter((axis) => !isIdle(slides[axis]));
  if (busy.length === 0) busy.push(slides.length - 1);
  /** The passes go to and fro, and end in `last`. Gives where the states are. */
  const slideAlong = (axes: readonly number[], monoid: Monoid, last: number, other: number): number => {
    const planeAfter = (passes: number) => ((axes.length - passes) % 2 === 0 ? last : other);
    let source = desk.lift(monoid, planeAfter(0));
    for (const [done, axis] of axes.entries()) {
      slideStates(desk, monoid, slides[axis], phases[axis], { source, target: planeAfter(done + 1) });
      source = planeAfter(done + 1);
    }
    return source;
  };
  const sizesAt = (address: number, some: readonly Slide[]): number => {
    const key = `${address} ${some.map(({ length, count, first }) => `${length} ${count} ${first}`)}`;
    desk.unlessLeft(key, () => writeSizes(desk, some, address));
    return address;
  };

  const [[main], lastAxis] = [desk.measure.parts, busy[busy.length - 1]];
  if (isFull && finishesInPassing(desk.measure) && isNarrow(main, slides[lastAxis])) {
    const source = slideAlong(busy.slice(0, -1), main, desk.spare, desk.states);
    // Writing over the values keeps less in the cache.
    const target = source === desk.values ? desk.states : desk.values;
    slideNarrowly(desk, main, slides[lastAxis], { source, target }, sizesAt(desk.present, slides.slice(0, lastAxis)));
    return { desk, address: target };
  }
  for (const { monoid, offset } of desk.parts) {
    if (monoid === COUNT && isFull) sizesAt(desk.states + offset, slides);
    else slideAlong(busy, monoid, desk.states + offset, desk.spare);
  }
  return desk.finish(slides[slides.length - 1].slabs * slides[slides.length - 1].count);
}
