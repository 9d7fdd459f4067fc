import { MAX_COORDINATE } from "../../model/box.ts";
import { minOf } from "../../model/int64.ts";
import { type Dimension, lengthOf } from "../../model/schema.ts";
import { repeat } from "../../plan/primitives/resample.ts";
import { takePositioned } from "../data-frames.ts";
import type { Operator } from "../operator.ts";
import { anIntegerFrom } from "../parameters.ts";
import { withScaledChunks } from "./chunks.ts";
import { confineToMovable } from "./confine.ts";

export const xgrid: Operator = {
  name: "xgrid",
  usage: "xgrid(array, scale1, scale2...)",
  summary: "Stretches each dimension from its low bound, so that a cell fills a block of the given lengths.",
  example: "xgrid(build(<v:int64>[i=1:2], i), 3)",
  async bind(args, context) {
    const value = await takePositioned(args);
    const { schema } = value;
    const axes = schema.dimensions.map(({ low }) => ({ origin: low, factor: args.next(anIntegerFrom(1n, "a scale")) }));
    const highest = axes.map(({ origin, factor }) => origin + (MAX_COORDINATE - origin + 1n) / factor - 1n);
    return {
      schema: { ...schema, dimensions: schema.dimensions.map((own, axis) => stretched(own, axes[axis].factor)) },
      plan: repeat(await confineToMovable(value, highest, args.call.span, context), axes),
    };
  },
};

function stretched(own: Dimension, factor: bigint): Dimension {
  return {
    ...withScaledChunks(own, (length) => minOf(MAX_COORDINATE, length * factor)),
    high: minOf(MAX_COORDINATE, own.low + lengthOf(own) * factor - 1n),
    labels: factor === 1n ? own.labels : undefined,
    coordinates: factor === 1n ? own.coordinates : undefined,
  };
}
