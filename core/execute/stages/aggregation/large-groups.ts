// The exact aggregates hold all values of a group at once. Where no worker could, they are computed another way.

import type { AggregateCall } from "../../../aggregates/index.ts";
import { cast } from "../../../expression/build.ts";
import { attributeAt, constant, dimensionAt, type Expression } from "../../../expression/expression.ts";
import {
  and,
  equal,
  isNull,
  less,
  minus,
  not,
  ONE,
  operator,
  or,
  over,
  plus,
  TWO,
  times,
  unequal,
  ZERO,
} from "../../../expression/shorthands.ts";
import { MAX_COORDINATE, MIN_COORDINATE } from "../../../model/box.ts";
import { NULL } from "../../../model/types.ts";
import type { Plan } from "../../../plan/plan.ts";
import { groupByValues } from "../../../plan/primitives/hash-group.ts";
import { map, select } from "../../../plan/primitives/map.ts";
import { type GroupAxis, type ReduceNode, reduce } from "../../../plan/primitives/reduce.ts";
import { scatter } from "../../../plan/primitives/scatter.ts";
import { shared } from "../../../plan/primitives/shared.ts";
import { overlay, zip } from "../../../plan/primitives/zip.ts";
import { type Standings, standings } from "../../../plan/standings.ts";
import type { Scheduler } from "../../scheduler.ts";
import { bracketedMedian } from "./median.ts";

const isMedian = ({ name }: AggregateCall): boolean => name.toLowerCase() === "median";
export const isExact = (call: AggregateCall): boolean => isMedian(call) || call.name.toLowerCase() === "count_distinct";

/** The same as `node`, with each of the exact aggregates in `apart` computed on its own. */
export async function reduceApart(node: ReduceNode, apart: readonly AggregateCall[], scheduler: Scheduler) {
  const others = node.aggregates.filter((call) => !apart.includes(call));
  const groups = shared(reduce(node.inputs[0], node.axes, others, node));
  let all: Plan = groups;
  for (const call of apart) {
    const value = call.argument ?? constant("double", NULL);
    const filters = [...node.filters, not(isNull(value))];
    const values = map(node.inputs[0], [isMedian(call) ? cast(value, "double") : value], filters);
    const found = await (isMedian(call)
      ? mediansOf(values, node.axes, scheduler)
      : distinctCountsOf(values, node.axes));
    const ofNoValues = isMedian(call) ? constant("double", NULL) : constant("uint64", 0n);
    all = zip(all, overlay([found, map(groups, [ofNoValues])]));
  }
  const computed = [...others, ...apart];
  const places = node.aggregates.map((call) => computed.indexOf(call));
  return scheduler.resolve(select(all, places));
}

/** A median is that of the middle values. */
async function mediansOf(values: Plan, axes: readonly GroupAxis[], scheduler: Scheduler): Promise<Plan> {
  if (axes.length === 0) return bracketedMedian(values, scheduler);
  const value = attributeAt(values.columns, 0);
  const cells = standings(values, { groups: axes.map(groupOf), value });
  return intoGroups(map(cells.plan, [...cells.groups, cells.value], [decidesMedian(cells)]), {
    name: "median",
    argument: value,
  });
}

function distinctCountsOf(values: Plan, axes: readonly GroupAxis[]): Plan {
  const distinct = groupByValues(values, [...axes.map(groupOf), attributeAt(values.columns, 0)], [], {
    groupsNulls: false,
  });
  return axes.length === 0 ? reduce(distinct, [], [{ name: "count" }]) : intoGroups(distinct, { name: "count" });
}

/** The rows have the coordinates of a group, and then one value. */
function intoGroups(rows: Plan, aggregate: AggregateCall): Plan {
  return scatter(rows, {
    dimensions: rows.columns
      .slice(1)
      .map(() => ({ name: "group", low: MIN_COORDINATE, high: MAX_COORDINATE, overlap: 0n })),
    collisions: { how: "aggregate", aggregates: [aggregate] },
  });
}

function groupOf({ from, origin, step }: GroupAxis): Expression {
  const start = constant("int64", origin);
  return step === 1n ? dimensionAt(from) : plus(start, over(minus(dimensionAt(from), start), constant("int64", step)));
}

/** NaNs sort first, and one is enough to decide. */
function decidesMedian({ value, place, groupSize }: Standings): Expression {
  const twiceFromMiddle = operator("abs")(minus(plus(times(place, TWO), ONE), groupSize));
  return or(less(twiceFromMiddle, TWO), and(equal(place, ZERO), unequal(value, value)));
}
