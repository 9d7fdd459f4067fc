// Like `scatter`, but its buckets are HEALPix cells, and small where they can be. So they sort within the processor's
// cache, and a match can read its neighbours' rows without reading much else.

import { evaluate } from "../../expression/evaluate.ts";
import { allAttributes, constant, type Expression } from "../../expression/expression.ts";
import { type Box, volume, withRange } from "../../model/box.ts";
import { int64Values } from "../../model/column.ts";
import { CATALOG_DIMENSIONS } from "../../model/sky/catalog.ts";
import { EVERY_PLACE } from "../../model/sky/cells.ts";
import { regionsOf } from "../../plan/analysis.ts";
import type { Batch } from "../../plan/batches.ts";
import type { Plan } from "../../plan/plan.ts";
import { type Bucket, gather } from "../../plan/primitives/gather.ts";
import { map } from "../../plan/primitives/map.ts";
import type { Destination } from "../../plan/primitives/scatter.ts";
import type { SkyScatterNode } from "../../plan/primitives/sky-scatter.ts";
import { type Region, totalCells } from "../../plan/region.ts";
import { REGIONS_PER_TASK } from "../../plan/sizes.ts";
import { cellOf, MOST_CELL_ROWS, skyParts } from "../../plan/sky.ts";
import { bucketsOfRows } from "../exchange/buckets.ts";
import { withoutCoordinates } from "../exchange/pieces.ts";
import { arrange } from "../exchange/rearrange.ts";
import { sample } from "../exchange/sample.ts";
import { exchangeByRegion } from "../exchange/two-levels.ts";
import type { Addresses } from "../jobs/exchange.ts";
import type { Scheduler } from "../scheduler.ts";
import type { Stage } from "./stage.ts";

/** Past so many full buckets they grow instead, since each is a request for every sender. */
const MOST_SMALL_BUCKETS = 256;
/** A few blocks are spread over as many tasks. */
const FEWEST_TASKS = 4;

export const skyScatterStage: Stage<SkyScatterNode> = async (node, _within, scheduler) => {
  const { order, span, inputs } = node;
  const blocks = totalCells(regionsOf(inputs[0])) / scheduler.blockCells(inputs[0]);
  const regionsPerTask = Math.min(REGIONS_PER_TASK, 1 + Math.floor(blocks / FEWEST_TASKS));
  const arranged = await arrange(inputs[0], { grid: order, ordered: true, regionsPerTask }, scheduler);
  const batches = [...arranged.batches];
  const [ra, dec, ...others] = allAttributes(arranged.plan.columns);
  const cell = cellOf([ra, dec], span);
  const targets = await chooseCells(arranged.plan, batches, cell, scheduler);

  const rows = map(arranged.plan, [cell, constant("int64", 0n), ...others]);
  const destination: Destination = {
    dimensions: CATALOG_DIMENSIONS,
    collisions: { how: "stack", axis: 1 },
    order,
    span,
  };
  const ordersFor = (to: Addresses) =>
    scheduler.orders(rows, batches, (batch) => ({ ...to, destination, cells: totalCells(batch) }));
  const buckets = await exchangeByRegion("scatter", { targets, senders: batches.length }, ordersFor, scheduler);
  return gather(node, buckets.flatMap(withRoomToStack), { how: "place", destination });
};

/** Cells that fill the sky. The sample is of positions, so that no task computes all of their cells twice. */
async function chooseCells(
  plan: Plan,
  batches: readonly Batch[],
  cell: Expression,
  scheduler: Scheduler,
): Promise<Box[]> {
  const rows = totalCells(batches.flat());
  const bucketCells = Math.min(scheduler.blockCells(plan), Math.max(MOST_CELL_ROWS, rows / MOST_SMALL_BUCKETS));
  if (rows <= bucketCells) return [EVERY_PLACE];
  const sampled = await sample(plan, batches, { indices: [0, 1], bucketCells }, scheduler);
  const points = sampled.rows.flatMap((some): Region[] => {
    if (!some) return [];
    const { columns } = evaluate({ filters: [], outputs: [cell] }, withoutCoordinates(some), {
      seed: 0,
      compiler: "js",
    });
    return Array.from(int64Values(columns[0]), (at) => ({
      box: { low: [at, 0n], high: [at, 0n] },
      cells: sampled.step,
    }));
  });
  const unsampled = { box: withRange(EVERY_PLACE, 1, 0n, 0n), cells: 0 };
  return Array.from(skyParts([unsampled, ...points], bucketCells), ({ box }) => box);
}

/** The pieces of a single position are in order already, so each is a bucket of its own, however many there are. */
function withRoomToStack({ box, pieces }: Bucket): Bucket[] {
  const stacks = bucketsOfRows(volume(box) === 1 ? pieces.map((piece) => [piece]) : [pieces]);
  return stacks.map((own) => ({ ...own, box: withRange(box, 1, own.box.low[0], own.box.high[0]) }));
}
