import { declarationOf, type Field, referenceTo } from "../../expression/scope.ts";
import { chunkingOf } from "../../model/schema.ts";
import { groupByValues } from "../../plan/primitives/hash-group.ts";
import { attributeLike } from "../fields.ts";
import type { Operator } from "../operator.ts";
import { aFieldOf, anArray } from "../parameters.ts";
import { aFlag, aSizeFrom, PluginSettings, pluginRows } from "../plugins.ts";
import { anAggregateOver, callsOf, type NamedAggregate } from "./calls.ts";
import { aggregating } from "./lowering.ts";

const TUNING = {
  input_sorted: aFlag,
  max_table_size: aSizeFrom(1n),
  num_hash_buckets: aSizeFrom(1n),
  spill_chunk_size: aSizeFrom(1n),
  merge_chunk_size: aSizeFrom(1n),
};

export const groupedAggregate: Operator = {
  name: "grouped_aggregate",
  library: "grouped_aggregate",
  usage: "grouped_aggregate(array, aggregate(attribute) [as name]..., field... [, output_chunk_size: length])",
  summary:
    "Aggregates over each group of cells that agree on the given attributes and dimensions. It gives a row for each group, " +
    "in no particular order: those fields, then the aggregates. A cell with a null among them belongs to no group. " +
    "`input_sorted`, `max_table_size`, `num_hash_buckets`, `spill_chunk_size` and `merge_chunk_size` have no effect.",
  example: "grouped_aggregate(apply(build(<v:int64>[i=1:5], i), odd, i % 2 = 1), sum(v), count(*), odd)",
  async bind(args, context) {
    const { schema, plan } = await args.next(anArray);
    const aggregates: NamedAggregate[] = [];
    const fields: Field[] = [];
    for (let next = args.peek(); next && next.kind !== "literal"; next = args.peek()) {
      if (next.kind === "name") fields.push(args.next(aFieldOf(schema)));
      else aggregates.push(args.next(anAggregateOver(schema)));
    }
    if (aggregates.length === 0) args.misuse("needs at least one aggregate", args.call.span);
    if (fields.length === 0) args.misuse("needs an attribute or a dimension to group by", args.call.span);
    const settings = new PluginSettings(args, context);
    const chunk = settings.take(aSizeFrom(1n), "output_chunk_size");
    settings.finish(TUNING);
    const keys = fields.map((field) => referenceTo(schema, field));
    const order = chunkingOf(schema.dimensions);
    const groups = aggregating(plan, callsOf(aggregates), (input, calls) =>
      groupByValues(input, keys, calls, { groupsNulls: false, order }),
    );
    const keyAttributes = fields.map((field, index) =>
      attributeLike(declarationOf(schema, field), groups.columns[index]),
    );
    return pluginRows(
      "grouped_agg",
      [...keyAttributes, ...aggregates.map(({ attribute }) => attribute)],
      groups,
      chunk,
    );
  },
};
