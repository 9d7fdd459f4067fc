import { prune, regionsOf } from "../../plan/analysis.ts";
import { type Batch, shapedBatches } from "../../plan/batches.ts";
import type { NumberNode, Run } from "../../plan/primitives/number.ts";
import { arrange } from "../exchange/rearrange.ts";
import type { Stage } from "./stage.ts";

/** Counts the cells region by region in result order, and no further than the last position that is wanted. */
export const numberStage: Stage<NumberNode> = async (node, within, scheduler) => {
  const [input] = node.inputs;
  const shape = { grid: node.order, ordered: true };
  const limit = scheduler.blockCells(input);
  const { plan, batches } =
    within.high[0] < limit
      ? { plan: input, batches: shapedBatches(regionsOf(input), { ...shape, limit }, 1) }
      : await arrange(input, shape, scheduler);
  const sent: Batch[] = [];
  const orders = scheduler.orders(prune(plan, []), batches, (batch, index) => {
    sent[index] = batch;
    return {};
  });
  const runs: Run[] = [];
  let [next, answered] = [0n, 0];
  for await (const counts of scheduler.tasks.stream("count", orders)) {
    for (const [index, { box: source }] of sent[answered++].entries()) {
      const [first, cells] = [next, counts[index]];
      next += BigInt(cells);
      if (cells > 0) runs.push({ box: { low: [first], high: [next - 1n] }, cells, source });
    }
    if (next > within.high[0]) break;
  }
  return { ...node, kind: "numbered", inputs: [plan], runs };
};
