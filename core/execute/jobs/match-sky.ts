import { setImmediate } from "node:timers/promises";
import { type Rows, type SparseBlock, toSparse } from "../../model/block.ts";
import { sliceCells } from "../../model/blocks/crop.ts";
import { type Column, unlessClear } from "../../model/column.ts";
import { takeRising } from "../../model/hashing/join-table.ts";
import { addOffsets, countBelow } from "../../model/int64.ts";
import type { ColumnType } from "../../model/schema.ts";
import { NOWHERE } from "../../model/sky/cells.ts";
import { Neighbours, type Pairs } from "../../model/sky/neighbours.ts";
import { pointsOf } from "../../model/sky/points.ts";
import type { Share } from "../../plan/batches.ts";
import { pick } from "../../plan/primitive.ts";
import type { Piece } from "../../plan/primitives/gather.ts";
import type { Matching, Measure } from "../../plan/primitives/sky-match.ts";
import { MOST_CELL_ROWS } from "../../plan/sky.ts";
import { PieceWriter, withoutCoordinates } from "../exchange/pieces.ts";
import { type Patch, Patches } from "../kernels/sky-patches.ts";
import { type Stashed, unstash } from "../stash.ts";
import type { Workspace } from "../workspace.ts";

/** The share is of the left side. */
interface MatchOrder extends Share, Matching {
  readonly patches: Stashed<readonly Patch[]>;
  /** Of the result. */
  readonly columns: readonly ColumnType[];
  readonly blockRows: number;
}

/** The rows of the match, in order, in pieces of about half a block. */
export async function matchSky(order: MatchOrder, workspace: Workspace): Promise<Piece[]> {
  const held = 2 * Math.max(order.blockRows, MOST_CELL_ROWS);
  const patches = new Patches(await unstash(order.patches, workspace.stores.objects), order.sides[1], held, workspace);
  const writer = new PieceWriter(workspace);
  let sent = 0;
  for (const box of order.boxes) {
    for await (const rows of matchBlock(toSparse(await workspace.read(order.plan, box)), patches, order)) {
      writer.send(withoutCoordinates(rows), Math.floor((2 * sent) / order.blockRows));
      sent += rows.length;
      await writer.makeRoom();
      // With all of its patches at hand, the task would not otherwise hear of an abort.
      await setImmediate();
      workspace.signal?.throwIfAborted();
    }
  }
  return writer.finish();
}

/** Each left row starts with this many slots for partners, and their number rises and falls by this factor. */
const SLOT_STEP = 8;

/** Takes left rows in slices that have one home, and a block of slots between them: fewer rows where fields are crowded. */
async function* matchBlock(left: SparseBlock, patches: Patches, order: MatchOrder): AsyncGenerator<Rows> {
  const [cells] = left.coordinates;
  let slots = Math.min(order.nearest, SLOT_STEP);
  for (let start = 0; start < left.length; ) {
    const { home, end: homeEnd } = patches.homeOf(cells[start]);
    const isPlaced = cells[start] < NOWHERE;
    const most = Math.min(MOST_CELL_ROWS, Math.ceil(order.blockRows / slots));
    const end = Math.min(start + most, isPlaced ? countBelow(cells, homeEnd) : left.length);
    const slice = sliceCells(left, start, end);
    const neighbours = new Neighbours(pointsOf(slice, order.sides[0].keys), order, slots);
    if (isPlaced) await patches.offerTo(neighbours, home);
    if (neighbours.overflowed) {
      slots = Math.min(order.nearest, slots * SLOT_STEP);
      continue;
    }
    const pairs = neighbours.pairs(Number(order.keepsLeft));
    if (pairs.points.length > 0) yield await rowsOf(slice, pairs, patches, order);
    const fewer = Math.floor(slots / SLOT_STEP);
    if (fewer >= SLOT_STEP && pairs.ranks.every((rank) => 2 * rank <= fewer)) slots = fewer;
    start = end;
  }
}

async function rowsOf(
  left: Rows,
  pairs: Pairs,
  patches: Patches,
  { sides, measures, columns }: MatchOrder,
): Promise<Rows> {
  const own = takeRising({ length: left.length, columns: pick(left.columns, sides[0].outputs) }, pairs.points);
  const partners = await patches.rowsAt(pairs.ids, columns.slice(own.columns.length, columns.length - measures.length));
  const measured = measures.map((measure) => columnOfMeasure(measure, pairs));
  return { length: pairs.points.length, columns: [...own.columns, ...partners.columns, ...measured] };
}

function columnOfMeasure(measure: Measure, { distances, ranks }: Pairs): Column {
  const lonely = new Uint8Array(ranks.length);
  for (let row = 0; row < ranks.length; row++) lonely[row] = Number(ranks[row] === 0);
  const missing = unlessClear(lonely);
  return measure === "rank"
    ? { type: "int64", values: addOffsets(0n, ranks), missing }
    : { type: "double", values: distances, missing };
}
