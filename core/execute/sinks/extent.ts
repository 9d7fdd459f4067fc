import { dimensionAt } from "../../expression/expression.ts";
import type { Box } from "../../model/box.ts";
import { boxAround } from "../../plan/batches.ts";
import type { Plan } from "../../plan/plan.ts";
import type { GatherNode } from "../../plan/primitives/gather.ts";
import { type Region, totalCells } from "../../plan/region.ts";
import type { Scheduler } from "../scheduler.ts";
import { fetchTotals } from "./fetch.ts";

/** The smallest box around the cells of `plan`, if it has any. */
export async function cellExtent(plan: Plan, scheduler: Scheduler): Promise<Box | undefined> {
  return (await cellSpread(plan, scheduler))?.box;
}

/** That box, and how many cells are in it. */
export async function cellSpread(plan: Plan, scheduler: Scheduler): Promise<Region | undefined> {
  if (plan.kind === "gather" && isMeasured(plan)) {
    return plan.buckets.length === 0 ? undefined : { box: boxAround(plan.buckets), cells: totalCells(plan.buckets) };
  }
  const axes = Array.from({ length: plan.rank }, (_, axis) => dimensionAt(axis));
  const calls = ["min", "max"].flatMap((name) => axes.map((argument) => ({ name, argument })));
  const totals = await fetchTotals(plan, [{ name: "count" }, ...calls], scheduler);
  const [cells, ...corners] = totals.filter((value) => typeof value === "bigint");
  const box = { low: corners.slice(0, plan.rank), high: corners.slice(plan.rank) };
  return cells === 0n ? undefined : { box, cells: Number(cells) };
}

/** Where each cell that was sent stays where it lands, the senders have already told all. */
function isMeasured({ combination }: GatherNode): boolean {
  return combination.how === "place" && combination.destination.collisions.how === "refuse";
}
