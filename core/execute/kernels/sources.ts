import type { Block } from "../../model/block.ts";
import { assemble } from "../../model/blocks/assemble.ts";
import { crop } from "../../model/blocks/crop.ts";
import { type Box, MAX_COORDINATE, MIN_COORDINATE, volume } from "../../model/box.ts";
import type { LiteralNode } from "../../plan/primitives/literal.ts";
import type { RangeNode } from "../../plan/primitives/range.ts";
import type { TilesNode } from "../../plan/primitives/stored.ts";
import { overlapping } from "../../plan/region.ts";
import { lengthOfTile, pagesFor, type Slab, slabsOf } from "../../storage/slab.ts";
import { addressOfTile } from "../../storage/tile.ts";
import { collect } from "../ahead.ts";
import type { Workspace } from "../workspace.ts";
import type { Kernel } from "./kernel.ts";
import { stacked } from "./stacking.ts";

export const rangeKernel: Kernel<RangeNode> = async (_node, box) => ({
  kind: "dense",
  box,
  length: volume(box),
  columns: [],
});

export const literalKernel: Kernel<LiteralNode> = async ({ block }, box) => crop(block, box);

export const tilesKernel: Kernel<TilesNode> = async (node, box, workspace) => {
  const [tile] = overlapping(node.tiles, box);
  const cellsOf = async (slab: Slab): Promise<Block> => {
    const span = pagesFor(slab, lengthOfTile(tile));
    const read = ({ stores, signal, context: { borrow } }: Workspace) =>
      stores.tiles.readPages(tile, node.wanted, span, { keep: node.keep, signal, borrow });
    const pages =
      workspace.stores.tiles.cachedPages(tile, node.wanted, span) ??
      (await workspace.remember(node, `${addressOfTile(tile)} ${span.start} ${span.end}`, read));
    return crop(pages(slab), tile.layout === "sparse" ? sidesThatCut(box, tile.box) : box, workspace.context.borrow);
  };
  const slabs = slabsOf(tile, box);
  if (slabs.length === 1) return cellsOf(slabs[0]);
  return assemble(await collect(stacked(await Promise.all(slabs.map(cellsOf)))));
};

/** `box` without bounds on the axes where it holds all of `cells`, so that no coordinate is compared there. */
function sidesThatCut({ low, high }: Box, cells: Box): Box {
  return {
    low: low.map((bound, axis) => (bound <= cells.low[axis] ? MIN_COORDINATE : bound)),
    high: high.map((bound, axis) => (bound >= cells.high[axis] ? MAX_COORDINATE : bound)),
  };
}
