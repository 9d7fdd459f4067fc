// A user's aggregate is computed in three steps: its arguments, the aggregates that it is made of, and their formula.
// Those in the middle so take every fast path that they would take if the query had named them.

import { type WrittenAggregate, writeOut } from "../../aggregates/defined.ts";
import { type AggregateCall, aggregateResult } from "../../aggregates/index.ts";
import { allAttributes, type Expression, substitution } from "../../expression/expression.ts";
import type { Plan } from "../../plan/plan.ts";
import { map } from "../../plan/primitives/map.ts";
import { argumentsOf, rewriteArguments } from "../../plan/primitives/reduce.ts";

export interface Lowered {
  /** It has the columns that it had, and perhaps more after them. */
  readonly input: Plan;
  readonly calls: readonly AggregateCall[];
  /** Takes a plan whose last columns are the results of `calls`, and puts those that were asked for in their place. */
  finish(aggregated: Plan): Plan;
}

export function lowered(plan: Plan, written: readonly (AggregateCall | WrittenAggregate)[]): Lowered {
  if (!written.some((call) => "defined" in call)) return { input: plan, calls: written, finish: (same) => same };
  const parts: AggregateCall[] = [];
  const resultOf = (call: AggregateCall): Expression => {
    const known = parts.findIndex(
      ({ name, argument }) => !call.custom && name === call.name && argument === call.argument,
    );
    return { kind: "attribute", ...aggregateResult(call), index: known < 0 ? parts.push(call) - 1 : known };
  };
  const results = written.map((call) => writeOut(call, resultOf));
  if (parts.length === 0) resultOf({ name: "count" });
  const columns = [...allAttributes(plan.columns), ...new Set(argumentsOf(parts))];
  const input = map(plan, columns);
  const computed = allAttributes(input.columns);
  return {
    input,
    calls: rewriteArguments(parts, (argument) => computed[columns.indexOf(argument)]),
    finish(aggregated) {
      const all = allAttributes(aggregated.columns);
      const keys = all.slice(0, all.length - parts.length);
      const placed = substitution((result) => (result.kind === "attribute" ? all[keys.length + result.index] : result));
      return map(aggregated, [...keys, ...results.map(placed)]);
    },
  };
}

export function aggregating(
  plan: Plan,
  written: readonly (AggregateCall | WrittenAggregate)[],
  aggregate: (input: Plan, calls: readonly AggregateCall[]) => Plan,
): Plan {
  const { input, calls, finish } = lowered(plan, written);
  return finish(aggregate(input, calls));
}
