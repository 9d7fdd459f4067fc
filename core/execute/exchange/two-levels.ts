// With S senders and B buckets an exchange has up to S × B pieces, each a request and an entry in the planner.
// Where that is many, senders bundle √B neighbouring buckets, and a second round of tasks takes the bundles of a run of
// senders apart. Each level then has about S × √B pieces. No block changes, and neither does the order in a bucket.

import { type Box, enclose } from "../../model/box.ts";
import { fail } from "../../model/errors.ts";
import { inEvenRuns, taskBlocksOf } from "../../plan/batches.ts";
import { type PieceList, packed, unpacked } from "../../plan/packed-pieces.ts";
import type { Bucket, Piece } from "../../plan/primitives/gather.ts";
import type { Order, Orders } from "../dispatcher.ts";
import type { Addresses } from "../jobs/exchange.ts";
import { loadOf } from "../jobs/hashing.ts";
import type { JobName, JobReply } from "../jobs/index.ts";
import type { Scheduler } from "../scheduler.ts";
import type { Settings } from "../settings.ts";
import { bucketsOfCells, cellsOf } from "./buckets.ts";
import type { Bundling } from "./pieces.ts";

type Sender = { [Job in JobName]: JobReply<Job> extends PieceList ? Job : never }[JobName];

/** For each bucket, the box around its pieces. Their own boxes would take most of the planner's memory. */
type Hulls = Map<number, Box>;

/** A request takes about as long as moving this much of a block. */
const LEAST_LOAD = 1 / 64;
/** What a piece takes of the planner's memory, with room for the level before. */
const PIECE_BYTES = 800;

/** How many pieces the planner can keep track of. */
export function mostPiecesOf({ functionMegabytes }: Settings): number {
  return (functionMegabytes * 2 ** 20) / PIECE_BYTES;
}

/** Nothing, if one level will do. */
export function bundlingOf(senders: number, buckets: number, { resources }: Scheduler): Bundling | undefined {
  const { directPieces } = resources.settings;
  const size = Math.ceil(Math.sqrt(buckets));
  if (senders * buckets <= directPieces) return undefined;
  return { buckets: size, mostPieces: Math.max(size, directPieces / senders) };
}

/** A whole exchange among the regions `targets`. `ordersFor` makes the orders of so many `senders`. */
export async function exchangeByRegion<Job extends Sender>(
  job: Job,
  { targets, senders }: { targets: readonly Box[]; senders: number },
  ordersFor: (addresses: Addresses) => Orders<Order<Job>>,
  scheduler: Scheduler,
): Promise<Bucket[]> {
  const bundling = bundlingOf(senders, targets.length, scheduler);
  const orders = ordersFor({ targets: await scheduler.tasks.share(targets, senders * targets.length), bundling });
  const hulls: Hulls = new Map();
  return bucketsOfCells(await unbundle(await send(job, orders, scheduler, hulls), bundling, scheduler, hulls), hulls);
}

/** The pieces of each sender. */
export async function send<Job extends Sender>(
  job: Job,
  orders: Orders<Order<Job>>,
  { tasks, resources }: Scheduler,
  hulls: Hulls = new Map(),
): Promise<Piece[][]> {
  const most = mostPiecesOf(resources.settings);
  const sent: Piece[][] = [];
  let count = 0;
  for await (const list of tasks.stream(job, orders) as AsyncIterable<PieceList>) {
    const pieces = unpacked(list).map((piece) => withoutBox(piece, hulls));
    sent.push(pieces);
    count += pieces.length;
    if (count > most && count > resources.settings.directPieces) failTooWide();
  }
  return sent;
}

function withoutBox({ bucket, cells, bytes, data, isBundle, box }: Piece, hulls: Hulls): Piece {
  if (box) hulls.set(bucket, enclose([hulls.get(bucket) ?? box, box]));
  return { bucket, cells, bytes, data, isBundle };
}

export function failTooWide(): never {
  const remedy = "Move it in parts, with between and insert, or deploy with a larger memoryMegabytes";
  return fail("limit", `The query moves more data at once than the planner can keep track of. ${remedy}`);
}

/** The same cells in pieces of one bucket each. It takes `sent` apart, so as not to hold both levels at once. */
export async function unbundle(
  sent: Piece[][],
  bundling: Bundling | undefined,
  scheduler: Scheduler,
  hulls?: Hulls,
): Promise<Piece[][]> {
  if (!bundling) return sent;
  const { settings } = scheduler.resources;
  const loadOfPiece = ({ cells, bytes }: Piece) => Math.max(LEAST_LOAD, loadOf(cells, bytes, settings.regionCells));
  const [direct, bundled]: Piece[][][] = [[], []];
  let load = 0;
  for (const pieces of byGroup(sent.splice(0), bundling)) {
    const hasBundles = pieces.some(({ isBundle }) => isBundle);
    (hasBundles ? bundled : direct).push(pieces);
    if (hasBundles) for (const piece of pieces) load += loadOfPiece(piece);
  }
  // Each group ends with a run that is not full.
  const taskLoad = taskBlocksOf(load, Math.max(settings.stageTasks / 2, settings.stageTasks - bundled.length));
  const runs = bundled.splice(0).flatMap((pieces) => [...inEvenRuns(pieces, taskLoad, loadOfPiece)]);
  const orders = {
    length: runs.length,
    *[Symbol.iterator]() {
      for (let pieces = runs.shift(); pieces; pieces = runs.shift())
        yield { input: { pieces: packed(pieces) }, work: cellsOf(pieces) };
    },
  };
  return [...direct, ...(await send("unbundle", orders, scheduler, hulls))];
}

function byGroup(sent: readonly (readonly Piece[])[], { buckets }: Bundling): Piece[][] {
  const groups: Piece[][] = [];
  for (const pieces of sent) {
    for (const piece of pieces) {
      const group = Math.floor(piece.bucket / buckets);
      groups[group] ??= [];
      groups[group].push(piece);
    }
  }
  return Object.values(groups);
}
