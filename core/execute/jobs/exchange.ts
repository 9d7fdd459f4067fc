// The sending side of each kind of exchange.

import { statesGrow } from "../../aggregates/index.ts";
import { type Block, boxOf, filledRows, hasCells, type Rows, type SparseBlock } from "../../model/block.ts";
import { inChunkOrder, isRowMajor } from "../../model/blocks/chunk-order.ts";
import type { Box } from "../../model/box.ts";
import { BoxIndex } from "../../model/boxes/box-index.ts";
import { type Borrow, borrowing } from "../../model/columns/borrowing.ts";
import { extremes } from "../../model/int64.ts";
import { boundsOf, type Chunking, checkCoordinates } from "../../model/schema.ts";
import type { Share } from "../../plan/batches.ts";
import { type PieceList, packed, unpacked } from "../../plan/packed-pieces.ts";
import { groupBy } from "../../plan/primitives/reduce.ts";
import type { Destination } from "../../plan/primitives/scatter.ts";
import type { ColumnOrder, SortNode } from "../../plan/primitives/sort.ts";
import type { Region } from "../../plan/region.ts";
import { type Bundling, PieceWriter, readFrames, withoutCoordinates } from "../exchange/pieces.ts";
import { dealIntoRanges, type Splitting } from "../exchange/sort-ranges.ts";
import { leadingRows, withFewerRepeats } from "../exchange/sort-shortcuts.ts";
import { thickened } from "../exchange/thickening.ts";
import { statesInGrid } from "../kernels/aggregation/grid-states.ts";
import { canAffordBox } from "../kernels/aggregation/groups.ts";
import { finalResults, type Grouped, partialStates } from "../kernels/aggregation/partial-states.ts";
import { coordinatesOn } from "../kernels/place-cells.ts";
import { type Stashed, unstash } from "../stash.ts";
import type { Workspace } from "../workspace.ts";

export interface Addresses {
  /** Disjoint, and one for each bucket. */
  readonly targets: Stashed<readonly Box[]>;
  readonly bundling?: Bundling;
}

type ToRegions = Share & Addresses;

async function sendByRegion(blocks: AsyncIterable<Block>, to: Addresses, workspace: Workspace): Promise<PieceList> {
  const writer = new PieceWriter(workspace, to.bundling);
  const targets = await unstash(to.targets, workspace.stores.objects);
  const index = new BoxIndex(targets);
  let sending = Promise.resolve();
  // The next block is read while this one is cut.
  for await (const block of thickened(blocks, index, workspace.context.heldBytes)) {
    await sending;
    sending = writer.sendByRegion(block, targets, index).then(() => writer.makeRoom());
    sending.catch(() => undefined); // It is awaited in its turn.
  }
  await sending;
  return packed(await writer.finish(), true);
}

/** The cells as they are, cut another way. */
export function distribute(input: ToRegions, workspace: Workspace): Promise<PieceList> {
  return sendByRegion(workspace.stream(input), input, workspace);
}

/** The second level of a wide exchange: the same blocks, with those of each bucket together. */
export async function unbundlePieces({ pieces }: { pieces: PieceList }, workspace: Workspace): Promise<PieceList> {
  const writer = new PieceWriter(workspace);
  for await (const frames of readFrames(unpacked(pieces), workspace)) {
    for (const frame of frames) writer.forward(frame);
    await writer.makeRoom();
  }
  return packed(await writer.finish(), true);
}

export interface Reducing extends Share {
  readonly grouped: Grouped;
  readonly expected: Region;
  readonly order?: Chunking;
  /** Set if no other task has cells of its groups. It then sends their results instead. */
  readonly isFinal: boolean;
  /** How many of the boxes make each batch, which has states of its own. */
  readonly batchLengths: readonly number[];
}

export function sendPartialStates(input: Reducing & Addresses, workspace: Workspace): Promise<PieceList> {
  return sendByRegion(statesOfBatches(input, workspace), input, workspace);
}

