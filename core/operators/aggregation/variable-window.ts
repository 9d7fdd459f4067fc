import type { AggregateCall } from "../../aggregates/index.ts";
import { cast } from "../../expression/build.ts";
import { allAttributes, dimensionAt, type Expression } from "../../expression/expression.ts";
import { enclose, MAX_COORDINATE, volume } from "../../model/box.ts";
import type { Dimension } from "../../model/schema.ts";
import type { Plan } from "../../plan/plan.ts";
import { map, select } from "../../plan/primitives/map.ts";
import { prefix } from "../../plan/primitives/prefix.ts";
import { argumentsOf, rewriteArguments } from "../../plan/primitives/reduce.ts";
import { scatter } from "../../plan/primitives/scatter.ts";
import { shared } from "../../plan/primitives/shared.ts";
import { type StencilNode, stencil } from "../../plan/primitives/stencil.ts";
import { zip } from "../../plan/primitives/zip.ts";
import { totalCells } from "../../plan/region.ts";
import { refuseDataFrame } from "../data-frames.ts";
import { dimension } from "../fields.ts";
import type { Operator } from "../operator.ts";
import { aDimensionOf, anArray } from "../parameters.ts";
import { callsOf, schemaOfAggregates, takeAggregates } from "./calls.ts";
import { aggregating } from "./lowering.ts";
import { aReach } from "./window.ts";

export const variableWindow: Operator = {
  name: "variable_window",
  usage: "variable_window(array, dimension, before, after, aggregate(attribute) [as name]...)",
  summary:
    "At each filled cell, aggregates over it and so many filled cells before and after it along one dimension, " +
    "however far away they are.",
  example: "variable_window(filter(build(<v:int64>[i=0:9], i), i * i % 5 = 1), i, 1, 0, sum(v))",
  async bind(args) {
    const { schema, plan } = await args.next(anArray);
    refuseDataFrame(schema, args);
    const { dimensions } = schema;
    const axis = args.next(aDimensionOf(schema));
    const along = { before: args.next(aReach), after: args.next(aReach) };
    if (along.before + along.after === 0n) args.misuse("needs a window of more than one cell");
    const aggregates = takeAggregates(args, schema);
    const reach = dimensions.map((_, other) => (other === axis ? along : { before: 0n, after: 0n }));
    const slide = (input: Plan, calls: readonly AggregateCall[]): Plan =>
      fillsABox(input) ? stencil(input, reach, calls) : acrossGaps(input, dimensions, axis, reach, calls);
    return { schema: schemaOfAggregates(schema, aggregates), plan: aggregating(plan, callsOf(aggregates), slide) };
  },
};

/** Plain windows over the cells with their gaps closed, whose results then go back to where the cells were. */
function acrossGaps(
  input: Plan,
  dimensions: readonly Dimension[],
  axis: number,
  reach: StencilNode["reach"],
  given: readonly AggregateCall[],
): Plan {
  const kept = [...new Set(argumentsOf(given))];
  const packed = shared(closeGaps(input, dimensions, axis, kept));
  const values = allAttributes(packed.columns).slice(1);
  const calls = rewriteArguments(given, (argument) => values[kept.indexOf(argument)]);
  const windows = zip(select(packed, [0]), stencil(packed, reach, calls));
  const [home, ...results] = allAttributes(windows.columns);
  const coordinates = dimensions.map((_, other) => (other === axis ? home : dimensionAt(other)));
  return scatter(map(windows, [...coordinates, ...results]), { dimensions, collisions: { how: "refuse" } });
}

/** Whether it is sure to have no gaps, so that the nearest filled cells are the nearest positions. */
function fillsABox(plan: Plan): boolean {
  switch (plan.kind) {
    case "range":
      return true;
    case "stored":
      return plan.parts.length > 0 && totalCells(plan.parts) === volume(enclose(plan.parts.map(({ box }) => box)));
    case "map":
      return plan.filters.length === 0 && fillsABox(plan.inputs[0]);
    case "remap":
      return plan.axes.every((axis) => !("scale" in axis) || axis.scale ** 2n === 1n) && fillsABox(plan.inputs[0]);
    case "clip":
    case "prefix":
    case "stencil":
      return fillsABox(plan.inputs[0]);
    default:
      return false;
  }
}

/** Moves the cells of each line to 1, 2, 3... They keep their old coordinate, and then the values of `kept`. */
function closeGaps(input: Plan, dimensions: readonly Dimension[], axis: number, kept: readonly Expression[]): Plan {
  const counted = prefix(input, axis, [{ name: "count" }, ...kept.map((argument) => ({ name: "last", argument }))]);
  const [count, ...values] = allAttributes(counted.columns);
  const place = cast({ ...count, nullable: false }, "int64");
  const coordinates = dimensions.map((_, other) => (other === axis ? place : dimensionAt(other)));
  return scatter(map(counted, [...coordinates, dimensionAt(axis), ...values]), {
    dimensions: dimensions.with(axis, dimension("place", 1n, MAX_COORDINATE)),
    collisions: { how: "refuse" },
  });
}
