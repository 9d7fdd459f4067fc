import { type Block, concatRows } from "../../model/block.ts";
import { assemble } from "../../model/blocks/assemble.ts";
import { crop } from "../../model/blocks/crop.ts";
import type { Box } from "../../model/box.ts";
import type { Borrow } from "../../model/columns/borrowing.ts";
import { maxOf, minOf } from "../../model/int64.ts";
import { type Bucket, type Combination, type GatherNode, piecesOf } from "../../plan/primitives/gather.ts";
import { overlapping } from "../../plan/region.ts";
import { collect } from "../ahead.ts";
import { readPieces } from "../exchange/pieces.ts";
import { sortedRows } from "../exchange/sort-ranges.ts";
import type { TaskContext } from "../task.ts";
import type { Workspace } from "../workspace.ts";
import { mergeStates } from "./aggregation/merge-states.ts";
import type { Kernel } from "./kernel.ts";
import { placeBucket } from "./place-cells.ts";

export const gatherKernel: Kernel<GatherNode> = async (node, box, workspace) => {
  const [bucket] = overlapping(node.buckets, box);
  return (await workspace.remember(node, bucket, (view) => open(bucket, node, view)))(box, workspace.context.borrow);
};

/** The means to get the cells of any box that reaches into the bucket. */
async function open(
  bucket: Bucket,
  { combination, columns }: GatherNode,
  workspace: Workspace,
): Promise<(box: Box, borrow?: Borrow) => Block> {
  const arriving = readPieces(piecesOf(bucket), workspace);
  if (combination.how === "sort" && combination.keys.length > 0) {
    const rows = sortedRows(await collect(arriving), columns.length, combination.keys);
    const [[origin], [last]] = [bucket.box.low, bucket.box.high];
    return (box, borrow) => {
      const [low, high] = [maxOf(box.low[0], origin), minOf(box.high[0], last)];
      return {
        kind: "dense",
        box: { low: [low], high: [high] },
        ...rows(Number(low - origin), Number(high - origin) + 1, borrow),
      };
    };
  }
  const block = await combine(arriving, bucket, combination, workspace.context);
  return (box, borrow) => crop(block, box, borrow);
}

async function combine(
  arriving: AsyncIterable<Block>,
  bucket: Bucket,
  combination: Combination,
  context: TaskContext,
): Promise<Block> {
  if (combination.how === "merge") return mergeStates(arriving, bucket, combination, context);
  if (combination.how === "place")
    return placeBucket(arriving, bucket.box, combination.destination, context.regionCells);
  const blocks = await collect(arriving);
  if (combination.how === "assemble") return blocks.length === 1 ? blocks[0] : assemble(blocks, context.borrow);
  return { kind: "dense", box: bucket.box, ...concatRows(blocks, context.borrow) };
}
