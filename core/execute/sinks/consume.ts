import type { Plan } from "../../plan/plan.ts";
import type { Scheduler } from "../scheduler.ts";

/** Computes every cell, and tells how many there were. */
export async function consume(plan: Plan, scheduler: Scheduler): Promise<number> {
  const resolved = await scheduler.resolve(plan, true);
  const orders = scheduler.orders(resolved, scheduler.longBatches(resolved), () => ({}));
  return (await scheduler.tasks.all("consume", orders)).reduce((total, cells) => total + cells, 0);
}
