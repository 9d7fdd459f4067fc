import type { Schema } from "../../model/schema.ts";
import { catalogPosition } from "../../model/sky/catalog.ts";
import { storageGridOf } from "../../plan/distribution.ts";
import type { Plan } from "../../plan/plan.ts";
import { REGIONS_PER_TASK } from "../../plan/sizes.ts";
import { writeManifest } from "../../storage/manifest.ts";
import type { ManifestPart, Tile } from "../../storage/tile.ts";
import { arrange, type Shape } from "../exchange/rearrange.ts";
import type { Scheduler } from "../scheduler.ts";
import { isStoredAsParsed, storeRecords } from "./store-records.ts";
import { writeSkyTiles } from "./store-sky.ts";
import { storeWide } from "./store-wide.ts";

/** Writes the cells of `plan` as the contents of a new version. Nothing refers to them until the catalog commits. */
export async function storeCells(plan: Plan, schema: Schema, scheduler: Scheduler): Promise<ManifestPart[]> {
  const { objects } = scheduler.resources;
  if (isStoredAsParsed(plan, scheduler))
    return writeManifest(objects, await storeRecords(plan, compressionsOf(schema), scheduler));
  const resolved = await scheduler.resolve(plan, true);
  const isWide = scheduler.taskBlocks(resolved) > REGIONS_PER_TASK && !catalogPosition(schema);
  if (isWide) return storeWide(resolved, schema, scheduler);
  const tiles = await writeAsTiles(resolved, schema, {}, scheduler);
  return writeManifest(objects, tiles);
}

const compressionsOf = ({ attributes }: Schema) => attributes.map(({ compression }) => ({ compression }));

/** Tiles follow the schema's chunks: groups of small ones, or parts of a huge one. Those of a sky catalog are its cells. */
export async function writeAsTiles(
  resolved: Plan,
  schema: Schema,
  shape: Shape,
  scheduler: Scheduler,
): Promise<Tile[]> {
  const position = catalogPosition(schema);
  if (position) return writeSkyTiles(resolved, { ...schema, position, obstacles: shape.obstacles }, scheduler);
  const { plan, batches } = await arrange(
    resolved,
    { ...shape, grid: storageGridOf(schema), allowsBands: true },
    scheduler,
  );
  const attributes = compressionsOf(schema);
  const tileCells = scheduler.blockCells(resolved);
  const orders = scheduler.orders(plan, batches, () => ({ attributes, tileCells }));
  return (await scheduler.tasks.all("write", orders)).flat();
}
