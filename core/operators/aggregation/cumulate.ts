import { isFold } from "../../aggregates/index.ts";
import { lengthOf } from "../../model/schema.ts";
import { prefix } from "../../plan/primitives/prefix.ts";
import { stencil } from "../../plan/primitives/stencil.ts";
import { refuseDataFrame } from "../data-frames.ts";
import type { Operator } from "../operator.ts";
import { aDimensionOf, anArray } from "../parameters.ts";
import { callsOf, schemaOfAggregates, takeAggregates } from "./calls.ts";
import { aggregating } from "./lowering.ts";

export const cumulate: Operator = {
  name: "cumulate",
  usage: "cumulate(array, aggregate(attribute) [as name]... [, dimension])",
  summary: "At each filled cell, aggregates over the cells up to it along one dimension, by default the first.",
  example: "cumulate(build(<v:int64>[i=0:1; j=1:3], 10 * i + j), sum(v), avg(v), j)",
  async bind(args) {
    const { schema, plan } = await args.next(anArray);
    refuseDataFrame(schema, args);
    const aggregates = takeAggregates(args, schema);
    const axis = args.optional(aDimensionOf(schema)) ?? 0;
    // A median has no running state of fixed size, so it takes a window that reaches back to the start.
    const reach = schema.dimensions.map((own, other) => ({ before: other === axis ? lengthOf(own) : 0n, after: 0n }));
    return {
      schema: schemaOfAggregates(schema, aggregates),
      plan: aggregating(plan, callsOf(aggregates), (input, calls) =>
        calls.every(isFold) ? prefix(input, axis, calls) : stencil(input, reach, calls),
      ),
    };
  },
};
