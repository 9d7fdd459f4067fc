// Tiles from another database. Each is decoded, examined and encoded afresh, so nothing stored rests on their word.

import { type Block, cellCount, DENSE_SHARE, type SparseBlock } from "../../model/block.ts";
import { tightBox } from "../../model/blocks/crop.ts";
import { formatPoint, sameBox, volume } from "../../model/box.ts";
import { type Column, int64Column, isTextColumn } from "../../model/column.ts";
import { concatBytes } from "../../model/columns/moves.ts";
import { fail } from "../../model/errors.ts";
import type { Attribute } from "../../model/schema.ts";
import { rowMajorOrder, runStarts } from "../../model/sorting/ordering.ts";
import { MAX_MISSING_CODE } from "../../model/types.ts";
import { MAX_REGION_CELLS } from "../../plan/sizes.ts";
import { ChunkWriter } from "../../storage/chunk-writer.ts";
import { getStored, type ObjectSource } from "../../storage/stored-object.ts";
import type { Tile } from "../../storage/tile.ts";
import { TileReader, type WantedColumn } from "../../storage/tile-reader.ts";
import type { Workspace } from "../workspace.ts";

export interface Delivery {
  /** The keys of the objects that, end to end, hold the tiles. */
  readonly pieces: readonly string[];
  readonly tiles: readonly Tile[];
  readonly wanted: readonly WantedColumn[];
  readonly attributes: readonly Attribute[];
}

/** Several times what any writer makes. */
const MOST_CELLS = 8 * MAX_REGION_CELLS;

/** The tiles as they are now stored, in the same order. */
export async function receiveTiles(delivery: Delivery, { stores, signal }: Workspace): Promise<Tile[]> {
  const { pieces, tiles, wanted, attributes } = delivery;
  const bytes = concatBytes(await Promise.all(pieces.map((key) => getStored(stores.objects, key, undefined, signal))));
  const upload: ObjectSource = {
    get: async (_key, range) => bytes.slice(range?.offset, range && range.offset + range.length),
  };
  const reader = new TileReader(upload, 0);
  const writer = new ChunkWriter(stores.objects, attributes);
  for (const tile of tiles) {
    const refuse = (problem: string) => fail("damaged", `The tile at ${formatPoint(tile.box.low)} ${problem}`);
    if (!isPlausible(tile, attributes.length)) refuse("has an impossible size");
    const block = await reader.read(tile, wanted.slice(0, tile.columns.length), { keep: false, signal });
    if (!liesAsListed(block, tile)) refuse("does not have the cells that are listed for it");
    const unfit = block.columns.findIndex((column, index) => !fits(column, attributes[index]));
    if (unfit >= 0) refuse(`has values that do not fit the attribute '${attributes[unfit].name}'`);
    await writer.add(block);
  }
  return writer.finish();
}

function isPlausible({ cells, layout, box, columns, positions }: Tile, attributes: number): boolean {
  const hasRoom =
    layout === "dense" ? DENSE_SHARE * volume(box) <= cells : layout === "sparse" && positions !== undefined;
  return hasRoom && cells >= 1 && cells <= MOST_CELLS && columns.length >= 1 && columns.length <= attributes;
}

function liesAsListed(block: Block, { cells, box }: Tile): boolean {
  const isWellFormed = block.kind === "sparse" ? risesStrictly(block) : isAtMost(block.present, 1);
  return isWellFormed && cellCount(block) === cells && sameBox(tightBox(block), box);
}

function risesStrictly({ coordinates, length }: SparseBlock): boolean {
  return !rowMajorOrder(coordinates) && runStarts(coordinates.map(int64Column), length).length > length;
}

function fits(column: Column, { nullable }: Attribute): boolean {
  if (!isAtMost(column.missing, nullable ? MAX_MISSING_CODE + 1 : 0)) return false;
  if (!isTextColumn(column)) return column.type !== "bool" || isAtMost(column.values, 1);
  const { offsets } = column;
  for (let i = 1; i < offsets.length; i++) if (offsets[i] < offsets[i - 1]) return false;
  return true;
}

function isAtMost(values: ArrayLike<number | bigint> | undefined, most: number): boolean {
  for (let i = 0; values && i < values.length; i++) if (values[i] > most) return false;
  return true;
}
