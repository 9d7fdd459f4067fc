// A task costs as much to send as a block does to add up. So where batches far outnumber the workers, a task takes
// several: an errand. It still sends the states of each, so the answer does not depend on the number of workers.

import { sameBox } from "../../../model/box.ts";
import type { Batch } from "../../../plan/batches.ts";
import type { Plan } from "../../../plan/plan.ts";
import type { Region } from "../../../plan/region.ts";
import { REGIONS_PER_TASK } from "../../../plan/sizes.ts";
import { canAffordBox } from "../../kernels/aggregation/groups.ts";
import type { Scheduler } from "../../scheduler.ts";

const MOST_IN_AN_ERRAND = 4;
const LEAST_ERRANDS_PER_WORKER = 2;

/** Whether the batches of `input` are short, and their `shares` are all the same few groups. */
export function suitsErrands(input: Plan, shares: readonly Region[], scheduler: Scheduler): boolean {
  const hasFewGroups = shares.every(({ box }) => sameBox(box, shares[0].box) && canAffordBox(box, 0));
  return hasFewGroups && scheduler.taskBlocks(input) === REGIONS_PER_TASK;
}

export function countErrands(batches: number, workers: number): number {
  const each = Math.min(MOST_IN_AN_ERRAND, Math.floor(batches / (LEAST_ERRANDS_PER_WORKER * workers)));
  return each > 1 ? workers * Math.ceil(batches / (workers * each)) : batches;
}

export function inErrands(batches: readonly Batch[], workers: number): Batch[][] {
  const count = countErrands(batches.length, workers);
  const startOf = (errand: number): number => Math.floor((errand * batches.length) / count);
  return Array.from({ length: count }, (_, errand) => batches.slice(startOf(errand), startOf(errand + 1)));
}
