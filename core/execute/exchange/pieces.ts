// The two ends of an exchange. A task writes an object, bucket after bucket, and receivers read it by range.

import { type Block, boxOf, cellCount, hasCells, type Rows, rankOf, type SparseBlock } from "../../model/block.ts";
import { crop } from "../../model/blocks/crop.ts";
import { splitByBucket } from "../../model/blocks/split.ts";
import { type Box, enclose } from "../../model/box.ts";
import type { BoxIndex } from "../../model/boxes/box-index.ts";
import { borrowing, Loan } from "../../model/columns/borrowing.ts";
import { concatBytes } from "../../model/columns/moves.ts";
import { bytesOfPieces, type Piece } from "../../plan/primitives/gather.ts";
import { REGIONS_PER_TASK } from "../../plan/sizes.ts";
import { decoding, getStored } from "../../storage/stored-object.ts";
import { mapAhead } from "../ahead.ts";
import type { Workspace } from "../workspace.ts";
import { type Frame, frameOf, framesIn } from "./frames.ts";

/** The first level of a wide exchange. */
export interface Bundling {
  /** A bundle holds this many neighbouring buckets. */
  readonly buckets: number;
  /** An object with no more buckets than this has a piece for each after all. */
  readonly mostPieces: number;
}

interface Parcel extends Pick<Frame, "bucket" | "chunks"> {
  readonly cells: number;
  readonly box?: Box;
}

const CUTS_PER_TURN = 64;

export function withoutCoordinates({ length, columns }: Rows): SparseBlock {
  return { kind: "sparse", coordinates: [], length, columns };
}

export class PieceWriter {
  private readonly workspace: Workspace;
  private readonly bundling?: Bundling;
  private readonly pieces: Piece[] = [];
  private parcels: Parcel[] = [];
  private heldBytes = 0;
  /** Of the memory of the parcels. */
  private loan = new Loan();
  private upload: Promise<void> = Promise.resolve();

  constructor(workspace: Workspace, bundling?: Bundling) {
    this.workspace = workspace;
    this.bundling = bundling;
  }

  send(block: Block, bucket: number): void {
    if (hasCells(block)) this.forward(frameOf(block, bucket, this.loan.borrow));
  }

  forward({ bucket, block, chunks }: Frame): void {
    this.parcels.push({ bucket, chunks, cells: cellCount(block), box: rankOf(block) > 0 ? boxOf(block) : undefined });
    this.heldBytes += sizeOf(chunks);
  }

  /** Sends each cell to its own one of `count` buckets, or nowhere if that is -1. */
  sendEach(block: SparseBlock, buckets: Int32Array, count: number): void {
    borrowing((borrow) => {
      for (const [bucket, cells] of splitByBucket(block, buckets, count, borrow)) this.send(cells, bucket);
    });
  }

  /** Sends cells, in any order, to the buckets of the disjoint boxes that hold them. */
  async sendByRegion(block: Block, boxes: readonly Box[], index: BoxIndex): Promise<void> {
    if (block.kind === "sparse") return this.sendEach(block, index.locate(block.coordinates), boxes.length);
    for (const [count, bucket] of index.overlapping(block.box).entries()) {
      borrowing((borrow) => this.send(crop(block, boxes[bucket], borrow), bucket));
      // Reads and writes move on only between turns of the event loop.
      if ((count + 1) % CUTS_PER_TURN === 0) await new Promise(setImmediate);
    }
  }

  /** Once much is held, starts an object with it, which uploads while the next is filled. */
  async makeRoom(): Promise<void> {
    if (this.heldBytes >= this.workspace.context.heldBytes) await this.flush();
  }

  /** The pieces of any one bucket are in the order in which they were sent. */
  async finish(): Promise<Piece[]> {
    await this.flush();
    await this.upload;
    return this.pieces;
  }

  private async flush(): Promise<void> {
    await this.upload;
    const { workspace, bundling, loan } = this;
    const parcels = this.parcels.sort((a, b) => a.bucket - b.bucket);
    const key = this.heldBytes > workspace.context.replyBytes ? workspace.newScratchKey() : undefined;
    this.parcels = [];
    this.heldBytes = 0;
    this.loan = new Loan();
    const isBundle = bundling !== undefined && new Set(parcels.map(({ bucket }) => bucket)).size > bundling.mostPieces;
    const mostCells = REGIONS_PER_TASK * workspace.context.regionCells;
    const runs = isBundle ? runsOf(parcels, bundling.buckets, Number.POSITIVE_INFINITY) : runsOf(parcels, 1, mostCells);
    let offset = 0;
    for (const run of runs) {
      const [boxes, chunks] = [run.flatMap(({ box }) => box ?? []), run.flatMap(({ chunks }) => chunks)];
      const bytes = sizeOf(chunks);
      this.pieces.push({
        bucket: run[0].bucket,
        cells: run.reduce((total, { cells }) => total + cells, 0),
        bytes,
        data: key ? { key, offset } : concatBytes(chunks),
        ...(isBundle ? { isBundle } : boxes.length > 0 && { box: enclose(boxes) }),
      });
      offset += bytes;
    }
    if (!key) return loan.repay();
    const chunks = parcels.flatMap((parcel) => parcel.chunks);
    this.upload = workspace.stores.objects.putStream(key, chunks).then(() => loan.repay());
    // A failure surfaces from the next flush, and the task may never get that far.
    this.upload.catch(() => undefined);
  }
}

function sizeOf(chunks: readonly Uint8Array[]): number {
  return chunks.reduce((total, { length }) => total + length, 0);
}

/** Sorted parcels, cut at every multiple of `buckets`, and before a run would pass `mostCells`. */
function runsOf(parcels: readonly Parcel[], buckets: number, mostCells: number): Parcel[][] {
  const runs: Parcel[][] = [];
  let [group, cells] = [Number.NaN, 0];
  for (const parcel of parcels) {
    const own = Math.floor(parcel.bucket / buckets);
    if (own !== group || cells + parcel.cells > mostCells) {
      runs.push([]);
      [group, cells] = [own, 0];
    }
    runs[runs.length - 1].push(parcel);
    cells += parcel.cells;
  }
  return runs;
}

const BYTES_UNDER_WAY = 32 * 2 ** 20;
const FEWEST_UNDER_WAY = 2;
const MOST_UNDER_WAY = 32;

/** The frames of each piece, in order. */
export function readFrames(pieces: readonly Piece[], { stores, signal, context }: Workspace): AsyncGenerator<Frame[]> {
  const affordable = (BYTES_UNDER_WAY * pieces.length) / Math.max(1, bytesOfPieces(pieces));
  return mapAhead(pieces, Math.max(FEWEST_UNDER_WAY, Math.min(MOST_UNDER_WAY, affordable)), async ({ data, bytes }) => {
    if (!("key" in data)) return framesIn(data, bytes);
    const read = await getStored(
      stores.objects,
      data.key,
      { offset: data.offset, length: bytes, borrow: context.borrow },
      signal,
    );
    return decoding(`the object '${data.key}'`, () => framesIn(read, bytes));
  });
}

/** The blocks of the pieces, in order. */
export async function* readPieces(pieces: readonly Piece[], workspace: Workspace): AsyncGenerator<Block> {
  for await (const frames of readFrames(pieces, workspace)) for (const { block } of frames) yield block;
}
