// Jobs that work on stored tiles as such, outside any plan.

import { assemble } from "../../model/blocks/assemble.ts";
import type { Attribute } from "../../model/schema.ts";
import { CHUNK_PREFIX, ChunkWriter } from "../../storage/chunk-writer.ts";
import { damageIn, randomId } from "../../storage/stored-object.ts";
import type { Tile } from "../../storage/tile.ts";
import type { WantedColumn } from "../../storage/tile-reader.ts";
import { collect, mapAhead } from "../ahead.ts";
import { groupByObject, OBJECTS_UNDER_WAY, readSealed, repack } from "../sealed-tiles.ts";
import type { Workspace } from "../workspace.ts";

interface Tiles {
  readonly tiles: readonly Tile[];
}

export interface Merging {
  readonly groups: readonly (readonly Tile[])[];
  readonly wanted: readonly WantedColumn[];
  readonly attributes: readonly Pick<Attribute, "compression">[];
}

/** Makes one tile of each group. */
export async function mergeTiles({ groups, wanted, attributes }: Merging, workspace: Workspace): Promise<Tile[]> {
  const { stores, signal } = workspace;
  const writer = new ChunkWriter(stores.objects, attributes);
  const read = (tile: Tile) => stores.tiles.read(tile, wanted, { keep: false, signal });
  for (const group of groups) await writer.add(assemble(await collect(mapAhead(group, OBJECTS_UNDER_WAY, read))));
  return writer.finish();
}

/** Copies the tiles into one new object. */
export async function repackTiles({ tiles }: Tiles, { stores, signal }: Workspace): Promise<Tile[]> {
  const key = CHUNK_PREFIX + randomId();
  const packed = await repack(stores.objects, tiles, key, signal);
  await stores.objects.put(key, packed.bytes);
  return packed.tiles;
}

/** Reads every segment from the store, whatever the cache holds, and tells what is wrong with each object. */
export async function verifyTiles(
  { tiles }: Tiles,
  { stores, signal }: Workspace,
): Promise<{ key: string; message: string }[]> {
  const verify = async (group: Tile[]) => {
    const message = await damageIn(() => readSealed(stores.objects, group, signal));
    return message === undefined ? [] : [{ key: group[0].key, message }];
  };
  return (await collect(mapAhead(groupByObject(tiles), OBJECTS_UNDER_WAY, verify))).flat();
}
