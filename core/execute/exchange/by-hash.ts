// Bringing rows with equal keys together. How many rows there are is known only once they have been sent,
// so senders that find few leave them in one piece: mostly all do, and then there is nothing to split.

import type { Batch } from "../../plan/batches.ts";
import type { Plan } from "../../plan/plan.ts";
import { pick } from "../../plan/primitive.ts";
import { bytesOfPieces, type Piece } from "../../plan/primitives/gather.ts";
import { totalCells } from "../../plan/region.ts";
import { type HashExchange, loadOf, UNSPLIT } from "../jobs/hashing.ts";
import type { Scheduler } from "../scheduler.ts";
import { cellsOf } from "./buckets.ts";
import { bundlingOf, send, unbundle } from "./two-levels.ts";

export type Exchanged =
  /** All of the rows, which fit in one block. */
  | { readonly whole: readonly Piece[] }
  /** By the number of the bucket; some may be empty. */
  | { readonly buckets: readonly (readonly Piece[])[] };

/** Pieces stay in the order of their senders. */
export async function exchangeUnlessFew(plan: Plan, given: HashExchange, scheduler: Scheduler): Promise<Exchanged> {
  const batches = [...scheduler.longBatches(plan)];
  const exchange = { ...given, bundling: bundlingOf(batches.length, given.buckets, scheduler) };
  const cells = totalCells(batches.flat());
  const orders = scheduler.orders(plan, batches, (batch) => ({ ...exchange, unsplitLoad: totalCells(batch) / cells }));
  const sent = await send("hash", orders, scheduler);
  if (loadOfPieces(sent.flat(), scheduler) <= 1) return { whole: sent.flat() };
  const unsplit = [...sent.keys()].filter((sender) => sent[sender][0]?.bucket === UNSPLIT);
  const again = await split(plan, pick(batches, unsplit), exchange, scheduler);
  for (const [index, sender] of unsplit.entries()) sent[sender] = again[index];
  return { buckets: await byBucket(sent, exchange, scheduler) };
}

export async function exchangeAll(plan: Plan, given: HashExchange, scheduler: Scheduler): Promise<Piece[][]> {
  const batches = [...scheduler.longBatches(plan)];
  const exchange = { ...given, bundling: bundlingOf(batches.length, given.buckets, scheduler) };
  return byBucket(await split(plan, batches, exchange, scheduler), exchange, scheduler);
}

function split(plan: Plan, batches: Iterable<Batch>, exchange: HashExchange, scheduler: Scheduler): Promise<Piece[][]> {
  const orders = scheduler.orders(plan, batches, () => ({ ...exchange, unsplitLoad: 0 }));
  return send("hash", orders, scheduler);
}

async function byBucket(sent: Piece[][], exchange: HashExchange, scheduler: Scheduler): Promise<Piece[][]> {
  const buckets = Array.from({ length: exchange.buckets }, (): Piece[] => []);
  for (const piece of (await unbundle(sent, exchange.bundling, scheduler)).flat()) buckets[piece.bucket].push(piece);
  return buckets;
}

export function loadOfPieces(pieces: readonly Piece[], { resources }: Scheduler): number {
  return loadOf(cellsOf(pieces), bytesOfPieces(pieces), resources.settings.regionCells);
}

/** Neighbouring items in packs with a load of at most 1. A heavier item is a pack of its own. */
export function inPacks<Item>(items: readonly Item[], loadOf: (item: Item) => number): Item[][] {
  const packs: Item[][] = [];
  let load = Number.POSITIVE_INFINITY;
  for (const item of items) {
    const more = loadOf(item);
    if (load + more > 1) {
      packs.push([]);
      load = 0;
    }
    packs[packs.length - 1].push(item);
    load += more;
  }
  return packs;
}

/** The pieces, a block's worth at a time. */
export function inBlocks(pieces: readonly Piece[], scheduler: Scheduler): Piece[][] {
  return inPacks(pieces, (piece) => loadOfPieces([piece], scheduler));
}
