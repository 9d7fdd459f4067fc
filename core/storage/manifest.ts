import { enclose } from "../model/box.ts";
import { LruCache } from "../model/lru-cache.ts";
import type { ObjectStore } from "../ports.ts";
import { parseBox, parseValue, type StoredBox, type StoredValue, storeBox, storeValue } from "./json-forms.ts";
import { getDocument, type ObjectSource, putDocument } from "./stored-object.ts";
import type { ColumnSegment, ManifestPart, Segment, Tile } from "./tile.ts";

export const MANIFEST_PREFIX = "manifests/";

const PART_TILES = 2048;
/** Parts of arrays with many attributes hold fewer tiles. */
const PART_SEGMENTS = 32_768;
const PARTS_AT_ONCE = 16;
/** Some tens of megabytes. */
const CACHED_SEGMENTS = 262_144;

type StoredSegment = [offset: number, length: number, checksum: number];
type StoredColumn = [...StoredSegment, nulls: number, decodedBytes: number, min?: StoredValue, max?: StoredValue];

export interface StoredTile extends StoredBox {
  readonly key: string;
  readonly objectBytes: number;
  readonly cells: number;
  readonly layout: Tile["layout"];
  readonly positions?: StoredSegment;
  readonly columns: readonly StoredColumn[];
}

/** Lists `tiles` in new manifest objects, neighbours together. */
export async function writeManifest(objects: ObjectStore, tiles: readonly Tile[]): Promise<ManifestPart[]> {
  const groups = tiles.length > 0 ? groupNeighbours(tiles) : [];
  const parts: ManifestPart[] = [];
  for (let next = 0; next < groups.length; next += PARTS_AT_ONCE) {
    const batch = groups.slice(next, next + PARTS_AT_ONCE);
    parts.push(...(await Promise.all(batch.map((group) => writePart(objects, group)))));
  }
  return parts;
}

export class ManifestReader {
  private readonly objects: ObjectSource;
  private cache = new LruCache<readonly Tile[]>(CACHED_SEGMENTS);
  private inFlight = new Map<string, Promise<readonly Tile[]>>();

  constructor(objects: ObjectSource) {
    this.objects = objects;
  }

  /** A reader that shares all that this one has read or is reading, and reads the rest through `objects`. */
  through(objects: ObjectSource): ManifestReader {
    const reader = new ManifestReader(objects);
    [reader.cache, reader.inFlight] = [this.cache, this.inFlight];
    return reader;
  }

  async read({ key }: Pick<ManifestPart, "key">): Promise<readonly Tile[]> {
    const known = this.cache.get(key) ?? this.inFlight.get(key);
    if (known) return known;
    const reading = getDocument(this.objects, key, (part: { tiles: StoredTile[] }) => part.tiles.map(parseTile));
    this.inFlight.set(key, reading);
    const tiles = await reading.finally(() => this.inFlight.delete(key));
    this.cache.set(key, tiles, segmentCount(tiles));
    return tiles;
  }
}

/** What a tile takes in its chunk object. */
export function storedBytes({ positions, columns }: Tile): number {
  return columns.reduce((bytes, { length }) => bytes + length, positions?.length ?? 0);
}

function segmentCount(tiles: readonly Tile[]): number {
  return tiles.reduce((count, { columns }) => count + columns.length + 1, 0);
}

/** Halves the tiles until they fit, each time across the axis along which they take the most places. */
function groupNeighbours(tiles: readonly Tile[]): (readonly Tile[])[] {
  if (tiles.length === 1 || (tiles.length <= PART_TILES && segmentCount(tiles) <= PART_SEGMENTS)) return [tiles];
  const places = tiles[0].box.low.map((_, axis) => new Set(tiles.map(({ box }) => box.low[axis])).size);
  const axis = places.indexOf(Math.max(...places));
  const sorted = tiles.toSorted((a, b) => Number(a.box.low[axis] - b.box.low[axis]));
  const lower = new Set(sorted.slice(0, sorted.length >> 1));
  // Each half keeps the order of writing, which readers follow, so that a task reads tiles that share an object.
  return [true, false].flatMap((isLower) => groupNeighbours(tiles.filter((tile) => lower.has(tile) === isLower)));
}

async function writePart(objects: ObjectStore, tiles: readonly Tile[]): Promise<ManifestPart> {
  return {
    key: await putDocument(objects, MANIFEST_PREFIX, JSON.stringify({ tiles: tiles.map(storeTile) })),
    box: enclose(tiles.map(({ box }) => box)),
    tiles: tiles.length,
    cells: tiles.reduce((total, { cells }) => total + cells, 0),
    bytes: tiles.reduce((total, tile) => total + storedBytes(tile), 0),
  };
}

export function storeTile({ key, objectBytes, box, cells, layout, positions, columns }: Tile): StoredTile {
  const where = positions && storeSegment(positions);
  return { key, objectBytes, ...storeBox(box), cells, layout, positions: where, columns: columns.map(storeColumn) };
}

function storeSegment({ offset, length, checksum }: Segment): StoredSegment {
  return [offset, length, checksum];
}

function storeColumn({ nulls, decodedBytes, min, max, ...segment }: ColumnSegment): StoredColumn {
  if (min === undefined || max === undefined) return [...storeSegment(segment), nulls, decodedBytes];
  return [...storeSegment(segment), nulls, decodedBytes, storeValue(min), storeValue(max)];
}

export function parseTile(stored: StoredTile): Tile {
  const { key, objectBytes, cells, layout, positions, columns } = stored;
  const where = positions && { offset: positions[0], length: positions[1], checksum: positions[2] };
  return {
    key,
    objectBytes,
    box: parseBox(stored),
    cells,
    layout,
    positions: where,
    columns: columns.map(parseColumn),
  };
}

function parseColumn([offset, length, checksum, nulls, decodedBytes, min, max]: StoredColumn): ColumnSegment {
  if (min === undefined || max === undefined) return { offset, length, checksum, nulls, decodedBytes };
  return { offset, length, checksum, nulls, decodedBytes, min: parseValue(min), max: parseValue(max) };
}
