import type { Block } from "../model/block.ts";
import { type Column, type FixedColumn, int64Values } from "../model/column.ts";
import type { Borrow } from "../model/columns/borrowing.ts";
import { constantColumn } from "../model/columns/builder.ts";
import type { Scalar, Type } from "../model/types.ts";
import { Stream } from "./encodings/stream.ts";
import { PAGE_CELLS, type StoredPage } from "./pieces.ts";
import { RangeBatch } from "./ranges.ts";
import {
  cutPages,
  entriesOf,
  expanded,
  type Head,
  headBytesOf,
  pagesInHead,
  readHead,
  verifySegment,
} from "./segment.ts";
import { type ReadOptions, SharedCache } from "./shared-cache.ts";
import { lengthOfTile, type PageSpan, type Slab, wholeSlabOf } from "./slab.ts";
import { decoding, type ObjectSource, unreadable } from "./stored-object.ts";
import { addressOfSegment, type Segment, type Tile } from "./tile.ts";

export interface WantedColumn {
  readonly index: number;
  readonly type: Type;
  /** What every cell holds if the attribute was added after the tile was written. */
  readonly fallback: Scalar;
}

export interface TileOptions extends ReadOptions {
  /** For bytes that are not to be kept. */
  readonly borrow?: Borrow;
}

/** Gives the cells of any slab within the pages that were read. */
export type TilePages = (slab: Slab) => Block;

/** Some pages of each stream of a segment, from the position `start` on. */
interface Streams {
  readonly start: number;
  readonly streams: readonly Stream[];
}

/** What a cache entry costs besides its arrays, so that tiny tiles cannot pile up without bound. */
const ENTRY_BYTES = 512;
const SHARE_OF_HEADS = 1 / 16;

export class TileReader {
  private readonly objects: ObjectSource;
  private caches: { readonly streams: SharedCache<Streams>; readonly heads: SharedCache<Head> };

  constructor(objects: ObjectSource, cacheBytes: number) {
    this.objects = objects;
    this.caches = {
      streams: new SharedCache(cacheBytes, weightOf),
      heads: new SharedCache(cacheBytes * SHARE_OF_HEADS, ({ buffer }) => ENTRY_BYTES + buffer.byteLength),
    };
  }

  /** A reader that shares all that this one has read or is reading, and reads the rest through `objects`. */
  through(objects: ObjectSource): TileReader {
    const reader = new TileReader(objects, 0);
    reader.caches = this.caches;
    return reader;
  }

  /** All of the tile's cells, with the columns `wanted` in that order. */
  async read(tile: Tile, wanted: readonly WantedColumn[], options: TileOptions): Promise<Block> {
    const slab = wholeSlabOf(tile);
    return (await this.readPages(tile, wanted, slab, options))(slab);
  }

  async readPages(
    tile: Tile,
    wanted: readonly WantedColumn[],
    span: PageSpan,
    options: TileOptions,
  ): Promise<TilePages> {
    const borrow = options.keep ? undefined : options.borrow;
    const ranges = new RangeBatch(this.objects, tile.key, options.signal);
    const load = (segment: Segment | undefined, types: readonly Type[]) =>
      segment && this.load({ tile, segment, types, span, ranges, borrow }, options);
    const [positions, ...attributes] = await Promise.all([
      load(tile.positions, tile.layout === "dense" ? ["uint8"] : tile.box.low.map(() => "int64")),
      ...wanted.map(({ index, type }) => load(tile.columns[index], [type, "uint8"])),
    ]);
    return pagesOf(tile, wanted, positions, attributes);
  }

  /** The same without a wait, if all of the pages are in the cache. */
  cachedPages(tile: Tile, wanted: readonly WantedColumn[], span: PageSpan): TilePages | undefined {
    let isLacking = false;
    const find = (segment: Segment | undefined): Streams | undefined => {
      const found = segment && this.cached(tile, segment, span);
      isLacking ||= segment !== undefined && !found;
      return found;
    };
    const [positions, attributes] = [find(tile.positions), wanted.map(({ index }) => find(tile.columns[index]))];
    return isLacking ? undefined : pagesOf(tile, wanted, positions, attributes);
  }

  private cached(tile: Tile, segment: Segment, span: PageSpan): Streams | undefined {
    const [address, { streams }] = [addressOfSegment(tile, segment), this.caches];
    return streams.get(address) ?? streams.get(keyOfPart(address, span));
  }

