// A task can pull any box, but boxes that cut across the tiles read each of them many times.
// Past a point it is cheaper to read the tiles once, and cut them up through an exchange.

import type { Chunking } from "../../model/schema.ts";
import { cellBytesOf, regionsOf } from "../../plan/analysis.ts";
import { amplificationOf, asOneIfDense, type Batch, shapedBatches, workOf } from "../../plan/batches.ts";
import type { PartitionRules } from "../../plan/partition.ts";
import { partition, splitLarge } from "../../plan/partition.ts";
import type { Plan } from "../../plan/plan.ts";
import { band } from "../../plan/primitives/band.ts";
import { clip } from "../../plan/primitives/clip.ts";
import { gather } from "../../plan/primitives/gather.ts";
import type { SharedNode } from "../../plan/primitives/shared.ts";
import { type ZipNode, zip } from "../../plan/primitives/zip.ts";
import { type Region, totalCells } from "../../plan/region.ts";
import { REGIONS_PER_TASK } from "../../plan/sizes.ts";
import type { Scheduler } from "../scheduler.ts";
import { heldBytesOf } from "../settings.ts";
import type { Stage } from "../stages/stage.ts";
import { exchangeByRegion } from "./two-levels.ts";

/** An exchange costs about as much as reading the input this many times. */
const TOLERABLE_REREADING = 4;

/** Shapes count cells, so where each cell is dear, as in a matrix product, they would make a few long tasks. */
const LONGEST_TASK_BLOCKS = 64;

/** The sizes of band that are tried, in blocks, and how much more a band may read than the usual batches do. */
const BAND_BLOCKS = [4, 8, 16];
const BAND_REREADING = 1.75;

/** The cells of `plan` that lie in the disjoint `regions`, computed once and held region by region. */
export async function redistribute(
  plan: Plan,
  regions: readonly Region[],
  scheduler: Scheduler,
  batches = scheduler.longBatches(plan),
): Promise<Plan> {
  const all = [...batches];
  const width = { targets: regions.map(({ box }) => box), senders: all.length };
  const buckets = await exchangeByRegion("distribute", width, (to) => scheduler.orders(plan, all, () => to), scheduler);
  return gather(plan, buckets, { how: "assemble" });
}

export interface Arrangement {
  readonly plan: Plan;
  readonly batches: Iterable<Batch>;
}

export interface Shape extends Omit<PartitionRules, "limit"> {
  /** Where the cells are, if not in all of the plan's regions. */
  readonly regions?: readonly Region[];
  readonly regionsPerTask?: number;
  /** Set if each task will pull just the regions of one batch, and can take a long one. */
  readonly allowsBands?: boolean;
}

/** Batches of the given shape, and an equivalent plan from which it is cheap to pull them. */
export async function arrange(plan: Plan, shape: Shape, scheduler: Scheduler): Promise<Arrangement> {
  const { regions = regionsOf(plan), regionsPerTask = REGIONS_PER_TASK, allowsBands, ...rules } = shape;
  const limit = scheduler.blockCells(plan);
  const shaped = (from = regions): Iterable<Batch> => shapedBatches(from, { ...rules, limit }, regionsPerTask);
  if (workOf(plan, regions) <= limit || isCheapToPull(plan, regions, { ...rules, limit }, regionsPerTask, scheduler)) {
    return { plan, batches: shaped() };
  }
  const bands = allowsBands && bandsOf(plan, shape.regions ?? asOneIfDense(regions), { ...rules, limit }, scheduler);
  if (bands) return { plan: band(plan), batches: bands };
  const batches = [...shaped(shape.regions ?? asOneIfDense(regions))];
  return { plan: await redistribute(plan, batches.flat(), scheduler), batches };
}

/**
 * Tiles are read by the page, so a band of whole rows is cheap even where each chunk in it is not. These are the
 * shortest batches that make such bands, if a worker can hold them.
 */
function bandsOf(
  plan: Plan,
  regions: readonly Region[],
  rules: PartitionRules,
  scheduler: Scheduler,
): Batch[] | undefined {
  const mostCells = heldBytesOf(scheduler.resources.settings) / cellBytesOf(plan);
  const natural = amplificationOf(plan, scheduler.longBatches(plan));
  for (const blocks of BAND_BLOCKS.filter((blocks) => blocks * rules.limit <= mostCells)) {
    const parts = [...partition(regions, { ...rules, ordered: true, limit: blocks * rules.limit })];
    const bands = parts.map((part) => [part]);
    if (amplificationOf(plan, bands) > Math.min(BAND_REREADING * natural, LONGEST_TASK_BLOCKS / blocks)) continue;
    return parts.map((part) =>
      Array.from(partition(part.regions, { ...rules, obstacles: [] }), ({ box, cells }, index) => ({
        box,
        cells,
        follows: index > 0,
      })),
    );
  }
  return undefined;
}

/** Whether tasks can pull `regions`, in batches of `perTask` that follow `rules`, without an exchange. */
export function isCheapToPull(
  plan: Plan,
  regions: readonly Region[],
  rules: PartitionRules,
  perTask: number,
  scheduler: Scheduler,
): boolean {
  const mostAmplification = (LONGEST_TASK_BLOCKS * rules.limit) / Math.min(totalCells(regions), perTask * rules.limit);
  // Cutting across thousands of tiles is slow in itself. Cuts that ignore them are quick, and at worst double each side.
  const rough = asOneIfDense(regions);
  const [first] = rough === regions ? [] : shapedBatches(rough, rules, perTask);
  if (first && amplificationOf(plan, [first]) > 2 ** plan.rank * mostAmplification) return false;
  const amplification = amplificationOf(plan, shapedBatches(regions, rules, perTask));
  return (
    amplification <= mostAmplification &&
    amplification <= TOLERABLE_REREADING * amplificationOf(plan, scheduler.longBatches(plan))
  );
}

/** Batches in result order, if that is given, or else as they come. */
export async function inResultOrder(
  plan: Plan,
  order: Chunking | undefined,
  scheduler: Scheduler,
): Promise<Arrangement> {
  return order ? arrange(plan, { grid: order, ordered: true }, scheduler) : { plan, batches: scheduler.batches(plan) };
}

/** Where the two sides of a zip are tiled across each other, the right is cut like the left. */
export const alignStage: Stage<ZipNode> = async (node, within, scheduler) => {
  const [left, right] = node.inputs.map((input) => clip(input, within));
  const workOfAll = (plan: Plan): number => workOf(plan, regionsOf(plan, within));
  if (workOfAll(node) <= TOLERABLE_REREADING * (workOfAll(left) + workOfAll(right))) return node;
  const regions = [...splitLarge(regionsOf(left), scheduler.blockCells(node))];
  return zip(left, await redistribute(right, regions, scheduler));
};

export const sharedStage: Stage<SharedNode> = async ({ inputs: [input] }, _within, scheduler) => {
  if (input.kind === "tiles" || input.kind === "literal") return input;
  return redistribute(input, [...scheduler.batches(input)].flat(), scheduler);
};
