import { chunkingOf, type Dimension } from "../../model/schema.ts";
import { groupBy, reduce } from "../../plan/primitives/reduce.ts";
import { dimension } from "../fields.ts";
import type { ArrayValue, Operator } from "../operator.ts";
import { anArray } from "../parameters.ts";
import { callsOf, type NamedAggregate, schemaOfAggregates, takeAggregates } from "./calls.ts";
import { takeChunkLengths, takeGroupAxes } from "./group-arguments.ts";
import { aggregating } from "./lowering.ts";

export const aggregate: Operator = {
  name: "aggregate",
  usage: "aggregate(array, aggregate(attribute) [as name]... [, dimension]... [, chunk_length]...)",
  summary: "Aggregates over the whole array, or over each group of cells that agree on the given dimensions.",
  example: "aggregate(build(<v:int64>[i=0:1; j=0:2], 10 * i + j), sum(v), count(*) as cells, i)",
  async bind(args) {
    const input = await args.next(anArray);
    const aggregates = takeAggregates(args, input.schema);
    const axes = takeGroupAxes(args, input.schema);
    const grouped = axes.map((axis) => input.schema.dimensions[axis]);
    return aggregated(input, aggregates, axes, takeChunkLengths(args, grouped));
  },
};

export function aggregated(
  { schema, plan }: ArrayValue,
  aggregates: readonly NamedAggregate[],
  axes: readonly number[],
  dimensions: readonly Dimension[] = axes.map((axis) => schema.dimensions[axis]),
): ArrayValue {
  return {
    schema:
      axes.length > 0
        ? schemaOfAggregates(schema, aggregates, dimensions)
        : { ...schemaOfAggregates(schema, aggregates, [dimension("i", 0n, 0n, 1n)]), notEmpty: true },
    plan: aggregating(plan, callsOf(aggregates), (input, calls) =>
      reduce(input, axes.map(groupBy), calls, { order: chunkingOf(schema.dimensions) }),
    ),
  };
}
