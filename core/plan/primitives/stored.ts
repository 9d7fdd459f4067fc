import type { Expression } from "../../expression/expression.ts";
import { type Box, product, shapeOf } from "../../model/box.ts";
import { type Attribute, defaultOf, type Schema } from "../../model/schema.ts";
import type { Area } from "../../model/sky/areas.ts";
import { catalogPosition } from "../../model/sky/catalog.ts";
import { cellsRead } from "../../storage/slab.ts";
import type { ManifestPart, Tile } from "../../storage/tile.ts";
import type { WantedColumn } from "../../storage/tile-reader.ts";
import type { Grid } from "../cut.ts";
import { storageGridOf } from "../distribution.ts";
import { type Node, type Primitive, pick } from "../primitive.ts";
import { clipRegions, overlapping, type Region, totalCells } from "../region.ts";

/** A version whose manifest is still unread. */
export interface StoredNode extends Node<"stored"> {
  readonly parts: readonly ManifestPart[];
  readonly replicated: boolean;
  readonly wanted: readonly WantedColumn[];
  readonly grid: Grid;
  /** With it, tasks can be cut from the node as it is, and each reads the manifest for itself. */
  readonly outline?: Outline;
  /** Of a sky catalog: the stored attributes that place its rows, and areas outside any of which no row is wanted. */
  readonly sky?: { readonly position: readonly number[]; readonly areas: readonly Area[] };
}

export interface Outline {
  /** Disjoint, and cut along chunks. */
  readonly regions: readonly Region[];
  /** A tile that stands for all. */
  readonly typical: Tile;
  /** Filters by which tiles can be skipped, each with the columns that it was written for. */
  readonly skips: readonly { readonly filters: readonly Expression[]; readonly wanted: readonly WantedColumn[] }[];
}

export interface TilesNode extends Node<"tiles"> {
  readonly tiles: readonly Tile[];
  readonly wanted: readonly WantedColumn[];
  /** False for a scan too large for the cache, which would only flush it. */
  readonly keep: boolean;
}

export function stored(schema: Schema, parts: readonly ManifestPart[]): StoredNode {
  const { attributes, dimensions, distribution } = schema;
  const wanted = attributes.map(wantedColumn);
  const columns = attributes.map(({ type, nullable }) => ({ type, nullable }));
  const [replicated, grid] = [distribution === "replicated", storageGridOf(schema)];
  const position = catalogPosition(schema);
  const sky = position && { position, areas: [] };
  return { kind: "stored", rank: dimensions.length, columns, inputs: [], parts, replicated, wanted, grid, sky };
}

function wantedColumn(attribute: Attribute, index: number): WantedColumn {
  return { index, type: attribute.type, fallback: defaultOf(attribute) };
}

export function tilesOf({ rank, columns, wanted }: StoredNode, tiles: readonly Tile[], keep: boolean): TilesNode {
  return { kind: "tiles", rank, columns, inputs: [], tiles, wanted, keep };
}

export function decodedBytes(tiles: readonly Tile[], wanted: readonly WantedColumn[]): number {
  let bytes = 0;
  for (const tile of tiles) {
    if (tile.layout === "sparse") bytes += 8 * tile.cells * tile.box.low.length;
    for (const { index } of wanted) bytes += tile.columns[index]?.decodedBytes ?? 0;
  }
  return bytes;
}

function pruneWanted<N extends StoredNode | TilesNode>(node: N, wanted: readonly number[]): N {
  return { ...node, columns: pick(node.columns, wanted), wanted: pick(node.wanted, wanted) };
}

/** Where `box` is thinner than a tile, the rest of the tile is decoded too. */
function cellsDecoded({ regions, typical }: Outline, box: Box): number {
  const [tile, asked] = [shapeOf(typical.box), shapeOf(box)];
  const waste = product(tile.map((side, axis) => Math.max(1, side / asked[axis])));
  return waste * totalCells(clipRegions(overlapping(regions, box), box));
}

export const STORED: Primitive<StoredNode> = {
  needs: () => [],
  regions: ({ parts, outline }, within) => (outline ? overlapping(outline.regions, within) : parts),
  cost: ({ outline }, box) => (outline ? cellsDecoded(outline, box) : 0),
  cellBytes: ({ outline, wanted }) => (outline ? decodedBytes([outline.typical], wanted) / outline.typical.cells : 0),
  restrict: ({ parts, outline, ...node }, box) => ({
    ...node,
    parts: overlapping(parts, box),
    outline: outline && { ...outline, regions: overlapping(outline.regions, box) },
  }),
  prune: pruneWanted,
};

export const TILES: Primitive<TilesNode> = {
  needs: () => [],
  regions: ({ tiles }, within) => overlapping(tiles, within),
  cost: ({ tiles }, box) => overlapping(tiles, box).reduce((cells, tile) => cells + cellsRead(tile, box), 0),
  cellBytes: ({ tiles, wanted }) => decodedBytes(tiles, wanted) / Math.max(1, totalCells(tiles)),
  restrict: (node, box) => ({ ...node, tiles: overlapping(node.tiles, box) }),
  prune: pruneWanted,
};
