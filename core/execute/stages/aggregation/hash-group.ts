import { regionsOf } from "../../../plan/analysis.ts";
import { gather } from "../../../plan/primitives/gather.ts";
import type { HashGroupNode } from "../../../plan/primitives/hash-group.ts";
import { totalCells } from "../../../plan/region.ts";
import { REGIONS_PER_TASK } from "../../../plan/sizes.ts";
import { bucketsOfRows, cellsOf } from "../../exchange/buckets.ts";
import { exchangeUnlessFew, inBlocks, inPacks, loadOfPieces } from "../../exchange/by-hash.ts";
import type { Stage } from "../stage.ts";

/** Tasks send partial states to the buckets of their keys, and a second round of tasks merges each bucket. */
export const hashGroupStage: Stage<HashGroupNode> = async (node, _within, scheduler) => {
  const { keyCount, aggregates, groupsNulls } = node;
  const [input] = node.inputs;
  const grouping = { keyCount, aggregates, groupsNulls };
  const keys = [...Array(keyCount).keys()];
  const count = Math.ceil((2 * totalCells(regionsOf(input))) / scheduler.blockCells(input));
  const sent = await exchangeUnlessFew(input, { keys, buckets: count, grouping }, scheduler);
  const filled = ("whole" in sent ? [sent.whole] : sent.buckets).filter((pieces) => pieces.length > 0);
  const orders = inPacks(filled, (pieces) => loadOfPieces(pieces, scheduler) / REGIONS_PER_TASK).map((buckets) => ({
    input: { buckets, grouping },
    work: cellsOf(buckets.flat()),
  }));
  const results = await scheduler.tasks.all("finishGroups", orders);
  return gather(node, bucketsOfRows(inBlocks(results.flat(), scheduler)), { how: "sort", keys: [] });
};
