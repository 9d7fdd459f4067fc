import { type Box, overlaps, volume } from "../../model/box.ts";
import { taskBlocksOf } from "../../plan/batches.ts";
import { partition } from "../../plan/partition.ts";
import { decodedBytes, type StoredNode, tilesOf } from "../../plan/primitives/stored.ts";
import { clipRegions, totalCells } from "../../plan/region.ts";
import { touching } from "../../plan/sky.ts";
import { cellsRead } from "../../storage/slab.ts";
import type { ManifestPart, Tile } from "../../storage/tile.ts";
import { collect, mapAhead } from "../ahead.ts";
import type { Scheduler } from "../scheduler.ts";
import type { Stage } from "./stage.ts";

const PARTS_UNDER_WAY = 16;

/** The tiles of each part. */
export function readParts(parts: readonly ManifestPart[], { resources }: Scheduler): Promise<(readonly Tile[])[]> {
  return collect(mapAhead(parts, PARTS_UNDER_WAY, (part) => resources.manifests.read(part)));
}

/** Tasks are made of several regions each, so that they come out about equal. */
const REGIONS_PER_LONG_TASK = 4;
/** A version has an outline once its tasks take this many blocks, so that no region is as small as a tile. */
const LEAST_TASK_BLOCKS = 16;

/**
 * For a consumer that streams long batches: `node` with an outline, if it has too many tiles to list. The parts of a
 * sparse version tell too little about where its cells are, so it has none.
 */
export async function outlined(node: StoredNode, within: Box, scheduler: Scheduler): Promise<StoredNode | undefined> {
  const { regionCells, stageTasks } = scheduler.resources.settings;
  const parts = node.parts.filter(({ box }) => overlaps(box, within));
  const wanted = clipRegions(parts, within).map(({ box, cells }) => ({ box, cells }));
  const taskBlocks = taskBlocksOf(totalCells(wanted) / regionCells, stageTasks);
  if (taskBlocks < LEAST_TASK_BLOCKS || parts.some(({ box, cells }) => 2 * cells < volume(box))) return undefined;
  const tiles = await scheduler.resources.manifests.read(parts.reduce((a, b) => (b.cells > a.cells ? b : a)));
  const typical = tiles.toSorted((a, b) => a.cells - b.cells)[tiles.length >> 1];
  const limit = (taskBlocks * regionCells) / REGIONS_PER_LONG_TASK;
  const regions = Array.from(partition(wanted, { grid: node.grid, limit }), ({ box, cells }) => ({ box, cells }));
  return { ...node, parts, outline: { regions, typical, skips: [] } };
}

export const storedStage: Stage<StoredNode> = async (node, within, scheduler) => {
  const isWanted = ({ box }: { box: Box }): boolean => overlaps(box, within);
  const searched = touching(node.sky?.areas ?? []);
  const tiles = searched((await readParts(searched(node.parts.filter(isWanted)), scheduler)).flat().filter(isWanted));
  const { settings, workers } = scheduler.resources;
  const bytesRead = (tile: Tile): number => (decodedBytes([tile], node.wanted) * cellsRead(tile, within)) / tile.cells;
  const bytes = tiles.reduce((total, tile) => total + bytesRead(tile), 0);
  return tilesOf(node, tiles, bytes <= settings.cacheBytes * workers.concurrency);
};
