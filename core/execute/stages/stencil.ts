import { isFold } from "../../aggregates/index.ts";
import { DENSE_SHARE } from "../../model/block.ts";
import { type Box, product, shapeOf, volume } from "../../model/box.ts";
import { fail } from "../../model/errors.ts";
import { costOf, regionsOf } from "../../plan/analysis.ts";
import { boxAround } from "../../plan/batches.ts";
import { heldBy, sidesFor } from "../../plan/halos.ts";
import { partition, splitLarge } from "../../plan/partition.ts";
import type { Plan } from "../../plan/plan.ts";
import { clip } from "../../plan/primitives/clip.ts";
import { STENCIL, type StencilNode } from "../../plan/primitives/stencil.ts";
import { clipRegions, type Region, totalCells } from "../../plan/region.ts";
import { BLOCK_SLACK } from "../../plan/sizes.ts";
import { checkSize } from "../dispatcher.ts";
import { redistribute } from "../exchange/rearrange.ts";
import type { Stage } from "./stage.ts";

/** A region with its halo may hold so many blocks before it pays to cut the result another way, or the input too. */
const BLOCKS_WORTH_A_GRID = 2.5;
const TOLERABLE_BLOCKS = 8;
const MOST_CELLS_IN_REACH = 2 ** 25;
const REGIONS_SAMPLED = 16;
const MOST_IN_A_GRID = 2 ** 16;
/** A read costs about as much as this share of a block. */
const SHARE_PER_READ = 1 / 64;

/** Where windows reach across many regions, as a month does across daily maps, the work is cut to their shape. */
export const stencilStage: Stage<StencilNode> = async (node, within, scheduler) => {
  const input = clip(node.inputs[0], STENCIL.needs(node, within)[0]);
  const limit = scheduler.blockCells(input);
  const sides = node.reach.map(({ before, after }) => before + 1n + after);
  const natural = regionsOf(input, within);
  const reached = mostInReach(node, natural, limit);
  // An aggregate that is not a fold takes the cells of each window one by one.
  const perWindow = node.aggregates.every(isFold) ? 1 : Math.min(reached, product(sides.map(Number)));
  const work = totalCells(natural) * perWindow;
  const { settings } = scheduler.resources;
  if ((reached > MOST_CELLS_IN_REACH || work > settings.maxQueryCells) && isFiltered(input)) {
    const counted = await redistribute(input, [...scheduler.batches(input)].flat(), scheduler);
    return stencilStage({ ...node, inputs: [counted] }, within, scheduler);
  }
  checkSize(work, settings);
  const grid = reached > BLOCKS_WORTH_A_GRID * limit ? gridFor(node, natural, limit, reached) : undefined;
  if (grid) return { ...node, grid };
  if (reached <= TOLERABLE_BLOCKS * limit) return node;
  const shaped = [...partition(regionsOf(input), { limit, grid: sides.map((length) => ({ origin: 0n, length })) })];
  const reachedIfShaped = mostInReach(node, shaped, limit);
  if (Math.min(reached, reachedIfShaped) > MOST_CELLS_IN_REACH) {
    fail("limit", `The windows are too wide: a worker would have to hold more than ${MOST_CELLS_IN_REACH} cells`);
  }
  const isBetter = 2 * reachedIfShaped < reached || reached > MOST_CELLS_IN_REACH;
  return isBetter ? { ...node, inputs: [await redistribute(input, shaped, scheduler)] } : node;
};

/** Regions that are long where the windows are, if the input is dense and they can pull it without an exchange. */
function gridFor(node: StencilNode, natural: readonly Region[], limit: number, reached: number): StencilNode["grid"] {
  const box = boxAround(natural);
  if (totalCells(natural) < DENSE_SHARE * volume(box) || volume(box) > MOST_IN_A_GRID * limit) return undefined;
  const inReach = regionsOf(node.inputs[0], STENCIL.needs(node, box)[0]);
  const widths = node.reach.map(({ before, after }) => Number(before + 1n + after));
  const whole = { shape: shapeOf(box), reached: shapeOf(boxAround(inReach)), widths };
  const sides = sidesFor(whole, BLOCK_SLACK * limit, SHARE_PER_READ * limit);
  const low = box.low.map((bound, axis) => bound + BigInt(Math.floor((whole.shape[axis] - sides[axis]) / 2)));
  const middle = { low, high: low.map((bound, axis) => bound + BigInt(sides[axis] - 1)) };
  const block = middleBlock({ box: middle, cells: volume(middle) }, BLOCK_SLACK * limit);
  const rereading = (costOf(node, block) / volume(block)) * (volume(box) / totalCells(inReach));
  const isCheap = rereading <= TOLERABLE_BLOCKS && rereading < reached / limit;
  return isCheap && heldBy(sides, whole) <= MOST_CELLS_IN_REACH ? { box, sides } : undefined;
}

/** Then it may have far fewer cells than its regions say, and is computed before it can be refused. */
function isFiltered(plan: Plan): boolean {
  return (plan.kind === "map" && plan.filters.length > 0) || plan.inputs.some(isFiltered);
}

/** About the most cells that the windows of one block take in. */
function mostInReach(node: StencilNode, regions: readonly Region[], limit: number): number {
  const step = Math.ceil(regions.length / REGIONS_SAMPLED);
  const sampled = regions.filter((_, index) => (regions.length - 1 - index) % step === 0);
  const halos = sampled.map((region) => STENCIL.needs(node, middleBlock(region, limit))[0]);
  return Math.max(0, ...halos.map((halo) => totalCells(regionsOf(node.inputs[0], halo))));
}

/** One of the blocks of a region, which may have millions. */
function middleBlock(region: Region, limit: number): Box {
  if (region.cells <= limit) return region.box;
  const { low, high } = region.box;
  const upperCorner = { low: low.map((bound, axis) => (bound + high[axis]) / 2n), high };
  const [{ box }] = splitLarge(clipRegions([region], upperCorner), limit);
  return box;
}
