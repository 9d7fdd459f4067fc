import { coarsenedCoordinates } from "../../model/coordinates.ts";
import { ceilDivide } from "../../model/int64.ts";
import { chunkingOf, type Dimension, isBounded, lengthOf } from "../../model/schema.ts";
import { reduce } from "../../plan/primitives/reduce.ts";
import { refuseDataFrame } from "../data-frames.ts";
import type { Operator } from "../operator.ts";
import { anArray, anIntegerFrom } from "../parameters.ts";
import { callsOf, mayBeAggregate, schemaOfAggregates, takeAggregates } from "./calls.ts";
import { takeChunkLengths } from "./group-arguments.ts";
import { aggregating } from "./lowering.ts";

export const regrid: Operator = {
  name: "regrid",
  usage: "regrid(array, block_length..., aggregate(attribute) [as name]... [, chunk_length]...)",
  summary:
    "Cuts the array into blocks of the given lengths, and aggregates each block to one cell. " +
    "The dimensions keep their starts.",
  example: "regrid(build(<v:int64>[i=0:3; j=0:3], 4 * i + j), 2, 2, sum(v), max(v) as top)",
  async bind(args) {
    const { schema, plan } = await args.next(anArray);
    refuseDataFrame(schema, args);
    const steps = args.many(anIntegerFrom(1n, "a block length"), (syntax) => !mayBeAggregate(syntax));
    if (steps.length !== plan.rank) {
      args.misuse(`takes a block length for each dimension: ${plan.rank}, not ${steps.length}`);
    }
    const labelled = schema.dimensions.find(({ labels }, axis) => labels && steps[axis] > 1n);
    if (labelled) args.misuse(`needs a block length of 1 on the string dimension '${labelled.name}'`);
    const aggregates = takeAggregates(args, schema);
    const coarse = schema.dimensions.map((own, axis) => coarsened(own, steps[axis]));
    const axes = schema.dimensions.map(({ low }, from) => ({ from, origin: low, step: steps[from] }));
    return {
      schema: schemaOfAggregates(schema, aggregates, takeChunkLengths(args, coarse)),
      plan: aggregating(plan, callsOf(aggregates), (input, calls) =>
        reduce(input, axes, calls, { order: chunkingOf(schema.dimensions) }),
      ),
    };
  },
};

function coarsened(dimension: Dimension, step: bigint): Dimension {
  const high = isBounded(dimension) ? dimension.low + ceilDivide(lengthOf(dimension), step) - 1n : dimension.high;
  return { ...dimension, high, coordinates: coarsenedCoordinates(dimension, step) };
}
