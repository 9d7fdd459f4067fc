import { stencil } from "../../plan/primitives/stencil.ts";
import { refuseDataFrame } from "../data-frames.ts";
import type { Operator } from "../operator.ts";
import { anArray, anIntegerFrom, aString } from "../parameters.ts";
import { callsOf, mayBeAggregate, schemaOfAggregates, takeAggregates } from "./calls.ts";
import { aggregating } from "./lowering.ts";

export const aReach = anIntegerFrom(0n, "a number of cells");

/** SciDB's two algorithms, which give the same answer. */
const METHODS = ["probe", "materialize"];

export const window: Operator = {
  name: "window",
  usage: "window(array, before1, after1 [, before2, after2]..., aggregate(attribute) [as name]... [, 'method'])",
  summary:
    "At each filled cell, aggregates over the box that reaches so far before and after it on each dimension. " +
    "The method, 'probe' or 'materialize', has no effect.",
  example: "window(build(<v:int64>[i=0:2; j=0:2], 3 * i + j), 1, 1, 0, 1, sum(v), count(*))",
  async bind(args) {
    const { schema, plan } = await args.next(anArray);
    refuseDataFrame(schema, args);
    const sides = args.many(aReach, (syntax) => !mayBeAggregate(syntax));
    if (sides.length !== 2 * plan.rank) {
      args.misuse(`takes two numbers for each dimension: ${2 * plan.rank}, not ${sides.length}`);
    }
    if (sides.every((side) => side === 0n)) args.misuse("needs a window of more than one cell");
    const aggregates = takeAggregates(args, schema);
    const method = args.optional(aString, "method");
    if (method !== undefined && !METHODS.includes(method)) args.misuse(`has no method named '${method}'`);
    const reach = schema.dimensions.map((_, axis) => ({ before: sides[2 * axis], after: sides[2 * axis + 1] }));
    return {
      schema: schemaOfAggregates(schema, aggregates),
      plan: aggregating(plan, callsOf(aggregates), (input, calls) => stencil(input, reach, calls)),
    };
  },
};
