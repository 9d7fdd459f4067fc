// Storing an array whose tiles are too many for the planner to name. It deals out units, each as large as a worker can
// hold. Tasks cut those into tiles and write their own parts of the manifest.

import type { Box } from "../../model/box.ts";
import type { Schema } from "../../model/schema.ts";
import { cellBytesOf, regionsOf } from "../../plan/analysis.ts";
import { asOneIfDense, type Batch, inEvenRuns, longBatches, overlappingAny, shareOf } from "../../plan/batches.ts";
import { storageGridOf } from "../../plan/distribution.ts";
import { partition } from "../../plan/partition.ts";
import type { Plan } from "../../plan/plan.ts";
import { clip } from "../../plan/primitives/clip.ts";
import { type Region, totalCells } from "../../plan/region.ts";
import { REGIONS_PER_TASK } from "../../plan/sizes.ts";
import { slabsOf } from "../../plan/slabs.ts";
import type { ManifestPart } from "../../storage/tile.ts";
import { collect, mapAhead } from "../ahead.ts";
import { isCheapToPull, redistribute } from "../exchange/rearrange.ts";
import { failTooWide, mostPiecesOf } from "../exchange/two-levels.ts";
import { fingerprint } from "../fingerprint.ts";
import type { Scheduler } from "../scheduler.ts";
import { heldBytesOf } from "../settings.ts";

/** The buckets of one exchange. */
const MOST_UNITS = 2 ** 17;
/** In an exchange, a task takes no more units than this, so that a slab keeps several workers busy. */
const MOST_UNITS_PER_TASK = 16;
const LEAST_TASKS_PER_SLAB = 2;
/** Past this, an exchange takes two levels, in which a unit comes in about as many pieces. */
const MOST_PIECES_PER_UNIT = 256;

interface Sizes {
  readonly tileCells: number;
  readonly unitCells: number;
  readonly taskCells: number;
}

export async function storeWide(resolved: Plan, schema: Schema, scheduler: Scheduler): Promise<ManifestPart[]> {
  const grid = storageGridOf(schema);
  const tileCells = scheduler.blockCells(resolved);
  const regions = regionsOf(resolved);
  const taskCells = scheduler.taskBlocks(resolved) * tileCells;
  const heldCells = heldBytesOf(scheduler.resources.settings) / cellBytesOf(resolved);
  const sizes = { tileCells, taskCells, unitCells: Math.max(tileCells, Math.min(taskCells, heldCells)) };
  return isCheapToPull(resolved, regions, { grid, limit: tileCells }, REGIONS_PER_TASK, scheduler)
    ? writeUnits(resolved, unitsOf(regions, schema, sizes), schema, sizes, scheduler)
    : storeInSlabs(resolved, schema, sizes, scheduler);
}

/** Slabs are under way side by side, as many as fill the workers and as the planner can keep track of. */
async function storeInSlabs(
  plan: Plan,
  schema: Schema,
  { unitCells, ...given }: Sizes,
  scheduler: Scheduler,
): Promise<ManifestPart[]> {
  const { settings, workers, once } = scheduler.resources;
  const regions = regionsOf(plan);
  const taskCells = Math.min(given.taskCells, MOST_UNITS_PER_TASK * unitCells);
  const rules = {
    grid: storageGridOf(schema),
    tileCells: given.tileCells,
    leastCells: LEAST_TASKS_PER_SLAB * taskCells,
  };
  const { boxes, tileCells } = slabsOf(regions, rules);
  const sizes = { tileCells, unitCells, taskCells };
  const storeSlab = async (box: Box): Promise<ManifestPart[]> => {
    const slab = clip(plan, box);
    const units = unitsOf(asOneIfDense(regionsOf(slab)), schema, sizes);
    if (units.length === 0) return [];
    const moved = await redistribute(slab, units, scheduler, longBatches(slab, taskCells));
    return writeUnits(moved, units, schema, sizes, scheduler);
  };
  const slabCells = totalCells(regions) / boxes.length;
  const units = slabCells / unitCells;
  if (units > MOST_UNITS) failTooWide();
  const affordable = mostPiecesOf(settings) / (2 * units * Math.min(units, MOST_PIECES_PER_UNIT));
  const underWay = Math.min(affordable, 1 + (2 * workers.concurrency * taskCells) / slabCells);
  // A statement that is replayed passes over the slabs that it has finished.
  const name = fingerprint([plan, boxes]);
  const stored = mapAhead(boxes, underWay, (box, index) => once(`slab ${index} of ${name}`, () => storeSlab(box)));
  return (await collect(stored)).flat();
}

function unitsOf(regions: readonly Region[], schema: Schema, { unitCells }: Sizes): Region[] {
  const parts = partition(regions, { grid: storageGridOf(schema), limit: unitCells });
  return Array.from(parts, ({ box, cells }) => ({ box, cells }));
}

async function writeUnits(
  plan: Plan,
  units: readonly Region[],
  schema: Schema,
  { tileCells, taskCells }: Sizes,
  scheduler: Scheduler,
): Promise<ManifestPart[]> {
  const grid = storageGridOf(schema);
  const attributes = schema.attributes.map(({ compression }) => ({ compression }));
  const batches = [...inEvenRuns(units, taskCells, ({ cells }) => cells)];
  const orders = {
    length: batches.length,
    *[Symbol.iterator]() {
      for (const batch of batches) {
        yield {
          input: { ...shareOf(narrowed(plan, batch), batch), attributes, tileCells, grid },
          work: totalCells(batch),
        };
      }
    },
  };
  return (await scheduler.tasks.all("writeUnits", orders)).flat();
}

/** The box around a run of units may take in many more buckets than the units do. */
function narrowed(plan: Plan, batch: Batch): Plan {
  const boxes = batch.map(({ box }) => box);
  return plan.kind === "gather" ? { ...plan, buckets: overlappingAny(plan.buckets, boxes) } : plan;
}
