import type { Box } from "../model/box.ts";
import type { Value } from "../model/types.ts";

/** Encoded bytes within a chunk object. They say themselves how they are encoded. */
export interface Segment {
  readonly offset: number;
  readonly length: number;
  readonly checksum: number;
}

export interface ColumnSegment extends Segment {
  /** How many filled cells are null. */
  readonly nulls: number;
  /** Bounds on the filled, non-null values. Absent if there are none, if one is NaN, or for long strings. */
  readonly min?: Value;
  readonly max?: Value;
  /** The size in memory once decoded. */
  readonly decodedBytes: number;
}

/** One block of a version, as its manifest lists it. The boxes of a version's tiles are disjoint. */
export interface Tile {
  /** The chunk object that holds it. */
  readonly key: string;
  /** The size of that object, from which the manifests alone tell how much of it is still in use. */
  readonly objectBytes: number;
  readonly box: Box;
  /** How many cells are filled: at least one. */
  readonly cells: number;
  readonly layout: "dense" | "sparse";
  /** The presence bitmap or the coordinates. Absent for a dense tile that is full. */
  readonly positions?: Segment;
  /** One per attribute. An attribute added after the tile was written has none, and reads as its default. */
  readonly columns: readonly ColumnSegment[];
}

/** An entry of a version's distribution map: one manifest object, which lists neighbouring tiles. */
export interface ManifestPart {
  readonly key: string;
  /** Around its tiles; it may overlap the boxes of other parts. */
  readonly box: Box;
  readonly tiles: number;
  readonly cells: number;
  /** Of its tiles, as stored. */
  readonly bytes: number;
}

export function segmentsOf({ positions, columns }: Tile): readonly Segment[] {
  return positions ? [positions, ...columns] : columns;
}

export const addressOfSegment = ({ key }: Tile, { offset }: Segment): string => `${key}@${offset}`;

/** Tells stored tiles apart, whichever versions they belong to. */
export function addressOfTile(tile: Tile): string {
  return addressOfSegment(tile, tile.positions ?? tile.columns[0]);
}

/** The tile with its segments in other places. `place` is called in the order of `segmentsOf`. */
export function withOffsets(tile: Tile, place: (segment: Segment) => number): Tile {
  const positions = tile.positions && { ...tile.positions, offset: place(tile.positions) };
  return { ...tile, positions, columns: tile.columns.map((column) => ({ ...column, offset: place(column) })) };
}
