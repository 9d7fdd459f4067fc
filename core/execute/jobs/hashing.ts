// The jobs of joins and groupings by value.

import { filledRows, type Rows } from "../../model/block.ts";
import { columnBytes } from "../../model/column.ts";
import { completeKeys, hashBuckets } from "../../model/hashing/key-words.ts";
import type { Share } from "../../plan/batches.ts";
import { type PieceList, packed } from "../../plan/packed-pieces.ts";
import type { Piece } from "../../plan/primitives/gather.ts";
import type { ValueGrouping } from "../../plan/primitives/hash-group.ts";
import type { JoinedNode, Meeting } from "../../plan/primitives/hash-join.ts";
import { overlapping } from "../../plan/region.ts";
import { REGION_BYTES } from "../../plan/sizes.ts";
import { type Bundling, PieceWriter, readPieces, withoutCoordinates } from "../exchange/pieces.ts";
import { resultsByValue, statesByValue } from "../kernels/aggregation/hash-group.ts";
import { columnsAt, meet } from "../kernels/hash-join.ts";
import type { Workspace } from "../workspace.ts";

/** The bucket of rows that were too few to be worth splitting. */
export const UNSPLIT = -1;

export interface HashExchange {
  /** Columns of the rows that are sent. */
  readonly keys: readonly number[];
  readonly buckets: number;
  readonly bundling?: Bundling;
  /** If given, partial states are sent instead of cells. */
  readonly grouping?: ValueGrouping;
}

/** How much of a block some rows take, be it by their number or by their size. */
export function loadOf(cells: number, bytes: number, regionCells: number): number {
  return Math.max(cells / regionCells, bytes / REGION_BYTES);
}

/** Sends rows to the buckets of their keys, unless all of them together are a load of `unsplitLoad` or less. */
export async function sendByHash(
  input: Share & HashExchange & { unsplitLoad: number },
  workspace: Workspace,
): Promise<PieceList> {
  const { grouping, unsplitLoad } = input;
  const { context } = workspace;
  const writer = new PieceWriter(workspace, input.bundling);
  const waiting: Rows[] = [];
  let [cells, bytes] = [0, 0];
  for await (const block of workspace.stream(input)) {
    const rows = grouping ? statesByValue(filledRows(block), grouping, context) : filledRows(block);
    waiting.push(rows);
    cells += rows.length;
    bytes += rows.columns.reduce((total, column) => total + columnBytes(column), 0);
    if (loadOf(cells, bytes, context.regionCells) <= unsplitLoad) continue;
    for (const some of waiting.splice(0))
      writer.sendEach(withoutCoordinates(some), bucketsOf(some, input), input.buckets);
    await writer.makeRoom();
  }
  for (const rows of waiting) writer.send(withoutCoordinates(rows), UNSPLIT);
  return packed(await writer.finish());
}

function bucketsOf(rows: Rows, { keys, buckets: count, grouping }: HashExchange): Int32Array {
  const buckets = hashBuckets(columnsAt(rows, keys), count);
  // In a join a null matches nothing, so any bucket will do, and none need be crowded.
  const complete = grouping ? undefined : completeKeys(columnsAt(rows, keys));
  if (complete) for (let row = 0; row < buckets.length; row++) if (!complete[row]) buckets[row] = row % count;
  return buckets;
}

/** Turns each bucket of partial states into a piece of results. */
export async function finishGroups(
  { buckets, grouping }: { buckets: readonly (readonly Piece[])[]; grouping: ValueGrouping },
  workspace: Workspace,
): Promise<Piece[]> {
  const writer = new PieceWriter(workspace);
  for (const [index, pieces] of buckets.entries()) {
    await workspace.borrowing(async (view) => {
      const results = await resultsByValue(readPieces(pieces, view), grouping, view.context.regionCells, view.context);
      writer.send(withoutCoordinates(results), index);
    });
  }
  return writer.finish();
}

export interface Counted extends Pick<Meeting, "pairs"> {
  readonly cells: number;
}

/** Against a table of this share of a block, reading the pairs back costs less than finding them again. */
const DEAR_TABLE = 1 / 8;

/** The rows that the meeting at each box gives. */
export async function countJoined({ plan, boxes }: Share, workspace: Workspace): Promise<Counted[]> {
  const node = plan as JoinedNode;
  const { regionCells } = workspace.context;
  const writer = new PieceWriter(workspace);
  const counts: number[] = [];
  for (const [index, box] of boxes.entries()) {
    const { others, count, pairs } = await meet(node, overlapping(node.meetings, box)[0], workspace);
    const length = count();
    counts.push(length);
    if (others.length < DEAR_TABLE * regionCells || length > 2 * regionCells) continue;
    const { rows, partners } = pairs(0, length);
    writer.send(
      withoutCoordinates({ length, columns: [rows, partners].map((values) => ({ type: "int32", values })) }),
      index,
    );
    await writer.makeRoom();
  }
  const kept = new Map((await writer.finish()).map((piece) => [piece.bucket, piece]));
  return counts.map((cells, index) => ({ cells, pairs: kept.get(index) }));
}
