import type { Rows } from "../../model/block.ts";
import { prune } from "../../plan/analysis.ts";
import type { Batch } from "../../plan/batches.ts";
import type { Plan } from "../../plan/plan.ts";
import { select } from "../../plan/primitives/map.ts";
import type { Scheduler } from "../scheduler.ts";

/** With this many, a bucket rarely misses its intended size by more than a third. */
export const SAMPLES_PER_BUCKET = 64;

interface Sampling {
  readonly indices: readonly number[];
  readonly bucketCells: number;
  /** For each bucket. */
  readonly samples?: number;
}

export interface Sample {
  /** How many cells a row stands for. */
  readonly step: number;
  /** Batch by batch. */
  readonly rows: readonly (Rows | undefined)[];
}

/** Enough of the columns at `indices` to cut the plan's cells into buckets of about `bucketCells`. */
export async function sample(
  plan: Plan,
  batches: readonly Batch[],
  { indices, bucketCells, samples = SAMPLES_PER_BUCKET }: Sampling,
  scheduler: Scheduler,
): Promise<Sample> {
  const step = Math.ceil(bucketCells / samples);
  const keys = prune(select(plan, indices), [...indices.keys()]);
  const orders = scheduler.orders(keys, batches, () => ({ step }));
  return { step, rows: await scheduler.tasks.all("sample", orders) };
}
