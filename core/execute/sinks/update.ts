// Changes to part of a version. Only the tiles that gain or lose a cell are written again.

import { call } from "../../expression/build.ts";
import { allAttributes, constant, type Expression } from "../../expression/expression.ts";
import type { Box } from "../../model/box.ts";
import type { Schema } from "../../model/schema.ts";
import { catalogPosition } from "../../model/sky/catalog.ts";
import { boxOfCell, cellsHeldBy } from "../../model/sky/cells.ts";
import { prune, regionsOf } from "../../plan/analysis.ts";
import { boxAround } from "../../plan/batches.ts";
import type { Plan } from "../../plan/plan.ts";
import { map } from "../../plan/primitives/map.ts";
import { stored, tilesOf } from "../../plan/primitives/stored.ts";
import { overlay } from "../../plan/primitives/zip.ts";
import { overlapping, type Region } from "../../plan/region.ts";
import { writeManifest } from "../../storage/manifest.ts";
import type { ManifestPart, Tile } from "../../storage/tile.ts";
import type { Scheduler } from "../scheduler.ts";
import { readParts } from "../stages/stored.ts";
import { writeAsTiles } from "./store.ts";

/** Parts this small are rewritten along with the changed ones, so that many inserts do not leave many parts. */
const SMALL_PART_TILES = 256;

/** The contents `old` with the cells of `plan` on top. */
export async function insertCells(
  plan: Plan,
  schema: Schema,
  old: readonly ManifestPart[],
  scheduler: Scheduler,
): Promise<readonly ManifestPart[]> {
  const fresh = await scheduler.resolve(plan);
  const { touched, strays } = await findTouched(fresh, schema, old, scheduler);
  const merged = overlay([fresh, tilesOf(stored(schema, old), touched, false)]);
  return replaceTiles({ old, touched, strays, plan: merged }, schema, scheduler);
}

/** The contents `old` without the cells for which `condition` is true. */
export async function deleteCells(
  condition: Expression,
  schema: Schema,
  old: readonly ManifestPart[],
  scheduler: Scheduler,
): Promise<readonly ManifestPart[]> {
  const contents = stored(schema, old);
  const { touched } = await findTouched(
    await scheduler.resolve(map(contents, [], [condition])),
    schema,
    old,
    scheduler,
  );
  const survives = call("iif", [condition, constant("bool", 0), constant("bool", 1)]);
  const survivors = map(tilesOf(contents, touched, false), allAttributes(schema.attributes), [survives]);
  return replaceTiles({ old, touched, strays: [], plan: survivors }, schema, scheduler);
}

/** Where some cells lie: in which tiles of a version, and in which regions outside all of its tiles. */
interface Footprint {
  readonly touched: readonly Tile[];
  readonly strays: readonly Region[];
}

interface Replacement extends Footprint {
  readonly old: readonly ManifestPart[];
  /** All that the footprint is to hold. */
  readonly plan: Plan;
}

async function replaceTiles(
  { old, touched, strays, plan }: Replacement,
  schema: Schema,
  scheduler: Scheduler,
): Promise<readonly ManifestPart[]> {
  const regions = [...touched, ...strays];
  if (regions.length === 0) return old;
  const replaced = new Set(touched.map(identityOf));
  const stays = (tile: Tile): boolean => !replaced.has(identityOf(tile));
  const plots = await plotsNear(regions, schema, old, scheduler);
  const obstacles = plots.filter(({ tiles }) => tiles.every(stays)).map(({ box }) => box);
  const written = await writeAsTiles(plan, schema, { regions, obstacles }, scheduler);

  const changes = (part: ManifestPart): boolean =>
    part.tiles < SMALL_PART_TILES || overlapping(touched, part.box).length > 0;
  const relisted = (await readParts(old.filter(changes), scheduler)).flat().filter(stays);
  const parts = await writeManifest(scheduler.resources.objects, [...relisted, ...written]);
  return [...old.filter((part) => !changes(part)), ...parts];
}

/** Tiles, and the box whose cells belong in them: a tile's own, or in a sky catalog its whole HEALPix cell. */
interface Plot {
  readonly box: Box;
  readonly tiles: readonly Tile[];
}

async function plotsNear(
  regions: readonly Region[],
  schema: Schema,
  parts: readonly ManifestPart[],
  scheduler: Scheduler,
): Promise<Plot[]> {
  if (regions.length === 0) return [];
  if (catalogPosition(schema)) {
    const cells = cellsHeldBy((await readParts(parts, scheduler)).flat());
    return cells.map(({ cell, items }) => ({ box: boxOfCell(cell), tiles: items }));
  }
  const box = boxAround(regions);
  const tiles = overlapping((await readParts(overlapping(parts, box), scheduler)).flat(), box);
  return tiles.map((tile) => ({ box: tile.box, tiles: [tile] }));
}

/** Tiles are disjoint, so a corner tells them apart. */
const identityOf = ({ box }: Tile): string => box.low.join();

async function findTouched(
  resolved: Plan,
  schema: Schema,
  parts: readonly ManifestPart[],
  scheduler: Scheduler,
): Promise<Footprint> {
  const regions = regionsOf(resolved);
  const plots = await plotsNear(regions, schema, parts, scheduler);
  if (plots.length === 0) return { touched: [], strays: regions };
  const batches = [...scheduler.batches(resolved)];
  const near = batches.map((batch) => overlapping(plots, boxAround(batch)));
  const orders = scheduler.orders(prune(resolved, []), batches, (_, index) => ({
    targets: near[index].map(({ box }) => box),
  }));
  const replies = await scheduler.tasks.all("touch", orders);
  const touched = new Set(replies.flatMap(({ targets }, index) => targets.map((target) => near[index][target])));
  return { touched: [...touched].flatMap(({ tiles }) => tiles), strays: replies.flatMap(({ strays }) => strays) };
}
