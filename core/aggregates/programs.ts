// Turns a reduction into the programs that an accumulator runs.

import { serialize } from "node:v8";
import { attributeAt, type Constant, constant, type Expression, substitution } from "../expression/expression.ts";
import { type Program, programOf, stateAt, type Update } from "../expression/program.ts";
import { LruCache } from "../model/lru-cache.ts";
import type { Aggregate } from "./definition.ts";
import { type Reduction, resolveAggregate, stateTypes } from "./index.ts";

export interface Part {
  readonly aggregate: Aggregate;
  readonly input: Expression;
  readonly others: readonly Expression[];
  /** Where its state begins among the columns of `stateTypes`. */
  readonly column: number;
  /** Where a fold's state begins among the states of the programs. */
  readonly first: number;
}

export interface ReductionPrograms {
  readonly parts: readonly Part[];
  /** State 0 says whether a cell has reached the group. The states of the folds follow. */
  readonly start: readonly Constant[];
  readonly add: Program;
  /** Reads the columns of `stateTypes`. */
  readonly merge: Program;
  /** Reads the states of the programs as attributes, and skips those that no cell has reached. */
  mergeLanes(): Program;
  /** The result of each fold, from the states of the programs as attributes. */
  readonly finish: readonly Expression[];
}

/** By the lists of aggregates and of filters, which outlive the reductions that callers make of them. */
const prepared = new WeakMap<object, WeakMap<object, ReductionPrograms>>();
const NO_FILTERS = {};

/** By their contents, since each task of a stage brings lists of its own. */
const recent = new LruCache<ReductionPrograms>(2 ** 18);

export function programsOf(reduction: Reduction): ReductionPrograms {
  const filters = reduction.filters.length > 0 ? reduction.filters : NO_FILTERS;
  const byFilters = prepared.get(reduction.aggregates) ?? new WeakMap<object, ReductionPrograms>();
  const programs = byFilters.get(filters) ?? preparedOnce(reduction);
  prepared.set(reduction.aggregates, byFilters.set(filters, programs));
  return programs;
}

function preparedOnce({ filters, aggregates }: Reduction): ReductionPrograms {
  const key = serialize([filters, aggregates]).toString("latin1");
  const programs = recent.get(key) ?? prepare({ filters, aggregates });
  recent.set(key, programs, key.length);
  return programs;
}

function prepare({ filters, aggregates }: Reduction): ReductionPrograms {
  const columns = stateTypes(aggregates);
  const reached: Update = { first: 0, next: [constant("bool", 1)] };
  const start = [constant("bool", 0)];
  const [adds, merges] = [[reached], [reached]];
  const finish: Expression[] = [];
  const parts: Part[] = [];
  let column = 0;
  for (const call of aggregates) {
    const { aggregate, input } = resolveAggregate(call);
    const first = start.length;
    parts.push({ aggregate, input, others: call.others ?? [], column, first });
    if (aggregate.kind === "collection") {
      column++;
      continue;
    }
    start.push(...aggregate.start);
    const state = aggregate.start.map(({ type }, index) => stateAt(type, first + index));
    adds.push({ input: aggregate.seesNulls ? undefined : input, first, next: aggregate.add(state, input) });
    const later = state.map((_, index) => attributeAt(columns, column + index));
    merges.push({ first, next: aggregate.merge(state, later) });
    finish.push(aggregate.finish(state.map((_, index) => attributeAt(start, first + index))));
    column += state.length;
  }
  const states = start.map(({ type }) => type);
  const add = programOf({ filters, states, updates: adds });
  let ofLanes: Program | undefined;
  const mergeLanes = (): Program => {
    ofLanes ??= programOf({
      filters: [attributeAt(start, 0)],
      states,
      updates: [reached, ...laneMerges(parts, start)],
    });
    return ofLanes;
  };
  return { parts, start, add, merge: programOf({ states, updates: merges }), mergeLanes, finish };
}

function laneMerges(parts: readonly Part[], start: readonly Constant[]): Update[] {
  return parts.flatMap(({ aggregate, first }) => {
    if (aggregate.kind !== "fold") return [];
    const state = aggregate.start.map(({ type }, index) => stateAt(type, first + index));
    const later = state.map((_, index) => attributeAt(start, first + index));
    return { first, next: aggregate.merge(state, later) };
  });
}

/** Like `add`, with the results so far as its outputs. */
export function scanProgram({ add, finish }: ReductionPrograms): Program {
  const overStates = substitution((state) => (state.kind === "attribute" ? stateAt(state.type, state.index) : state));
  return programOf({ ...add, outputs: finish.map(overStates) });
}
