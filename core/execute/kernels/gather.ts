import { type Block, concatRows, type Rows, takeRows } from "../../model/block.ts";
import { assemble } from "../../model/block-assemble.ts";
import { crop } from "../../model/block-crop.ts";
import { borrowing } from "../../model/borrowing.ts";
import type { Column } from "../../model/column.ts";
import { orderBy, type SortKey } from "../../model/ordering.ts";
import { type Bucket, type Combination, type GatherNode, piecesOf } from "../../plan/primitives/gather.ts";
import type { ColumnOrder } from "../../plan/primitives/sort.ts";
import { overlapping } from "../../plan/region.ts";
import { collect } from "../ahead.ts";
import { readPieces } from "../pieces.ts";
import type { Workspace } from "../workspace.ts";
import type { Kernel } from "./kernel.ts";
import { mergeStates } from "./merge-states.ts";
import { placeBucket } from "./place-cells.ts";

export const gatherKernel: Kernel<GatherNode> = async (node, box, workspace) => {
  const [bucket] = overlapping(node.buckets, box);
  return crop(await workspace.remember(node, bucket, () => combine(bucket, node.combination, workspace)), box);
};

async function combine(bucket: Bucket, combination: Combination, workspace: Workspace): Promise<Block> {
  const arriving = readPieces(piecesOf(bucket), workspace);
  if (combination.how === "merge") return mergeStates(arriving, bucket, combination, workspace.context);
  if (combination.how === "place") {
    return placeBucket(arriving, bucket.box, combination.destination, workspace.context.regionCells);
  }
  const blocks = await collect(arriving);
  if (combination.how === "assemble") return blocks.length === 1 ? blocks[0] : assemble(blocks);
  const { keys } = combination;
  return { kind: "dense", box: bucket.box, ...(keys.length === 0 ? concatRows(blocks) : sorted(blocks, keys)) };
}

function sorted(parts: readonly Rows[], keys: readonly ColumnOrder[]): Rows {
  return borrowing((borrow) => {
    const rows = concatRows(parts, borrow);
    return takeRows(rows, orderBy(sortKeys(rows.columns, keys), rows.length));
  });
}

export function sortKeys(columns: readonly Column[], keys: readonly ColumnOrder[]): SortKey[] {
  return keys.map(({ index, descending }) => ({ column: columns[index], descending }));
}
