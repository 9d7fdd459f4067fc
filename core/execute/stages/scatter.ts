import { statesGrow } from "../../aggregates/index.ts";
import { DENSE_SHARE } from "../../model/block.ts";
import { type Box, everywhere, volume, withRange } from "../../model/box.ts";
import { maxOf, minOf } from "../../model/int64.ts";
import { boundsOf, chunkingOf } from "../../model/schema.ts";
import { type Batch, inEvenRuns } from "../../plan/batches.ts";
import { type Part, partition } from "../../plan/partition.ts";
import type { Plan } from "../../plan/plan.ts";
import { type Bucket, gather } from "../../plan/primitives/gather.ts";
import type { Destination, ScatterNode } from "../../plan/primitives/scatter.ts";
import { type Region, regionOf, totalCells } from "../../plan/region.ts";
import { cellsOf } from "../exchange/buckets.ts";
import { arrange } from "../exchange/rearrange.ts";
import { sample } from "../exchange/sample.ts";
import { exchangeByRegion } from "../exchange/two-levels.ts";
import type { Addresses } from "../jobs/exchange.ts";
import { canAffordBox } from "../kernels/aggregation/groups.ts";
import { coordinatesOn, refuseCrowd } from "../kernels/place-cells.ts";
import type { Scheduler } from "../scheduler.ts";
import type { Stage } from "./stage.ts";

export const scatterStage: Stage<ScatterNode> = async (node, _within, scheduler) => {
  const { dimensions, collisions, order, span } = node;
  const [input] = node.inputs;
  const arranged = order && (await arrange(input, { grid: order, ordered: true }, scheduler));
  const natural = () => (collisions.how === "aggregate" ? scheduler.batches(input) : scheduler.longBatches(input));
  const destination = { dimensions, collisions, order, span };
  const plan = arranged?.plan ?? input;
  const batches = inLongerBatches([...(arranged?.batches ?? natural())], destination);
  const targets = await chooseTargets(plan, batches, destination, scheduler);
  const ordersFor = (to: Addresses) =>
    scheduler.orders(plan, batches, (batch) => ({ ...to, destination, cells: totalCells(batch) }));
  const buckets = await exchangeByRegion("scatter", { targets, senders: batches.length }, ordersFor, scheduler);
  if (collisions.how === "aggregate") {
    return gather(node, buckets, { how: "merge", aggregates: collisions.aggregates, always: false });
  }
  const placed =
    collisions.how === "stack" ? buckets.flatMap((bucket) => stacks(bucket, collisions.axis, destination)) : buckets;
  return gather(node, placed, { how: "place", destination });
};

/** Sending a state and merging it costs about as much as aggregating a cell does. */
const CELLS_PER_STATE = 12;

/** Longer batches, in pairs of equal ones, where each task would send a state for every position of a large grid. */
function inLongerBatches(batches: Batch[], { dimensions, collisions }: Destination): Batch[] {
  const [bounds, cells] = [boundsOf(dimensions), totalCells(batches.flat())];
  if (collisions.how !== "aggregate" || statesGrow(collisions.aggregates)) return batches;
  const tasks = 2 * Math.ceil(cells / (2 * CELLS_PER_STATE * volume(bounds)));
  if (tasks >= batches.length || !canAffordBox(bounds, cells / batches.length)) return batches;
  return [...inEvenRuns(batches.flat(), cells / tasks, (region) => region.cells)];
}

/** Boxes that fill all space, each of which will get about a bucket of cells. They follow the destination's chunks. */
async function chooseTargets(
  plan: Plan,
  batches: readonly Batch[],
  { dimensions, collisions }: Destination,
  scheduler: Scheduler,
): Promise<Box[]> {
  const blockCells = scheduler.blockCells(plan);
  const shrinks = collisions.how === "aggregate" && !statesGrow(collisions.aggregates);
  const [bounds, cells, grid] = [boundsOf(dimensions), totalCells(batches.flat()), chunkingOf(dimensions)];
  if (cells <= blockCells) return [everywhere(dimensions.length)];
  const keepsOne = shrinks || collisions.how === "refuse" || collisions.how === "first";
  // No box can get more cells than it has positions, so where those are few there is nothing to sample.
  if (keepsOne && cells >= DENSE_SHARE * volume(bounds)) {
    // Merging states is spread over more workers.
    const limit = shrinks ? Math.ceil(blockCells / 4) : blockCells;
    return Array.from(partition([regionOf(bounds, Number.POSITIVE_INFINITY)], { limit, grid }), ({ cover }) => cover);
  }
  // Below a block, so that a bucket that the sample has misjudged still makes one tile.
  const limit = Math.ceil(0.75 * blockCells);
  const { step, rows } = await sample(
    plan,
    batches,
    { indices: [...dimensions.keys()], bucketCells: limit },
    scheduler,
  );
  const points = rows.flatMap((some): Region[] => {
    const axes = some?.columns.map((column, axis) => coordinatesOn(dimensions[axis], column)) ?? [];
    return Array.from({ length: some?.length ?? 0 }, (_, row) => {
      // A coordinate out of bounds is reported by the task that meets it.
      const point = dimensions.map(({ low, high }, axis) => maxOf(low, minOf(high, axes[axis][row])));
      return { box: { low: point, high: point }, cells: step };
    });
  });
  if (points.length === 0) return [everywhere(dimensions.length)];
  return [...partition(points, { limit, repeats: true, grid })].flatMap((part) =>
    collisions.how === "stack" && part.cells > limit ? isolate(part) : [part.cover],
  );
}

/** The one position of a part that is too full, and boxes for the rest of its cover. */
function isolate({ box, cover }: Part): Box[] {
  const around = partition([{ box: cover, cells: 1 }], { limit: Number.POSITIVE_INFINITY, obstacles: [box] });
  return [box, ...Array.from(around, (part) => part.box)];
}

/** The bucket with room along `axis`. One position's pieces are already in order, so each is a bucket of its own. */
function stacks({ box, pieces }: Bucket, axis: number, destination: Destination): Bucket[] {
  const { low, high } = destination.dimensions[axis];
  let next = low;
  return (volume(box) === 1 ? pieces.map((piece) => [piece]) : [pieces]).map((some) => {
    const [first, cells] = [next, cellsOf(some)];
    if (first > high) refuseCrowd(box.low, axis, destination);
    next += BigInt(cells);
    return { ...regionOf(withRange(box, axis, first, minOf(high, next - 1n)), cells), pieces: some };
  });
}
