import { type Block, cellCount } from "../../model/block.ts";
import { assemble } from "../../model/blocks/assemble.ts";
import { crop, tightBox } from "../../model/blocks/crop.ts";
import type { Box } from "../../model/box.ts";
import type { Attribute, Chunking } from "../../model/schema.ts";
import { regionsOf } from "../../plan/analysis.ts";
import type { Share } from "../../plan/batches.ts";
import { partition } from "../../plan/partition.ts";
import { ChunkWriter, EARLY_OBJECT_BYTES } from "../../storage/chunk-writer.ts";
import { writeManifest } from "../../storage/manifest.ts";
import type { ManifestPart, Tile } from "../../storage/tile.ts";
import { oneAhead } from "../ahead.ts";
import type { Workspace } from "../workspace.ts";

export interface Tiling {
  readonly attributes: readonly Pick<Attribute, "compression">[];
  readonly tileCells: number;
}

export type Writing = Share & Tiling;

/**
 * Each box becomes a tile. The boxes were sized from estimates, so a block that turns out too large is split, and
 * if all together turn out small they become one tile: the box around them is this task's alone.
 */
export async function writeTiles(writing: Writing, workspace: Workspace): Promise<Tile[]> {
  const writer = new ChunkWriter(workspace.stores.objects, writing.attributes, EARLY_OBJECT_BYTES);
  await addTiles(writing, writer, workspace);
  return writer.finish();
}

/** Each box is a unit of many tiles, which follow `grid`. The task also lists them, in a manifest of its own. */
export async function writeUnits(writing: Writing & { grid: Chunking }, workspace: Workspace): Promise<ManifestPart[]> {
  const { plan, grid, tileCells: limit } = writing;
  const { objects } = workspace.stores;
  const writer = new ChunkWriter(objects, writing.attributes);
  const fetchUnit = async (unit: Box): Promise<Box[]> => {
    const boxes = Array.from(partition(regionsOf(plan, unit), { grid, limit }), ({ box }) => box);
    // Any cell of a bucket brings all of it, and the workspace keeps that.
    if (plan.kind === "gather" && boxes.length > 0) await workspace.read(plan, boxes[0]);
    return boxes;
  };
  for await (const boxes of oneAhead(writing.boxes, fetchUnit))
    await addTiles({ ...writing, boxes }, writer, workspace);
  return writeManifest(objects, await writer.finish());
}

async function addTiles({ plan, boxes, tileCells }: Writing, writer: ChunkWriter, workspace: Workspace): Promise<void> {
  const blocks = workspace.lendWhole({ plan, boxes });
  const waiting: Block[] = [];
  let cells = 0;
  for await (const block of blocks) {
    waiting.push(block);
    cells += cellCount(block);
    if (cells <= tileCells) continue;
    for (const tile of waiting.splice(0).flatMap((large) => splitBlock(large, tileCells))) await writer.add(tile);
    blocks.release();
  }
  if (waiting.length > 0) await writer.add(assemble(waiting));
  blocks.release();
}

function splitBlock(block: Block, tileCells: number): Block[] {
  const cells = cellCount(block);
  if (cells <= 2 * tileCells) return cells === 0 ? [] : [block];
  const parts = [...partition([{ box: tightBox(block), cells }], { limit: tileCells })];
  return parts.flatMap(({ box }) => splitBlock(crop(block, box), tileCells));
}
