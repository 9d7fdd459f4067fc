import { cast } from "../expression/build.ts";
import { constant, type Expression } from "../expression/expression.ts";
import { fail, type Span } from "../model/errors.ts";
import type { ColumnType } from "../model/schema.ts";
import type { Aggregate, AggregateDefinition } from "./definition.ts";
import { approxdc, countDistinct } from "./distinct.ts";
import { avg, count, first, last, max, min, prod, stdev, sum, variance } from "./folds.ts";
import { median } from "./median.ts";
import { type ScriptAggregate, scriptCollection } from "./scripted.ts";
import { type SteppedAggregate, steppedFold } from "./stepped.ts";

export interface AggregateCall {
  readonly name: string;
  /** Absent in `count(*)`. */
  readonly argument?: Expression;
  readonly span?: Span;
  /** Set for a user's aggregate, whose arguments have their types already. */
  readonly custom?: SteppedAggregate | ScriptAggregate;
  /** Its arguments after the first. Where one of them is null, so is the first. */
  readonly others?: readonly Expression[];
}

export function operandsOf({ argument, others = [] }: AggregateCall): Expression[] {
  return argument ? [argument, ...others] : [];
}

/** Aggregates over the cells that pass the filters, which work as those of a `Pipeline`. */
export interface Reduction {
  readonly filters: readonly Expression[];
  readonly aggregates: readonly AggregateCall[];
}

const AGGREGATES: readonly (readonly [name: string, definition: AggregateDefinition, help: string])[] = [
  ["approxdc", approxdc, "About how many distinct values there are; exact below 16,384"],
  ["avg", avg, "The mean, as a double"],
  ["count", count, "How many values are not null; count(*) counts cells"],
  ["count_distinct", countDistinct, "Exactly how many distinct values there are"],
  ["first", first, "The value of the first cell, even if it is null"],
  ["last", last, "The value of the last cell, even if it is null"],
  ["max", max, "The greatest value"],
  ["median", median, "The middle value, or the mean of the middle two"],
  ["min", min, "The least value"],
  ["prod", prod, "The product"],
  ["stdev", stdev, "The sample standard deviation"],
  ["sum", sum, "The sum of numbers, or the concatenation of strings"],
  ["var", variance, "The sample variance"],
];

const DEFINITIONS = new Map(AGGREGATES.map(([name, definition]) => [name, definition]));

export const AGGREGATE_NAMES: readonly string[] = [...DEFINITIONS.keys()];

export const AGGREGATE_HELP: ReadonlyMap<string, string> = new Map(AGGREGATES.map(([name, , help]) => [name, help]));

/** Names of aggregates ignore case. */
export function isAggregate(name: string): boolean {
  return DEFINITIONS.has(name.toLowerCase());
}

/** The aggregate that a call names, and the values to give it. */
export function resolveAggregate(call: AggregateCall): { aggregate: Aggregate; input: Expression } {
  const { name, argument, span, custom, others = [] } = call;
  if (custom && argument) {
    const aggregate = custom.form === "steps" ? steppedFold(custom, others) : scriptCollection(custom, span);
    return { aggregate, input: argument };
  }
  const definition = DEFINITIONS.get(name.toLowerCase()) ?? fail("name", `There is no aggregate named '${name}'`, span);
  if (!argument && definition !== count) fail("argument", `${name} needs an attribute; only count takes *`, span);
  const value = argument ?? constant("bool", 1);
  const aggregate = definition(value.type) ?? fail("type", `${name} cannot take values of type ${value.type}`, span);
  return { aggregate, input: aggregate.input ? cast(value, aggregate.input) : value };
}

export function aggregateResult(call: AggregateCall): ColumnType {
  return { type: resolveAggregate(call).aggregate.result, nullable: true };
}

export function isFold(call: AggregateCall): boolean {
  return resolveAggregate(call).aggregate.kind === "fold";
}

/** Whether the order of the cells matters, beyond rounding. */
export function dependsOnOrder(call: AggregateCall): boolean {
  return resolveAggregate(call).aggregate.ordered === true;
}

/** The columns of partial states, aggregate by aggregate. */
export function stateTypes(aggregates: readonly AggregateCall[]): ColumnType[] {
  return aggregates.flatMap((call): ColumnType[] => {
    const { aggregate } = resolveAggregate(call);
    if (aggregate.kind === "collection") return [{ type: "binary", nullable: false }];
    return aggregate.start.map(({ type }) => ({ type, nullable: false }));
  });
}

/** Whether a state is as large as its input, like a median's. */
export function statesGrow(aggregates: readonly AggregateCall[]): boolean {
  return stateTypes(aggregates).some(({ type }) => type === "binary");
}
