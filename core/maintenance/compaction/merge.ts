// Merges the small tiles of an array's latest version, and then the results, round after round. An older version takes
// each merged tile of which it has all the members, so it too is left with a few tiles of each size.

import type { Head } from "../../catalog/records.ts";
import { collect, mapAhead } from "../../execute/ahead.ts";
import { catalogPosition } from "../../model/sky/catalog.ts";
import { boxAround } from "../../plan/batches.ts";
import { decodedBytes, stored } from "../../plan/primitives/stored.ts";
import { overlapping, totalCells } from "../../plan/region.ts";
import { REGION_BYTES } from "../../plan/sizes.ts";
import { writeManifest } from "../../storage/manifest.ts";
import { addressOfTile, type ManifestPart, type Tile } from "../../storage/tile.ts";
import { inBatches } from "../batches.ts";
import type { RunContext } from "../run-context.ts";
import { groupsOf } from "./groups.ts";
import { memoised, type Rewrite } from "./rewrite.ts";

interface Merge {
  readonly members: readonly Tile[];
  readonly tile: Tile;
}

/** By the address of each member. */
type Round = ReadonlyMap<string, Merge>;

/** One run reads no more of a version than this; the most crowded parts come first. */
const MOST_PARTS = 64;
const PARTS_UNDER_WAY = 8;
const GROUPS_PER_TASK = 64;

/** Writes the merged tiles, and tells how to put them into versions. Nothing, if there is nothing to merge. */
export async function mergeSmallTiles(context: RunContext, { schema, current }: Head): Promise<Rewrite | undefined> {
  // Its tiles are small on purpose, and each must stay within a cell.
  if (catalogPosition(schema)) return undefined;
  const byCrowding = (current?.parts ?? []).toSorted((a, b) => a.cells / a.tiles - b.cells / b.tiles);
  const unread = byCrowding.slice(MOST_PARTS).map(({ box }) => box);
  const { wanted } = stored(schema, []);
  const attributes = schema.attributes.map(({ compression }) => ({ compression }));
  const fullness = (tiles: readonly Tile[]): number =>
    Math.max(totalCells(tiles) / context.settings.regionCells, decodedBytes(tiles, wanted) / REGION_BYTES);

  let tiles = (await readParts(context, byCrowding.slice(0, MOST_PARTS))).flat();
  const known = new Set(tiles.map(addressOfTile));
  const rounds: Round[] = [];
  for (;;) {
    const groups = groupsOf(tiles, unread, (tile) => fullness([tile]));
    if (groups.length === 0) return rounds.length === 0 ? undefined : rewriteWith(context, rounds, known);
    const batches = inBatches(groups, 1, (group) => Math.max(fullness(group), 1 / GROUPS_PER_TASK));
    const orders = Array.from(batches, (some) => ({
      input: { groups: some, wanted, attributes },
      work: totalCells(some.flat()),
    }));
    const merged = (await context.tasks.all("merge", orders)).flat();
    const merges = groups.map((members, index) => ({ members, tile: merged[index] }));
    const round = new Map(merges.flatMap((merge) => merge.members.map((member) => [addressOfTile(member), merge])));
    rounds.push(round);
    tiles = applyRound(tiles, round, []);
  }
}

/** `known` are the tiles that the merges were planned around. */
function rewriteWith(context: RunContext, rounds: readonly Round[], known: ReadonlySet<string>): Rewrite {
  const merged = rounds.flatMap((round) => [...new Set(round.values())].map(({ tile }) => tile));
  const extent = boxAround(merged);
  const replace = memoised(async (near: readonly ManifestPart[]): Promise<readonly ManifestPart[]> => {
    const listed = await readParts(context, near);
    const strangers = listed.flat().filter((tile) => !known.has(addressOfTile(tile)));
    const tiles = new Set(rounds.reduce((left, round) => applyRound(left, round, strangers), listed.flat()));
    const intact = near.filter((_, index) => listed[index].every((tile) => tiles.has(tile)));
    for (const part of intact) for (const tile of listed[near.indexOf(part)]) tiles.delete(tile);
    return [...intact, ...(await writeManifest(context.objects, [...tiles]))];
  });
  return async (parts) => {
    const near = new Set(overlapping(parts, extent).filter(({ box }) => overlapping(merged, box).length > 0));
    return [...parts.filter((part) => !near.has(part)), ...(await replace([...near]))];
  };
}

/** A merge applies where all of its members are, unless a tile that it knew nothing of lies in its box. */
function applyRound(tiles: readonly Tile[], round: Round, strangers: readonly Tile[]): Tile[] {
  const merges = tiles.map((tile) => round.get(addressOfTile(tile)));
  const counts = new Map<Merge, number>();
  for (const merge of merges) if (merge) counts.set(merge, (counts.get(merge) ?? 0) + 1);
  for (const [merge, count] of counts) {
    if (count < merge.members.length || overlapping(strangers, merge.tile.box).length > 0) counts.delete(merge);
  }
  const others = tiles.filter((_, index) => !merges[index] || !counts.has(merges[index]));
  return [...others, ...Array.from(counts.keys(), ({ tile }) => tile)];
}

function readParts({ manifests }: RunContext, parts: readonly ManifestPart[]): Promise<(readonly Tile[])[]> {
  return collect(mapAhead(parts, PARTS_UNDER_WAY, (part) => manifests.read(part)));
}
