import type { AggregateCall } from "../../aggregates/index.ts";
import type { Scheduler } from "../../execute/scheduler.ts";
import { fetchFew } from "../../execute/sinks/consume.ts";
import { scalarAt } from "../../model/column.ts";
import type { Scalar } from "../../model/types.ts";
import type { Plan } from "../../plan/plan.ts";
import { reduce } from "../../plan/primitives/reduce.ts";

/** Aggregates over all the cells, computed now and brought to the planner. */
export async function fetchTotals(
  plan: Plan,
  aggregates: readonly AggregateCall[],
  scheduler: Scheduler,
): Promise<Scalar[]> {
  const { columns } = await fetchFew(reduce(plan, [], aggregates), 1, "A summary", scheduler);
  return columns.map((column) => scalarAt(column, 0));
}