  private async load(request: Request, options: ReadOptions): Promise<Streams> {
    const { tile, segment, types, span } = request;
    const known = this.cached(tile, segment, span);
    if (known) return known;
    const address = addressOfSegment(tile, segment);
    const isWhole = span.end - span.start === lengthOfTile(tile);
    const key = isWhole ? address : keyOfPart(address, span);
    const read = async (): Promise<Streams> => {
      const pages = await (isWhole ? readWhole(request) : this.readPart(request, address, options));
      const open = async (some: StoredPage[], at: number): Promise<Stream> => {
        const stream = new Stream(await expanded(some), types[at], span.end - span.start, request.borrow);
        stream.onDecoded = () => this.caches.streams.reweigh(key);
        return stream;
      };
      const streams = await Promise.all(pages.map(open)).catch((cause) => unreadable(nameOf(tile), cause));
      return { start: span.start, streams };
    };
    // Another task must not come to share memory that this one will give back.
    return request.borrow ? read() : this.caches.streams.load(key, read, options);
  }

  private async readPart(request: Request, address: string, { signal }: ReadOptions): Promise<StoredPage[][]> {
    const { tile, segment, types, span, ranges, borrow } = request;
    const pages = pagesIn(tile);
    const range = { offset: segment.offset, length: Math.min(segment.length, headBytesOf(types.length * pages)) };
    const getHead = () => ranges.get(range).then((bytes) => decoding(nameOf(tile), () => readHead(segment, bytes)));
    const head = await this.caches.heads.load(address, getHead, { keep: true, signal });
    const [first, end] = [span.start / PAGE_CELLS, Math.ceil(span.end / PAGE_CELLS)];
    return Promise.all(
      Array.from({ length: pagesInHead(head) / pages }, async (_, stream) => {
        const entries = entriesOf(segment, head, stream * pages + first, stream * pages + end);
        const [{ offset }, length] = [entries[0], entries.reduce((total, entry) => total + entry.length, 0)];
        const bytes = await ranges.get({ offset, length, borrow });
        return decoding(nameOf(tile), () => cutPages(entries, bytes, offset));
      }),
    );
  }
}

interface Request {
  readonly tile: Tile;
  readonly segment: Segment;
  /** Of the streams that the segment may have. */
  readonly types: readonly Type[];
  readonly span: PageSpan;
  readonly ranges: RangeBatch;
  readonly borrow?: Borrow;
}

function pagesOf(
  tile: Tile,
  wanted: readonly WantedColumn[],
  positions: Streams | undefined,
  attributes: readonly (Streams | undefined)[],
): TilePages {
  return (slab) => {
    const length = slab.end - slab.start;
    const columns = wanted.map(({ type, fallback }, at) => {
      const found = attributes[at];
      return found ? cut(found, 0, slab, bytesIn(found, 1, slab)) : constantColumn(type, fallback, length);
    });
    if (positions && tile.layout === "sparse") {
      const coordinates = tile.box.low.map((_, axis) => int64Values(cut(positions, axis, slab)));
      return { kind: "sparse", length, coordinates, columns };
    }
    return { kind: "dense", box: slab.box, length, present: positions && bytesIn(positions, 0, slab), columns };
  };
}

const keyOfPart = (address: string, { start, end }: PageSpan): string => `${address} ${start} ${end}`;
const nameOf = ({ key }: Tile): string => `the object '${key}'`;
const pagesIn = (tile: Tile): number => Math.ceil(lengthOfTile(tile) / PAGE_CELLS);

async function readWhole({ tile, segment, ranges, borrow }: Request): Promise<StoredPage[][]> {
  const bytes = await ranges.get({ offset: segment.offset, length: segment.length, borrow });
  return byStream(
    decoding(nameOf(tile), () => verifySegment(segment, bytes)),
    tile,
  );
}

function byStream<T>(pages: readonly T[], tile: Tile): T[][] {
  const count = pagesIn(tile);
  return Array.from({ length: pages.length / count }, (_, stream) => pages.slice(stream * count, (stream + 1) * count));
}

function cut({ start, streams }: Streams, stream: number, slab: Slab, missing?: Uint8Array): Column {
  return streams[stream].slice(slab.start - start, slab.end - start, missing);
}

function bytesIn(found: Streams, stream: number, slab: Slab): Uint8Array | undefined {
  return stream < found.streams.length ? ((cut(found, stream, slab) as FixedColumn).values as Uint8Array) : undefined;
}

/** A view keeps the whole of its buffer alive, so that is what counts. */
function weightOf({ streams }: Streams): number {
  const buffers = new Set(streams.flatMap(({ views }) => views.map(({ buffer }) => buffer)));
  return [...buffers].reduce((bytes, buffer) => bytes + buffer.byteLength, ENTRY_BYTES);
}
