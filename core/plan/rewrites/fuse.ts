// A chain of maps, and the reduce after it, become one compiled loop.

import { type Expression, substitution } from "../../expression/expression.ts";
import { callsScripts } from "../../expression/scripts.ts";
import { depthOf } from "../../expression/size.ts";
import { LIMITS } from "../../model/limits.ts";
import { type MapNode, map } from "../primitives/map.ts";
import { argumentsOf, reduce, rewriteArguments } from "../primitives/reduce.ts";
import type { Rule } from "./rule.ts";

/** Makes expressions over the map's result read its input instead. */
function inlining({ outputs }: MapNode): (expression: Expression) => Expression {
  return substitution((reference) => (reference.kind === "attribute" ? outputs[reference.index] : reference));
}

/** Fusing adds the depths of expressions together, and the compilers recurse over them. */
function isTooDeep(inner: MapNode, ...outer: (readonly Expression[])[]): boolean {
  return depthOf(inner.outputs) + depthOf(outer.flat()) > LIMITS.nesting;
}

export const fuseMaps: Rule = (plan) => {
  const [inner] = plan.inputs;
  if (plan.kind !== "map" || inner.kind !== "map" || isTooDeep(inner, plan.outputs, plan.filters)) return undefined;
  const inline = inlining(inner);
  return map(inner.inputs[0], plan.outputs.map(inline), [...inner.filters, ...plan.filters.map(inline)]);
};

export const fuseMapIntoReduce: Rule = (plan) => {
  const [inner] = plan.inputs;
  if (plan.kind !== "reduce" || inner.kind !== "map") return undefined;
  if (callsScripts(inner) || isTooDeep(inner, argumentsOf(plan.aggregates), plan.filters)) return undefined;
  const inline = inlining(inner);
  const filters = [...inner.filters, ...plan.filters.map(inline)];
  return reduce(inner.inputs[0], plan.axes, rewriteArguments(plan.aggregates, inline), { filters, order: plan.order });
};

export const dropIdleMap: Rule = (plan) => {
  if (plan.kind !== "map" || plan.filters.length > 0) return undefined;
  const [input] = plan.inputs;
  const unchanged = (output: Expression, index: number): boolean =>
    output.kind === "attribute" && output.index === index;
  return plan.outputs.length === input.columns.length && plan.outputs.every(unchanged) ? input : undefined;
};
