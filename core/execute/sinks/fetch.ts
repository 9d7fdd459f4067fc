import type { AggregateCall } from "../../aggregates/index.ts";
import { emptyBlock, type SparseBlock, toSparse } from "../../model/block.ts";
import { assemble } from "../../model/blocks/assemble.ts";
import { scalarAt } from "../../model/column.ts";
import { fail } from "../../model/errors.ts";
import type { Scalar } from "../../model/types.ts";
import type { Plan } from "../../plan/plan.ts";
import { reduce } from "../../plan/primitives/reduce.ts";
import type { Scheduler } from "../scheduler.ts";

/**
 * Brings cells to the planner, in row-major order. It is for what shapes a plan or a schema, such as an extent or the
 * labels of a dimension, so it fails past `most` cells with a message about `what`.
 */
export async function fetchFew(plan: Plan, most: number, what: string, scheduler: Scheduler): Promise<SparseBlock> {
  const resolved = await scheduler.resolve(plan);
  const orders = scheduler.orders(resolved, scheduler.batches(resolved), () => ({}));
  const blocks: SparseBlock[] = [];
  let cells = 0;
  for await (const some of scheduler.tasks.stream("fetch", orders)) {
    for (const block of some.map(toSparse)) {
      blocks.push(block);
      cells += block.length;
    }
    if (cells > most) fail("limit", `${what} may have at most ${most} cells`);
  }
  return blocks.length === 0 ? emptyBlock(plan.rank, plan.columns) : toSparse(assemble(blocks));
}

/** Aggregates over all the cells, computed now and brought to the planner. */
export async function fetchTotals(
  plan: Plan,
  aggregates: readonly AggregateCall[],
  scheduler: Scheduler,
): Promise<Scalar[]> {
  const { columns } = await fetchFew(reduce(plan, [], aggregates), 1, "A summary", scheduler);
  return columns.map((column) => scalarAt(column, 0));
}
