import type { Plan } from "../plan.ts";
import type { Rule } from "./rule.ts";

/** Whether the cells are known to stand at 0, 1, 2... without gaps. */
export function isNumbered(plan: Plan): boolean {
  if (plan.kind === "map") return plan.filters.length === 0 && isNumbered(plan.inputs[0]);
  if (plan.kind === "file") return !plan.routing;
  return ["sort", "number", "hash-join", "hash-group"].includes(plan.kind);
}

/** Once `limit(sort(...))` is a box on the sort itself, the sort knows that it has only the first cells to find. */
export const dropNeedlessNumbering: Rule = (plan) =>
  plan.kind === "number" && isNumbered(plan.inputs[0]) ? plan.inputs[0] : undefined;
