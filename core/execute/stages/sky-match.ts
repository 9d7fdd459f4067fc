// Both sides are in order along the curve. A task takes some cells of the left, and reads the patches of the right that
// its rows turn out to reach, so no margins are stored or copied.

import { withRange } from "../../model/box.ts";
import { coverOf } from "../../model/sky/areas.ts";
import { coneAround, EVERY_PLACE, inCurveOrder, NOWHERE, WHOLE_SKY } from "../../model/sky/cells.ts";
import { regionsOf, restrict } from "../../plan/analysis.ts";
import { inEvenRuns, overlappingAny, shareOf, taskBlocksOf } from "../../plan/batches.ts";
import type { Plan } from "../../plan/plan.ts";
import { clip } from "../../plan/primitives/clip.ts";
import { gather, type Piece } from "../../plan/primitives/gather.ts";
import { rowsPerLeftRow, type SkyMatchNode } from "../../plan/primitives/sky-match.ts";
import { clipRegions, overlapping, type Region, totalCells } from "../../plan/region.ts";
import { REGIONS_PER_TASK } from "../../plan/sizes.ts";
import { MOST_CELL_ROWS, type SkyPart, skyParts } from "../../plan/sky.ts";
import { checkSize } from "../dispatcher.ts";
import { bucketsOfRows, cellsOf } from "../exchange/buckets.ts";
import { inBlocks } from "../exchange/by-hash.ts";
import { redistribute } from "../exchange/rearrange.ts";
import type { Patch } from "../kernels/sky-patches.ts";
import type { Scheduler } from "../scheduler.ts";
import type { Stage } from "./stage.ts";

/** Tasks decide for themselves what to read, so a rough list of what is near will do. */
const NEARNESS_DETAIL = 16;
/** A patch takes about as much room in a task as this many pieces of an exchange. */
const PATCH_WEIGHT = 64;

export const skyMatchStage: Stage<SkyMatchNode> = async (node, within, scheduler) => {
  const { sides, radius, nearest, keepsLeft, measures, columns } = node;
  const left = keepsLeft ? node.inputs[0] : clip(node.inputs[0], WHOLE_SKY);
  const patches = await patchesOf(clip(node.inputs[1], WHOLE_SKY), scheduler);
  const matching = { sides, radius, nearest, keepsLeft, measures, columns, blockRows: scheduler.blockCells(node) };
  const orders = [];
  for (const batch of batchesOf(node, left, patches, scheduler)) {
    const near = patchesNear(batch, radius, patches);
    if (near.length === 0 && !keepsLeft) continue;
    const shared = await scheduler.tasks.share(near, PATCH_WEIGHT * near.length);
    orders.push({ input: { ...matching, ...shareOf(left, batch), patches: shared }, work: totalCells(batch) });
  }
  const pieces: Piece[] = [];
  let rows = 0;
  for await (const some of scheduler.tasks.stream("matchSky", orders)) {
    for (const piece of some) pieces.push(piece);
    rows += cellsOf(some);
    if (rows > within.high[0]) break;
    checkSize(rows, scheduler.resources.settings);
  }
  return gather(node, bucketsOfRows(inBlocks(pieces, scheduler)), { how: "sort", keys: [] });
};

/** Along the curve. Regions that are much larger than a stored cell are cut up once, or each neighbour would read them whole. */
async function patchesOf(given: Plan, scheduler: Scheduler): Promise<Patch[]> {
  const [regions, block] = [regionsOf(given), scheduler.blockCells(given)];
  const limit = Math.min(MOST_CELL_ROWS, block);
  const plan = regions.every(({ cells }) => cells <= 2 * limit)
    ? given
    : await redistribute(given, [...skyParts(regions, limit)], scheduler, inShortBatches(regions, block, scheduler));
  return inCurveOrder(regionsOf(plan)).map(({ box, cells }) => ({ box, cells, plan: restrict(plan, box) }));
}

/** Left cells for each task. They are weighed by their work: the rows that they give, and the right rows that they read. */
function batchesOf(
  node: SkyMatchNode,
  left: Plan,
  patches: readonly Region[],
  scheduler: Scheduler,
): Iterable<SkyPart[]> {
  const rightRows = totalCells(patches);
  const weighed = regionsOf(left).map(({ box, cells }): Region => {
    const stretch = withRange(EVERY_PLACE, 0, box.low[0], box.high[0]);
    const read = Math.min(cells * MOST_CELL_ROWS, totalCells(clipRegions(overlapping(patches, stretch), stretch)));
    return { box, cells: cells * rowsPerLeftRow(node, rightRows) + read };
  });
  const block = scheduler.blockCells(node);
  return inShortBatches([...skyParts(weighed, block)], block, scheduler);
}

/** Sorting and matching are dear, so a task takes one block where others take several. */
function inShortBatches<T extends Region>(
  regions: readonly T[],
  block: number,
  { resources }: Scheduler,
): Iterable<T[]> {
  const blocks = taskBlocksOf((REGIONS_PER_TASK * totalCells(regions)) / block, resources.settings.stageTasks);
  return inEvenRuns(regions, (blocks * block) / REGIONS_PER_TASK, ({ cells }) => cells);
}

function patchesNear(batch: readonly SkyPart[], radius: number, patches: readonly Patch[]): Patch[] {
  const covers = batch.flatMap(({ cell, box }) => {
    if (box.low[0] === NOWHERE) return [];
    const own = coneAround(cell);
    return coverOf({ ...own, kind: "cone", radius: own.radius + radius }, NEARNESS_DETAIL);
  });
  return inCurveOrder(overlappingAny(patches, covers));
}
