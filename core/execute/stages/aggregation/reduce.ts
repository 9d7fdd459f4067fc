import { dependsOnOrder, statesGrow } from "../../../aggregates/index.ts";
import { type Box, volume } from "../../../model/box.ts";
import { regionsOf } from "../../../plan/analysis.ts";
import { asOneIfDense, type Batch, boxAround } from "../../../plan/batches.ts";
import { partition } from "../../../plan/partition.ts";
import { clip } from "../../../plan/primitives/clip.ts";
import { type Bucket, bytesOfPieces, type GatherNode, gather } from "../../../plan/primitives/gather.ts";
import {
  groupsOf,
  inStacks,
  ONLY_GROUP,
  REDUCE,
  type ReducedNode,
  type ReduceNode,
} from "../../../plan/primitives/reduce.ts";
import { areDisjoint, type Region, regionOf, totalCells } from "../../../plan/region.ts";
import { skipTiles } from "../../../plan/rewrites/skip-tiles.ts";
import { REGIONS_PER_TASK } from "../../../plan/sizes.ts";
import { inResultOrder } from "../../exchange/rearrange.ts";
import { exchangeByRegion } from "../../exchange/two-levels.ts";
import type { Addresses } from "../../jobs/exchange.ts";
import { canAffordBox } from "../../kernels/aggregation/groups.ts";
import type { Scheduler } from "../../scheduler.ts";
import type { Stage } from "../stage.ts";
import { inStripes, inWholeGroups, withFewStates } from "./batches.ts";
import { inErrands, suitsErrands } from "./errands.ts";
import { isExact, reduceApart } from "./large-groups.ts";

/** Whether a task can take any number of blocks, in any order. */
export function streamsInput({ aggregates }: ReduceNode): boolean {
  return !statesGrow(aggregates) && !aggregates.some(dependsOnOrder);
}

/** An exact aggregate may bring this many blocks of 8-byte values to one worker. */
const BLOCKS_IN_ONE_MERGE = 8;

/** Groups too large for one worker are found before the work if they can be, and else from what the tasks sent. */
export const reduceStage: Stage<ReduceNode> = async (whole, within, scheduler) => {
  const { axes, aggregates, filters } = whole;
  const input = clip(skipTiles(whole.inputs[0], filters), REDUCE.needs(whole, within)[0]);
  const node = { ...whole, inputs: [input] };
  const mostValues = BLOCKS_IN_ONE_MERGE * scheduler.resources.settings.regionCells;
  if (axes.length === 0 && aggregates.some(isExact) && totalCells(regionsOf(input)) > mostValues) {
    return reduceApart(node, aggregates.filter(isExact), scheduler);
  }
  const reduced = await exchangeStates(node, scheduler);
  if (reduced.kind === "reduced") return reduced;
  const isTooLarge = ({ pieces }: Bucket) => bytesOfPieces(pieces) > 8 * mostValues;
  const isHeavy = reduced.combination.how === "merge" && aggregates.some(isExact) && reduced.buckets.some(isTooLarge);
  return isHeavy ? reduceApart(node, aggregates.filter(isExact), scheduler) : reduced;
};

/** The groups that some regions feed, and their cells. */
function groupsIn({ axes }: ReduceNode, regions: readonly Region[]): Region {
  return { box: groupsOf(axes, boxAround(regions)), cells: totalCells(regions) };
}

/** Whether each of these shares of the groups can be finished by one task. */
function standAlone({ axes }: ReduceNode, shares: readonly Region[]): boolean {
  return axes.length > 0 && shares.every(({ box, cells }) => canAffordBox(box, cells)) && areDisjoint(shares);
}

function finishAlone(node: ReduceNode, batches: readonly Batch[]): boolean {
  const shares = batches.map((batch) => groupsIn(node, batch));
  return standAlone(node, shares);
}

/** If it is cheap to, they are cut so that no two share a group. */
function streamedBatches(node: ReduceNode, scheduler: Scheduler): Batch[] {
  const [input] = node.inputs;
  const blockCells = scheduler.blockCells(input);
  const batches = withFewStates(node, scheduler.longBatches(input), blockCells);
  if (node.axes.length === 0 || finishAlone(node, batches) || scheduler.taskBlocks(input) > REGIONS_PER_TASK)
    return batches;
  const stripes = inStripes(node, batches.flat(), blockCells);
  return stripes && finishAlone(node, stripes) ? stripes : batches;
}

