import { type Block, boxOf, cellCount, hasCells } from "../model/block.ts";
import { bestLayout } from "../model/block-assemble.ts";
import { tighten } from "../model/block-crop.ts";
import { type Column, columnBytes, isTextColumn } from "../model/column.ts";
import type { Compression } from "../model/schema.ts";
import type { ObjectStore } from "../ports.ts";
import { cleanColumn } from "./encodings/holes.ts";
import { encodeColumn, encodePositions } from "./encodings/stream.ts";
import { assemble, type Pieces, sizeOf } from "./pieces.ts";
import { checksumOfSegment, sealSegment } from "./segment.ts";
import { valueBounds } from "./statistics.ts";
import { randomId } from "./stored-object.ts";
import type { ColumnSegment, Segment, Tile } from "./tile.ts";

export const CHUNK_PREFIX = "chunks/";

/** A tile that is larger than this has an object to itself. */
export const OBJECT_BYTES = 32 * 1024 * 1024;

type EncodedColumn = Omit<ColumnSegment, keyof Segment> & { readonly pieces: Pieces };

/** A tile that has no place in an object yet. */
interface EncodedTile extends Pick<Tile, "box" | "cells" | "layout"> {
  readonly positions?: Pieces;
  readonly columns: readonly EncodedColumn[];
  readonly bytes: number;
}

/** Turns blocks into tiles, and packs those into chunk objects. One object uploads while the next is encoded. */
export class ChunkWriter {
  private readonly objects: ObjectStore;
  private readonly attributes: readonly { compression?: Compression }[];
  private readonly tiles: Tile[] = [];
  private waiting: EncodedTile[] = [];
  private waitingBytes = 0;
  private uploads: Promise<unknown> = Promise.resolve();

  constructor(objects: ObjectStore, attributes: readonly { compression?: Compression }[]) {
    this.objects = objects;
    this.attributes = attributes;
  }

  /** The block's memory may be read until `finish` is done. A block without cells adds nothing. */
  async add(block: Block): Promise<void> {
    if (!hasCells(block)) return;
    const tile = this.encode(bestLayout(tighten(block)));
    const earlierUploads = this.waitingBytes + tile.bytes > OBJECT_BYTES ? this.flush() : undefined;
    this.waiting.push(tile);
    this.waitingBytes += tile.bytes;
    await earlierUploads;
  }

  /** The tiles in the order of their blocks, once all are stored. */
  async finish(): Promise<Tile[]> {
    this.flush();
    await this.uploads;
    return this.tiles;
  }

  private encode(block: Block): EncodedTile {
    const present = block.kind === "dense" ? block.present : undefined;
    const columns = block.columns.map((column, i) => encodeAttribute(column, present, this.attributes[i].compression));
    const body = encodePositions(block);
    const positions = body && sealSegment(body);
    const bytes = columns.reduce((total, { pieces }) => total + sizeOf(pieces), sizeOf(positions ?? []));
    return { box: boxOf(block), cells: cellCount(block), layout: block.kind, positions, columns, bytes };
  }

  /** Starts to store the waiting tiles, and returns the uploads that were started before. */
  private flush(): Promise<unknown> {
    const earlier = this.uploads;
    if (this.waiting.length === 0) return earlier;
    const { key, bytes, tiles } = pack(this.waiting, this.waitingBytes);
    for (const tile of tiles) this.tiles.push(tile);
    [this.waiting, this.waitingBytes] = [[], 0];
    // The key is new, so `put` can only answer false to a retry of itself.
    this.uploads = Promise.all([earlier, this.objects.put(key, bytes)]).then(() => undefined);
    // A failure surfaces from a later `add` or from `finish`, and the caller may never get that far.
    this.uploads.catch(() => undefined);
    return earlier;
  }
}

function encodeAttribute(given: Column, present?: Uint8Array, compression?: Compression): EncodedColumn {
  const clean = cleanColumn(given, present);
  const { column, nulls } = clean;
  const used = isTextColumn(column)
    ? { ...column, bytes: column.bytes.subarray(column.offsets[0], column.offsets.at(-1)) }
    : column;
  const pieces = sealSegment(encodeColumn(column), compression);
  return { pieces, nulls, ...valueBounds(clean), decodedBytes: columnBytes(used) };
}

function pack(encoded: readonly EncodedTile[], tileBytes: number): { key: string; bytes: Uint8Array; tiles: Tile[] } {
  const key = CHUNK_PREFIX + randomId();
  const bytes = new Uint8Array(tileBytes);
  let end = 0;
  const place = (pieces: Pieces): Segment => {
    const [offset, length] = [end, sizeOf(pieces)];
    end += length;
    assemble(pieces, bytes.subarray(offset, end));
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
  return { key, bytes, tiles };
}
