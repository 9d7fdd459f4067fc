import { attributeAt } from "../../expression/expression.ts";
import { isMissing } from "../../model/types.ts";
import { regionsOf } from "../../plan/analysis.ts";
import { clip } from "../../plan/primitives/clip.ts";
import { CROSS, type CrossNode } from "../../plan/primitives/cross.ts";
import { groupBy, reduce } from "../../plan/primitives/reduce.ts";
import { totalCells } from "../../plan/region.ts";
import { checkSize } from "../dispatcher.ts";
import { fetchTotals } from "../sinks/fetch.ts";
import type { Stage } from "./stage.ts";

/** A block may turn out this many times larger than it was planned. */
const TOLERABLE_SURPRISE = 8;

/** Boxes alone cannot tell how many sparse cells share a coordinate. Where that could burst a block, they are counted. */
export const crossStage: Stage<CrossNode> = async (node, within, scheduler) => {
  const cellsWith = (partners?: number): number => totalCells(regionsOf({ ...node, partners }, within));
  if (node.pairs.length === 0 || node.partners !== undefined) return node;
  const bearable = TOLERABLE_SURPRISE * Math.max(cellsWith(), scheduler.blockCells(node));
  if (cellsWith(Number.POSITIVE_INFINITY) <= bearable) return node;
  const right = clip(node.inputs[1], CROSS.needs(node, within)[1]);
  const counts = reduce(
    right,
    node.pairs.map(([, axis]) => groupBy(axis)),
    [{ name: "count" }],
  );
  const [measured] = await fetchTotals(counts, [{ name: "avg", argument: attributeAt(counts.columns, 0) }], scheduler);
  const partners = isMissing(measured) ? 0 : Number(measured);
  checkSize(cellsWith(partners), scheduler.resources.settings);
  return { ...node, partners };
};