/** The same for states that grow with their input. */
function heldBatches(node: ReduceNode, scheduler: Scheduler): Batch[] {
  const [input] = node.inputs;
  const batches = [...scheduler.batches(input)];
  if (node.axes.length === 0 || batches.length < 2 || finishAlone(node, batches)) return batches;
  const bands = inWholeGroups(node, batches.flat(), scheduler.blockCells(input));
  return bands && finishAlone(node, bands) ? bands : batches;
}

/** Tasks reduce their share to partial states, and whoever pulls the result merges those; unless no two share a group. */
async function exchangeStates(node: ReduceNode, scheduler: Scheduler): Promise<GatherNode | ReducedNode> {
  const { axes, aggregates, filters } = node;
  const [input] = node.inputs;
  const order = aggregates.some(dependsOnOrder) ? node.order : undefined;
  const arranged = aggregates.some(dependsOnOrder) ? await inResultOrder(input, order, scheduler) : undefined;
  const cut = streamsInput(node) ? streamedBatches : heldBatches;
  const [plan, batches] = arranged
    ? [arranged.plan, [...arranged.batches]]
    : [input, cut(node, scheduler).map((batch) => inStacks(axes, batch))];
  const shares = batches.map((batch) => groupsIn(node, batch));
  const images = batches.flat().map((region) => groupsIn(node, [region]));
  const [always, isFinal] = [axes.length === 0, standAlone(node, shares)];
  if (node.isReadOnce && streamsInput(node) && (isFinal || standAlone(node, images))) {
    const regions = (isFinal ? shares : images).map(({ box, cells }) => regionOf(box, cells));
    return { ...node, kind: "reduced", regions };
  }
  const targets = mergeRegions(images, shares, statesGrow(aggregates) && !isFinal, scheduler.blockCells(node));
  const { concurrency } = scheduler.resources.workers;
  const errands =
    streamsInput(node) && suitsErrands(plan, shares, scheduler)
      ? inErrands(batches, concurrency)
      : batches.map((batch) => [batch]);
  const sendingOf = (regions: Batch, index: number) => ({
    grouped: { axes, aggregates, filters },
    order,
    isFinal,
    expected: groupsIn(node, regions),
    batchLengths: errands[index].map(({ length }) => length),
  });
  const joined = errands.map((some) => some.flat());
  const ordersFor = (to: Addresses) =>
    scheduler.orders(plan, joined, (regions, index) => ({ ...to, ...sendingOf(regions, index) }));
  const buckets = await exchangeByRegion("reduce", { targets, senders: batches.length }, ordersFor, scheduler);
  if (always && buckets.length === 0) buckets.push({ box: ONLY_GROUP, cells: 1, pieces: [] });
  return gather(node, buckets, isFinal ? { how: "assemble" } : { how: "merge", aggregates, always });
}

/** One task merges no more than this many blocks of states, unless they are of one group. */
const STATE_BLOCKS_PER_MERGE = 16;

/** The buckets for the groups that each region feeds (`images`), of which each task sends those in its share. */
function mergeRegions(
  images: readonly Region[],
  shares: readonly Region[],
  repeats: boolean,
  blockCells: number,
): Box[] {
  const coversOf = (regions: readonly Region[], limit: number): Box[] =>
    Array.from(partition(regions, { limit: Math.ceil(limit), repeats }), ({ cover }) => cover);
  // Half a block each, so that the merge is spread over workers too.
  if (repeats || images.length === 0) return coversOf(images, blockCells / 2);
  const capped = (regions: readonly Region[]): Region[] => regions.map(({ box, cells }) => regionOf(box, cells));
  const statesPerGroup = totalCells(capped(shares)) / volume(boxAround(shares));
  const groups = statesPerGroup > 1 ? asOneIfDense(capped(images)) : capped(images);
  return coversOf(groups, blockCells * Math.min(1 / 2, STATE_BLOCKS_PER_MERGE / statesPerGroup));
}