async function* statesOfBatches(input: Reducing, workspace: Workspace): AsyncGenerator<Block> {
  const { plan, grouped, expected, order } = input;
  const boxes = [...input.boxes];
  for (const length of input.batchLengths) {
    const share = { plan, boxes: boxes.splice(0, length) };
    const blocks = order || statesGrow(grouped.aggregates) ? blocksOf(share, order, workspace) : workspace.lend(share);
    yield* input.isFinal
      ? finalResults(blocks, grouped, expected.box, workspace.context)
      : partialStates(blocks, grouped, expected, workspace.context);
  }
}

export async function scatterCells(
  input: ToRegions & { destination: Destination; cells: number },
  workspace: Workspace,
): Promise<PieceList> {
  const { collisions, dimensions } = input.destination;
  const moved = movedCells(input, input.destination, workspace);
  if (collisions.how !== "aggregate") return sendByRegion(moved, input, workspace);
  const grouped = { filters: [], aggregates: collisions.aggregates, axes: [...dimensions.keys()].map(groupBy) };
  const expected = { box: boundsOf(dimensions), cells: input.cells };
  const isSmallGrid =
    !input.destination.order && canAffordBox(expected.box, input.cells) && dimensions.every(({ labels }) => !labels);
  const states = isSmallGrid && (await statesInGrid(input, expected.box, collisions.aggregates, workspace));
  if (states) return sendByRegion(only(states), input, workspace);
  // The general way also names a coordinate that is out of bounds.
  return sendByRegion(partialStates(moved, grouped, expected, workspace.context), input, workspace);
}

async function* only(block: Block): AsyncGenerator<Block> {
  yield block;
}

async function* movedCells(share: Share, destination: Destination, workspace: Workspace): AsyncGenerator<SparseBlock> {
  const { dimensions, order, span } = destination;
  for await (const { length, columns } of rowsOf(share, order, workspace)) {
    const coordinates = dimensions.map((dimension, axis) => {
      const values = coordinatesOn(dimension, columns[axis]);
      const { min, max } = extremes(values);
      checkCoordinates(dimension, min, max, span);
      return values;
    });
    yield { kind: "sparse", length, coordinates, columns: columns.slice(dimensions.length) };
  }
}

/** The cells, in result order if that is given and the share's boxes follow it. */
async function* blocksOf(share: Share, order: Chunking | undefined, workspace: Workspace): AsyncGenerator<Block> {
  if (!order) return yield* workspace.stream(share);
  for (const box of share.boxes) {
    const block = await workspace.read(share.plan, box);
    if (hasCells(block)) yield inResultOrder(block, order);
  }
}

function inResultOrder(block: Block, order: Chunking): Block {
  return isRowMajor(order, boxOf(block)) ? block : inChunkOrder(block, order);
}

/** The same, without empty cells. */
async function* rowsOf(share: Share, order: Chunking | undefined, workspace: Workspace): AsyncGenerator<Rows> {
  for await (const block of blocksOf(share, order, workspace)) {
    yield filledRows(block);
  }
}

export interface Ranges extends Pick<SortNode, "mayDropRepeats"> {
  readonly keys: readonly ColumnOrder[];
  readonly order?: Chunking;
  readonly splitting: Stashed<Splitting | undefined>;
  readonly bundling?: Bundling;
  /** If given, only so many rows from the front of the sorted whole are wanted. */
  readonly keep?: number;
}

export async function sendInRanges(
  input: Share & Ranges & { sender: number },
  workspace: Workspace,
): Promise<PieceList> {
  const { keys, order, keep, sender } = input;
  const splitting = await unstash(input.splitting, workspace.stores.objects);
  const writer = new PieceWriter(workspace, input.bundling);
  const send = (block: Block, borrow: Borrow): void => {
    const all = filledRows(block);
    const distinct = input.mayDropRepeats ? withFewerRepeats(all) : all;
    const rows = keep === undefined ? distinct : leadingRows(distinct, keys, keep, { ...workspace.context, borrow });
    const buckets = splitting ? dealIntoRanges(rows, keys, sender, splitting, borrow) : [rows];
    for (const [bucket, some] of buckets.entries()) writer.send(withoutCoordinates(some), bucket);
  };
  const blocks = order ? workspace.lendWhole(input) : workspace.lend(input);
  for await (const block of blocks) {
    await writer.makeRoom();
    borrowing((borrow) => send(order ? inResultOrder(block, order) : block, borrow));
    blocks.release();
  }
  return packed(await writer.finish(), true);
}
