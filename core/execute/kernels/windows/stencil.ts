import { type AggregateCall, aggregateResult, isFold } from "../../../aggregates/index.ts";
import type { KernelContext } from "../../../expression/kernel.ts";
import { type Block, boxOf, type DenseBlock, emptyBlock, hasCells, toSparse } from "../../../model/block.ts";
import { assemble, assemblePlaces, fillsEnough, toDense } from "../../../model/blocks/assemble.ts";
import { crop } from "../../../model/blocks/crop.ts";
import { paste } from "../../../model/blocks/dense-paste.ts";
import { type Box, enclose, intersect, volume } from "../../../model/box.ts";
import type { Column } from "../../../model/column.ts";
import { STENCIL, type StencilNode } from "../../../plan/primitives/stencil.ts";
import { collect } from "../../ahead.ts";
import { measureOf } from "../../lanes/monoids.ts";
import { type Scene, slideInLanes } from "../../lanes/window.ts";
import type { Kernel } from "../kernel.ts";
import { slideMedians } from "./medians.ts";
import { slideNeighbours } from "./neighbours.ts";
import { slideSeparably } from "./separable.ts";
import { type Reach, slidesOf, widened } from "./shape.ts";

/** The input stays in the blocks that it comes in: joining them would cost as much as the windows. */
export const stencilKernel: Kernel<StencilNode> = async (node, box, workspace) => {
  const boxes = STENCIL.needs(node, box).flatMap((halo) => halo ?? []);
  const blocks = await collect(workspace.stream({ plan: node.inputs[0], boxes }));
  return slideWindow(blocks, box, node.reach, node.aggregates, workspace.context);
};

/**
 * For each filled cell inside `region`, the aggregates over the filled cells within `reach` of it, taken in row-major
 * order. `blocks` hold the region and its halo, and their boxes are disjoint.
 */
export function slideWindow(
  blocks: readonly Block[],
  region: Box,
  reach: readonly Reach[],
  aggregates: readonly AggregateCall[],
  context: KernelContext,
): Block {
  const places = blocks.map((block) => crop({ ...block, columns: [] }, region)).filter(hasCells);
  if (places.length === 0) return emptyBlock(reach.length, aggregates.map(aggregateResult));
  const centres = assemblePlaces(places);
  const columns = new Map<AggregateCall, Column | undefined>();
  const computeRest = (
    slide: (calls: readonly AggregateCall[]) => readonly Column[],
    can = (_: AggregateCall) => true,
  ) => {
    const calls = aggregates.filter((call) => !columns.get(call) && can(call));
    if (calls.length > 0) for (const [index, column] of slide(calls).entries()) columns.set(calls[index], column);
  };

  const scene = centres.kind === "dense" ? denseScene(blocks, centres.box, reach) : undefined;
  if (scene) {
    for (const call of context.compiler === "auto" ? aggregates : []) {
      const measure = measureOf(call);
      columns.set(call, measure ? slideInLanes(scene, measure, context) : slideMedians(scene, call, context));
    }
    const slides = slidesOf(scene.source, scene.centres, reach);
    // A state that grows with its window gains nothing from partial windows, and all of them at once would fill memory.
    computeRest((folds) => slideSeparably(paste(scene.blocks, scene.source), slides, folds, context), isFold);
  }
  computeRest((calls) => {
    const [source, cells] = [assemble(blocks.map((block) => crop(block, widened(region, reach)))), toSparse(centres)];
    const columns = slideNeighbours(toSparse(source), cells, reach, calls, context);
    return centres.kind === "dense" ? toDense({ ...cells, columns }, centres.box).columns : columns;
  });
  return { ...centres, columns: aggregates.flatMap((call) => columns.get(call) ?? []) };
}

/** The blocks in reach of `centres`, if they fill enough of their box. Dense ones are neither cut nor copied. */
function denseScene(blocks: readonly Block[], centres: Box, reach: readonly Reach[]): Scene | undefined {
  const halo = widened(centres, reach);
  const parts = blocks.flatMap((whole) => {
    const block = whole.kind === "sparse" ? crop(whole, halo) : whole;
    const box = block.length > 0 && intersect(boxOf(block), halo);
    return box ? [{ block, box, cells: Math.min(block.length, volume(box)) }] : [];
  });
  const source = enclose([centres, ...parts.map(({ box }) => box)]);
  const cells = parts.reduce((total, part) => total + part.cells, 0);
  if (!fillsEnough(cells, source)) return undefined;
  const dense = parts.map(({ block, box }): DenseBlock => (block.kind === "dense" ? block : toDense(block, box)));
  return { blocks: dense, source, centres, reach };
}
