import { type Block, boxOf, cellCount, hasCells } from "../model/block.ts";
import { bestLayout } from "../model/blocks/assemble.ts";
import { tighten } from "../model/blocks/crop.ts";
import { type Column, columnBytes, isTextColumn } from "../model/column.ts";
import { type Borrow, Loan } from "../model/columns/borrowing.ts";
import type { Compression } from "../model/schema.ts";
import type { ObjectStore } from "../ports.ts";
import { cleanColumn } from "./encodings/holes.ts";
import { encodeColumn, encodePositions } from "./encodings/stream.ts";
import { sizeOf } from "./pieces.ts";
import { checksumOfSegment, sealSegment } from "./segment.ts";
import { valueBounds } from "./statistics.ts";
import { randomId } from "./stored-object.ts";
import type { ColumnSegment, Segment, Tile } from "./tile.ts";

export const CHUNK_PREFIX = "chunks/";

/** A tile that is larger than this has an object to itself. */
export const OBJECT_BYTES = 32 * 1024 * 1024;

/** Less than a full tile of doubles, so that even a task of a few tiles stores some while it computes the others. */
export const EARLY_OBJECT_BYTES = 6 * 1024 * 1024;

/** Objects that upload behind the newest may be this large together. */
const MOST_BYTES_BEHIND = OBJECT_BYTES / 2;

type Sealed = readonly Uint8Array[];
type EncodedColumn = Omit<ColumnSegment, keyof Segment> & { readonly pieces: Sealed };

/** A tile that has no place in an object yet. */
interface EncodedTile extends Pick<Tile, "box" | "cells" | "layout"> {
  readonly positions?: Sealed;
  readonly columns: readonly EncodedColumn[];
  readonly bytes: number;
  /** Of the memory of its pages. */
  readonly loan: Loan;
}

/** Turns blocks into tiles, and packs those into chunk objects. Objects upload while the next is encoded. */
export class ChunkWriter {
  private readonly objects: ObjectStore;
  private readonly attributes: readonly { compression?: Compression }[];
  private readonly tiles: Tile[] = [];
  private waiting: EncodedTile[] = [];
  private waitingBytes = 0;
  private readonly enoughBytes: number;
  private readonly uploads: { bytes: number; done: Promise<unknown> }[] = [];

  /** An object is stored once it has `enoughBytes`, or has no room for the next tile. */
  constructor(objects: ObjectStore, attributes: readonly { compression?: Compression }[], enoughBytes = OBJECT_BYTES) {
    this.enoughBytes = enoughBytes;
    this.objects = objects;
    this.attributes = attributes;
  }

  /** A block without cells adds nothing. */
  async add(block: Block): Promise<void> {
    if (!hasCells(block)) return;
    const tile = this.encode(bestLayout(tighten(block)));
    if (this.waitingBytes + tile.bytes > OBJECT_BYTES) this.flush();
    this.waiting.push(tile);
    this.waitingBytes += tile.bytes;
    if (this.waitingBytes >= this.enoughBytes) this.flush();
    const bytesBehind = (): number => this.uploads.slice(0, -1).reduce((total, { bytes }) => total + bytes, 0);
    while (bytesBehind() > MOST_BYTES_BEHIND) await this.uploads.shift()?.done;
  }

  /** The tiles in the order of their blocks, once all are stored. */
  async finish(): Promise<Tile[]> {
    this.flush();
    await Promise.all(this.uploads.map(({ done }) => done));
    return this.tiles;
  }

  private encode(block: Block): EncodedTile {
    const present = block.kind === "dense" ? block.present : undefined;
    const loan = new Loan();
    const columns = block.columns.map((column, i) =>
      encodeAttribute(column, present, loan.borrow, this.attributes[i].compression),
    );
    const body = encodePositions(block);
    const positions = body && sealSegment(body, loan.borrow);
    const bytes = columns.reduce((total, { pieces }) => total + sizeOf(pieces), sizeOf(positions ?? []));
    return { box: boxOf(block), cells: cellCount(block), layout: block.kind, positions, columns, bytes, loan };
  }

  /** Starts to store the waiting tiles. */
  private flush(): void {
    if (this.waiting.length === 0) return;
    const { key, parts, tiles } = pack(this.waiting, this.waitingBytes);
    for (const tile of tiles) this.tiles.push(tile);
    // The key is new, so `put` can only answer false to a retry of itself.
    const { waiting } = this;
    const done = this.objects.put(key, parts).then(() => {
      for (const { loan } of waiting) loan.repay();
    });
    // A failure surfaces from a later `add` or from `finish`, and the caller may never get that far.
    done.catch(() => undefined);
    this.uploads.push({ bytes: this.waitingBytes, done });
    this.waiting = [];
    this.waitingBytes = 0;
  }
}

function encodeAttribute(
  given: Column,
  present: Uint8Array | undefined,
  borrow: Borrow,
  compression?: Compression,
): EncodedColumn {
  const clean = cleanColumn(given, present);
  const { column, nulls } = clean;
  const used = isTextColumn(column)
    ? { ...column, bytes: column.bytes.subarray(column.offsets[0], column.offsets.at(-1)) }
    : column;
  const pieces = sealSegment(encodeColumn(column), borrow, compression);
  return { pieces, nulls, ...valueBounds(clean), decodedBytes: columnBytes(used) };
}

function pack(encoded: readonly EncodedTile[], tileBytes: number): { key: string; parts: Sealed; tiles: Tile[] } {
  const key = CHUNK_PREFIX + randomId();
  const segments: Sealed[] = [];
  let end = 0;
  const place = (pieces: Sealed): Segment => {
    const [offset, length] = [end, sizeOf(pieces)];
    end += length;
    segments.push(pieces);
    return { offset, length, checksum: checksumOfSegment(pieces) };
  };
  const tiles = encoded.map(({ box, cells, layout, positions, columns }) => ({
    key,
    objectBytes: tileBytes,
    box,
    cells,
    layout,
    positions: positions && place(positions),
    columns: columns.map(({ pieces, ...statistics }) => ({ ...place(pieces), ...statistics })),
  }));
  return { key, parts: segments.flat(), tiles };
}
