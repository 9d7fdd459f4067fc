import { ImportFiles } from "../../formats/importing/files.ts";
import type { Part } from "../../formats/importing/importer.ts";
import { withImporter } from "../../formats/importing/index.ts";
import type { Block } from "../../model/block.ts";
import { crop } from "../../model/blocks/crop.ts";
import { remapBlock } from "../../model/blocks/remap.ts";
import { type Box, volume } from "../../model/box.ts";
import { cellBytesOf } from "../../plan/analysis.ts";
import { chunksAround, type ExternalNode } from "../../plan/primitives/external.ts";
import { overlapping } from "../../plan/region.ts";
import type { ObjectStore } from "../../ports.ts";
import type { Stores } from "../workspace.ts";
import type { Kernel } from "./kernel.ts";

/** Larger chunks are decoded again for each region, which is slow but fits. */
const MOST_HELD_BYTES = 256 * 2 ** 20;

export const externalKernel: Kernel<ExternalNode> = async (node, box, workspace) => {
  const [part] = overlapping(node.parts, box);
  const origin = part.box.low;
  const files = new ImportFiles(storeOf(part, workspace.stores), workspace.signal);
  async function read({ low, high }: Box): Promise<Block> {
    const [from, to] = [low, high].map((corner) => corner.map((at, axis) => at - origin[axis]));
    const block = await withImporter(part, files, (importer) =>
      importer.read(part.source, { low: from, high: to }, node.wanted, files),
    );
    return remapBlock(
      block,
      origin.map((shift, axis) => ({ from: axis, scale: 1n, shift })),
    );
  }
  const chunks = chunksAround(part, box);
  if (Math.min(part.cells, volume(chunks)) * Math.max(1, cellBytesOf(node)) > MOST_HELD_BYTES) return read(box);
  return crop(await workspace.remember(node, `${chunks.low} ${chunks.high}`, () => read(chunks)), box);
};

function storeOf({ copy }: Part, { files, objects }: Stores): ObjectStore {
  return copy === undefined ? files : { ...files, get: (_path, range, signal) => objects.get(copy, range, signal) };
}
