// Choosing the chunk lengths that a schema leaves open, from where its cells turn out to be.

import type { Scheduler } from "../../execute/scheduler.ts";
import { cellSpread } from "../../execute/sinks/extent.ts";
import { fetchTotals } from "../../execute/sinks/fetch.ts";
import { call } from "../../expression/build.ts";
import { allAttributes } from "../../expression/expression.ts";
import { MAX_COORDINATE, product, shapeOf } from "../../model/box.ts";
import { maxOf, minOf } from "../../model/int64.ts";
import { DEFAULT_CHUNK_CELLS, type Dimension } from "../../model/schema.ts";
import { byteWidth, isMissing, isText } from "../../model/types.ts";
import type { Plan } from "../../plan/plan.ts";
import type { Region } from "../../plan/region.ts";
import type { Arguments } from "../arguments.ts";
import type { ArrayValue, Context } from "../operator.ts";
import { anIntegerFrom } from "../parameters.ts";

/** What a chunk should hold: so many cells, or so many bytes of the widest attribute. */
export type ChunkGoal = { readonly cells: number } | { readonly bytes: number };

export const CHUNK_GOAL_USAGE = "[, cells_per_chunk: n | phys_chunk_size: mebibytes]";

export function takeChunkGoal(args: Arguments): ChunkGoal {
  const cells = args.keyword(anIntegerFrom(1n, "a number of cells"), "cells_per_chunk");
  const mebibytes = args.keyword(anIntegerFrom(1n, "a size in MiB"), "phys_chunk_size");
  if (cells && mebibytes) args.misuse("takes cells_per_chunk or phys_chunk_size, but not both");
  return mebibytes ? { bytes: Number(mebibytes) * 2 ** 20 } : { cells: Number(cells ?? DEFAULT_CHUNK_CELLS) };
}

/** The same array, with an estimate for each open chunk length. This runs the plan's barriers. */
export async function withEstimatedChunks(value: ArrayValue, goal: ChunkGoal, context: Context): Promise<ArrayValue> {
  const { schema } = value;
  const { dry, scheduler } = context;
  if (dry || schema.dimensions.every(({ chunk }) => chunk !== undefined)) return value;
  const plan = await scheduler.resolve(value.plan);
  const spread = await cellSpread(plan, scheduler);
  if (!spread) return { schema, plan };
  const chunkCells = "cells" in goal ? goal.cells : goal.bytes / (await widestValueBytes(plan, scheduler));
  const lengths = lengthsFor(schema.dimensions, spread, chunkCells).map(
    "cells" in goal ? nearestPowerOfTwo : Math.floor,
  );
  const dimensions = schema.dimensions.map((own, axis) => {
    const estimatedChunk = minOf(MAX_COORDINATE, maxOf(own.overlap, BigInt(lengths[axis])));
    return own.chunk === undefined ? { ...own, estimatedChunk } : own;
  });
  return { schema: { ...schema, dimensions }, plan };
}

/** Cuts the box around the cells into enough chunks, equally often on each dimension whose length is open. */
function lengthsFor(dimensions: readonly Dimension[], { box, cells }: Region, chunkCells: number): number[] {
  const shape = shapeOf(box);
  const open = dimensions.filter(({ chunk }) => chunk === undefined).length;
  const givenChunks = product(
    dimensions.map(({ chunk }, axis) => (chunk ? Math.ceil(shape[axis] / Number(chunk)) : 1)),
  );
  const cuts = Math.max(1, Math.floor(cells / chunkCells / givenChunks)) ** (1 / open);
  return shape.map((length) => Math.max(1, length / cuts));
}

const nearestPowerOfTwo = (length: number): number => 2 ** Math.round(Math.log2(length));

/** For text, the average. */
async function widestValueBytes(plan: Plan, scheduler: Scheduler): Promise<number> {
  const fixed = plan.columns.map(({ type }) => (isText(type) ? 1 : byteWidth(type)));
  const averages = allAttributes(plan.columns)
    .filter(({ type }) => isText(type))
    .map((text) => ({ name: "avg", argument: call("sizeof", [text]) }));
  if (averages.length === 0) return Math.max(...fixed);
  const measured = (await fetchTotals(plan, averages, scheduler)).filter((size) => !isMissing(size));
  return Math.max(...fixed, ...measured.map(Number));
}

/** For operators that stretch or shrink a dimension, which also lose its overlap. */
export function withScaledChunks(own: Dimension, scale: (length: bigint) => bigint): Dimension {
  const { chunk, estimatedChunk } = own;
  return { ...own, overlap: 0n, chunk: chunk && scale(chunk), estimatedChunk: estimatedChunk && scale(estimatedChunk) };
}
