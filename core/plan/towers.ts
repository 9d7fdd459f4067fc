// A tower is a pile of regions along one axis that all span the same lines, so that running states pass straight up it.

import { type Box, enclose, shapeOf, volume, withRange } from "../model/box.ts";
import { gridBoxes, grownSteps } from "../model/boxes/grid.ts";
import { areDisjoint, clipRegions, type Region, totalCells } from "./region.ts";
import { BLOCK_SLACK } from "./sizes.ts";

/** In order along the axis. */
export type Tower = readonly Region[];

/** Stands for the lines that pass through `box`. */
export function crossSection(box: Box, axis: number): Box {
  return withRange(box, axis, 0n, 0n);
}

const rising = (regions: readonly Region[], axis: number): Region[] =>
  regions.toSorted((a, b) => Number(a.box.low[axis] - b.box.low[axis]));

/** The regions, piled by their cross-sections. */
export function towersOf(regions: readonly Region[], axis: number): Tower[] {
  const towers = new Map<string, Region[]>();
  for (const { box, cells } of rising(regions, axis)) {
    const { low, high } = crossSection(box, axis);
    const tower = towers.get(`${low} ${high}`) ?? [];
    tower.push({ box, cells });
    towers.set(`${low} ${high}`, tower);
  }
  return [...towers.values()];
}

/** Regions that only follow one another, as those of a sparse time series do, widened to one cross-section. */
export function squaredUp(regions: readonly Region[], axis: number): readonly Region[] {
  const steps = rising(regions, axis);
  const isPile = steps.every(({ box }, index) => index === 0 || steps[index - 1].box.high[axis] < box.low[axis]);
  if (!isPile || steps.length === 0) return regions;
  const all = enclose(steps.map(({ box }) => box));
  return steps.map(({ box, cells }) => ({ box: withRange(all, axis, box.low[axis], box.high[axis]), cells }));
}

/** Whether no line passes through two of the towers. */
export function standApart(towers: readonly Tower[], axis: number): boolean {
  return areDisjoint(towers.map(([{ box }]) => ({ box: crossSection(box, axis) })));
}

/** A band has steps of at least this share of a block, and no more blocks than one task should take. */
const THINNEST_STEP = 1 / 32;
const MOST_BLOCKS_IN_A_BAND = 64;

/** Cuts a tower that is more than a task into thinner ones of the same height, or gives none if it is too tall. */
export function bandsOf(tower: Tower, axis: number, blockCells: number): Tower[] {
  const blocks = totalCells(tower) / blockCells;
  const count = Math.min(Math.round(blocks / tower.length / THINNEST_STEP), Math.ceil(blocks / BLOCK_SLACK));
  if (count < 2 || blocks > MOST_BLOCKS_IN_A_BAND * count) return [];
  const lines = crossSection(tower[0].box, axis);
  const shape = shapeOf(lines);
  const sides = grownSteps(Array(shape.length).fill(1), shape, volume(lines) / count);
  const [bottom, top] = [tower[0].box.low[axis], tower[tower.length - 1].box.high[axis]];
  return gridBoxes(lines, lines, sides).map((band) => {
    const box = withRange(band, axis, bottom, top);
    const steps = clipRegions(tower, box);
    // Lines that are whole in one step need no states between blocks.
    return totalCells(steps) <= BLOCK_SLACK * blockCells ? [{ box, cells: totalCells(steps), isShaped: true }] : steps;
  });
}

/** A stretch leaves a state for each line, and should hold this many cells for each. */
const CELLS_PER_STATE = 16;
const MOST_STEPS = 16;

/** Cuts a tower into stretches. Short ones spread over more tasks, and long ones leave fewer states. */
export function stretchesOf(tower: Tower, axis: number): Tower[] {
  const enough = CELLS_PER_STATE * volume(crossSection(tower[0].box, axis));
  const stretches: Region[][] = [];
  for (const step of tower) {
    const last = stretches.at(-1);
    if (last && last.length < MOST_STEPS && totalCells(last) < enough) last.push(step);
    else stretches.push([step]);
  }
  return stretches;
}
