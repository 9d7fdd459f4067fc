// A join is cut into meetings that each fit in memory. A first round of tasks counts their rows from the keys alone,
// which gives every row its position; after that, any stretch of the result can be pulled.

import type { Box } from "../../model/box.ts";
import { prune, regionsOf } from "../../plan/analysis.ts";
import type { Plan } from "../../plan/plan.ts";
import { gather, type Piece } from "../../plan/primitives/gather.ts";
import type { HashJoinNode, JoinedNode, Meeting } from "../../plan/primitives/hash-join.ts";
import { type Region, totalCells } from "../../plan/region.ts";
import { checkSize } from "../dispatcher.ts";
import { bucketsOfRows } from "../exchange/buckets.ts";
import { exchangeAll, exchangeUnlessFew, inBlocks } from "../exchange/by-hash.ts";
import { arrange } from "../exchange/rearrange.ts";
import type { Scheduler } from "../scheduler.ts";
import type { Stage } from "./stage.ts";

/** One input in parts. Only the cells of parts with the same number can match; each region is about a block. */
interface Parted {
  readonly plan: Plan;
  readonly parts: readonly (readonly Region[])[];
}

export const hashJoinStage: Stage<HashJoinNode> = async (node, within, scheduler) => {
  const parted = await partInputs(node, scheduler);
  const meetings = parted[0].parts.flatMap((left, part) => meetingsOf([left, parted[1].parts[part]], node.keeps));
  const { rank, columns, sides } = node;
  const inputs = parted.map(({ plan }) => plan);
  const joined: JoinedNode = { kind: "joined", rank, columns, inputs, sides, meetings: [] };
  return { ...joined, meetings: await placeMeetings(joined, meetings, within, scheduler) };
};

/** Every block of the other side meets all blocks of a replicated one, so past this many an exchange costs less. */
const MOST_BLOCKS_BROADCAST = 16;

/**
 * A side that is replicated, or fits in a block, is sent whole to every task, and the other stays put.
 * Else both are split by hash.
 */
async function partInputs({ inputs, sides, keeps, replicated }: HashJoinNode, scheduler: Scheduler): Promise<Parted[]> {
  const blocks = inputs.map((input) => totalCells(regionsOf(input)) / scheduler.blockCells(input));
  if (replicated.some((asks, side) => asks && !keeps[side] && blocks[side] <= MOST_BLOCKS_BROADCAST)) {
    return [await inPlace(inputs[0], scheduler), await inPlace(inputs[1], scheduler)];
  }
  const small = blocks[1] <= Math.max(1, blocks[0]) ? 1 : 0;
  const large = 1 - small;
  const buckets = Math.max(1, Math.ceil(2 * Math.max(...blocks)));
  const exchangeOf = (side: number) => ({ keys: sides[side].keys, buckets });
  const split = async (side: number): Promise<Parted> =>
    gathered(inputs[side], await exchangeAll(inputs[side], exchangeOf(side), scheduler), scheduler);
  // One task alone would have to find the lonely cells of a side that all tasks share.
  if (keeps[small] && blocks[large] > 1) return [await split(0), await split(1)];
  const sent = await exchangeUnlessFew(inputs[small], exchangeOf(small), scheduler);
  const first = gathered(inputs[small], "whole" in sent ? [sent.whole] : sent.buckets, scheduler);
  const second = "whole" in sent ? await inPlace(inputs[large], scheduler) : await split(large);
  return small === 0 ? [first, second] : [second, first];
}

function gathered(input: Plan, buckets: readonly (readonly Piece[])[], scheduler: Scheduler): Parted {
  const blocks = buckets.map((pieces) => inBlocks(pieces, scheduler));
  const placed = bucketsOfRows(blocks.flat());
  const plan = gather({ rank: 1, columns: input.columns }, placed, { how: "sort", keys: [] });
  const waiting = [...placed];
  return { plan, parts: blocks.map(({ length }) => waiting.splice(0, length)) };
}

async function inPlace(input: Plan, scheduler: Scheduler): Promise<Parted> {
  const { plan, batches } = await arrange(input, {}, scheduler);
  return { plan, parts: [[...batches].flat()] };
}

/** Hashing so few cells costs nothing, and a result in the order of the left side is easier to read. */
const FEW_CELLS = 4096;

/** The larger side probes. Each block of it meets each of the other's, so a frequent key only makes more meetings. */
function meetingsOf(blocks: readonly (readonly Region[])[], keeps: readonly boolean[]): Meeting[] {
  const side = totalCells(blocks[1]) <= Math.max(FEW_CELLS, totalCells(blocks[0])) ? 0 : 1;
  const boxes = blocks.map((regions) => regions.map(({ box }) => box));
  const lonelyOf = (side: number): Meeting[] =>
    keeps[side] ? boxes[side].map((probe) => ({ side, probe, against: boxes[1 - side], gives: "lonely" })) : [];
  const gives = keeps[side] && boxes[1 - side].length === 1 ? "both" : "pairs";
  const pairs = boxes[1 - side].flatMap((box) =>
    boxes[side].map((probe): Meeting => ({ side, probe, against: [box], gives })),
  );
  return [...pairs, ...(gives === "both" ? [] : lonelyOf(side)), ...lonelyOf(1 - side)];
}

/** The meetings that give any rows, end to end, and no further than the last position that is wanted. */
async function placeMeetings(
  joined: JoinedNode,
  meetings: readonly Meeting[],
  within: Box,
  scheduler: Scheduler,
): Promise<JoinedNode["meetings"]> {
  const at = (first: number, cells: number): Region => ({
    box: { low: [BigInt(first)], high: [BigInt(first + cells - 1)] },
    cells,
  });
  const keysOnly = prune(
    { ...joined, meetings: meetings.map((meeting, index) => ({ ...meeting, ...at(index, 1) })) },
    [],
  );
  const orders = scheduler.orders(keysOnly, scheduler.batches(keysOnly), () => ({}));
  const placed: (Meeting & Region)[] = [];
  let [next, answered] = [0, 0];
  for await (const counts of scheduler.tasks.stream("countJoined", orders)) {
    for (const { cells, pairs } of counts) {
      if (cells > 0) placed.push({ ...meetings[answered], pairs, ...at(next, cells) });
      next += cells;
      answered++;
    }
    if (next > within.high[0]) break;
    checkSize(next, scheduler.resources.settings);
  }
  return placed;
}
