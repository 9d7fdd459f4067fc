// Moves the live tiles out of an array's objects that are mostly dead, or tiny and many, so that those become garbage.

import type { Head } from "../../catalog/records.ts";
import { historyOf } from "../../catalog/references.ts";
import { collect, mapAhead } from "../../execute/ahead.ts";
import { overlapping } from "../../plan/region.ts";
import { writeManifest } from "../../storage/manifest.ts";
import { addressOfTile, type ManifestPart, type Tile } from "../../storage/tile.ts";
import { survey, tileOrders } from "../batches.ts";
import { versionsIn } from "../entries.ts";
import type { RunContext } from "../run-context.ts";
import { evenly } from "./groups.ts";
import { memoised, type Rewrite } from "./rewrite.ts";

interface Usage {
  readonly key: string;
  readonly objectBytes: number;
  /** Of the tiles that some version has. */
  readonly offsets: Set<number>;
  liveBytes: number;
}

const TINY_BYTES = 256 * 1024;
const MANY_OBJECTS = 16;
/** What one run moves at most. */
const MOST_BYTES = 8 * 2 ** 30;
const MOST_TILES = 100_000;
const PARTS_UNDER_WAY = 4;

const isMostlyDead = ({ liveBytes, objectBytes }: Usage): boolean => 2 * liveBytes < objectBytes;

/** Writes the new objects, and tells how to put them into versions. Nothing, if no object is worth it. */
export async function repackObjects(context: RunContext, head: Head): Promise<Rewrite | undefined> {
  const manifests = new Set<string>();
  const note = (parts: readonly ManifestPart[] = []) => {
    for (const { key } of parts) manifests.add(key);
  };
  for await (const { record } of versionsIn(context, historyOf(head))) note(record.parts);
  note(head.current?.parts);

  const keys = choose(await poorObjects(context, manifests));
  if (keys.length === 0) return undefined;
  const found = new Map<string, Tile>();
  for await (const some of survey(context, "tilesIn", manifests, (some) => ({ ...some, keys }))) {
    for (const tile of some) found.set(addressOfTile(tile), tile);
  }
  const old = [...found.values()];
  const fresh = (await context.tasks.all("repack", tileOrders(old))).flat();
  const moves = new Map(old.map((tile, index) => [addressOfTile(tile), fresh[index]]));

  const replace = memoised(async ([part]) => {
    const tiles = overlapping(old, part.box).length > 0 ? await context.manifests.read(part) : [];
    const moved = tiles.map((tile) => moves.get(addressOfTile(tile)) ?? tile);
    return moved.some((tile, index) => tile !== tiles[index]) ? writeManifest(context.objects, moved) : [part];
  });
  return async (parts) => (await collect(mapAhead(parts, PARTS_UNDER_WAY, (part) => replace([part])))).flat();
}

/** Those that are mostly dead or tiny. Of any other, only the key is held. */
async function poorObjects(context: RunContext, manifests: Iterable<string>): Promise<Usage[]> {
  const poor = new Map<string, Usage>();
  const sound = new Set<string>();
  for await (const uses of survey(context, "uses", manifests, (some) => some)) {
    for (const [key, objectBytes, offset, bytes] of uses) {
      if (sound.has(key)) continue;
      const usage = poor.get(key) ?? { key, objectBytes, offsets: new Set<number>(), liveBytes: 0 };
      if (!usage.offsets.has(offset)) usage.liveBytes += bytes;
      usage.offsets.add(offset);
      poor.set(key, usage);
      if (objectBytes < TINY_BYTES || isMostlyDead(usage)) continue;
      poor.delete(key);
      sound.add(key);
    }
  }
  return [...poor.values()];
}

function choose(poor: readonly Usage[]): string[] {
  const tiny = evenly(
    poor.filter((usage) => !isMostlyDead(usage)),
    ({ liveBytes }) => liveBytes,
  );
  let bytes = 0;
  let tiles = 0;
  return [...poor.filter(isMostlyDead), ...(tiny.length >= MANY_OBJECTS ? tiny : [])].flatMap((usage) => {
    if (bytes > MOST_BYTES || tiles > MOST_TILES) return [];
    bytes += usage.liveBytes;
    tiles += usage.offsets.size;
    return usage.key;
  });
}
