import { concatRows, takeRows } from "../../model/block.ts";
import { constantColumn } from "../../model/columns/builder.ts";
import { orderBy } from "../../model/sorting/ordering.ts";
import type { Batch } from "../../plan/batches.ts";
import type { Plan } from "../../plan/plan.ts";
import { gather } from "../../plan/primitives/gather.ts";
import type { ColumnOrder, SortNode } from "../../plan/primitives/sort.ts";
import { totalCells } from "../../plan/region.ts";
import { bucketsOfRows, piecesByBucket } from "../exchange/buckets.ts";
import { inResultOrder } from "../exchange/rearrange.ts";
import { SAMPLES_PER_BUCKET, sample } from "../exchange/sample.ts";
import type { Splitting } from "../exchange/sort-ranges.ts";
import { bundlingOf, send, unbundle } from "../exchange/two-levels.ts";
import type { Scheduler } from "../scheduler.ts";
import type { Stage } from "./stage.ts";

/** A sample sort. Tasks send rows to ranges of keys, and whoever pulls a range sorts it. */
export const sortStage: Stage<SortNode> = async (node, within, scheduler) => {
  const { keys, order, mayDropRepeats } = node;
  const [input] = node.inputs;
  const { plan, batches: inOrder } = order
    ? await inResultOrder(input, order, scheduler)
    : { plan: input, batches: scheduler.longBatches(input) };
  const batches = [...inOrder];
  const regions = batches.flat();
  const blockCells = scheduler.blockCells(plan);
  const wanted = Math.max(0, Number(within.high[0]) + 1);
  const blocks = regions.reduce((count, { cells }) => count + Math.ceil(cells / blockCells), 0);
  const keep = wanted * blocks <= blockCells ? wanted : undefined;
  const isOneBucket = keep !== undefined || totalCells(regions) <= blockCells;
  const splitting = isOneBucket ? undefined : await chooseSplitting(plan, batches, keys, scheduler);
  const rangeCount = 1 + (splitting?.splitters.length ?? 0);
  const count = Math.ceil(rangeCount / (splitting?.rangesPerBucket ?? 1));
  const bundling = bundlingOf(batches.length, count, scheduler);
  const ranges = {
    keys,
    order,
    keep,
    mayDropRepeats,
    bundling,
    splitting: await scheduler.tasks.share(splitting, batches.length * rangeCount),
  };
  const orders = scheduler.orders(plan, batches, (_, sender) => ({ ...ranges, sender }));
  const sent = await unbundle(await send("sort", orders, scheduler), bundling, scheduler);
  return gather(node, bucketsOfRows(piecesByBucket(sent)), { how: "sort", keys });
};

const MOST_RANGES_PER_BUCKET = 32;
/** With more, a block would have only a few rows for each. */
const MOST_RANGES = 4096;
const SAMPLES_PER_RANGE = 8;

async function chooseSplitting(
  plan: Plan,
  batches: readonly Batch[],
  keys: readonly ColumnOrder[],
  scheduler: Scheduler,
): Promise<Splitting | undefined> {
  const bucketCells = Math.ceil(0.75 * scheduler.blockCells(plan));
  const buckets = totalCells(batches.flat()) / bucketCells;
  const rangesPerBucket = Math.ceil(
    Math.min(MOST_RANGES_PER_BUCKET, MOST_RANGES / buckets, bucketCells / SAMPLES_PER_BUCKET),
  );
  const samples = Math.max(SAMPLES_PER_BUCKET, SAMPLES_PER_RANGE * rangesPerBucket);
  const { step, rows } = await sample(
    plan,
    batches,
    { indices: keys.map(({ index }) => index), bucketCells, samples },
    scheduler,
  );
  const withSenders = rows.flatMap((some, sender) =>
    some ? [{ ...some, columns: [...some.columns, constantColumn("int32", sender, some.length)] }] : [],
  );
  if (withSenders.length === 0) return undefined;
  const all = concatRows(withSenders);
  const sorted = orderBy(
    all.columns.map((column, index) => ({ column, descending: keys[index]?.descending })),
    all.length,
  );
  const perRange = Math.max(1, Math.round(bucketCells / step / rangesPerBucket));
  const chosen = sorted.filter((_, rank) => rank > 0 && rank % perRange === 0);
  return { splitters: takeRows(all, chosen), rangesPerBucket };
}
