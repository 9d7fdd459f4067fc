import { MAX_COORDINATE } from "../../model/box.ts";
import { thinnedCoordinates } from "../../model/coordinates.ts";
import { ceilDivide, minOf } from "../../model/int64.ts";
import { checkCoordinates, type Dimension, isBounded } from "../../model/schema.ts";
import { thin as thinCells } from "../../plan/primitives/resample.ts";
import { takePositioned } from "../data-frames.ts";
import type { Operator } from "../operator.ts";
import { anIntegerFrom } from "../parameters.ts";
import { withScaledChunks } from "./chunks.ts";
import { confineToMovable } from "./confine.ts";
import { aBoundOn } from "./corners.ts";

export const thin: Operator = {
  name: "thin",
  usage: "thin(array, start1, step1, start2, step2...)",
  summary: "Keeps every `step`-th coordinate of each dimension from `start` on, and numbers those from 0.",
  example: "thin(build(<v:int64>[i=0:9], i), 1, 4)",
  async bind(args, context) {
    const value = await takePositioned(args);
    const { schema } = value;
    const axes = schema.dimensions.map((own) => {
      const start = args.next(aBoundOn(own, "low"));
      checkCoordinates(own, start, start, args.span);
      return { start, step: args.next(anIntegerFrom(1n, "a step")) };
    });
    const highest = axes.map(({ start, step }) => start + MAX_COORDINATE * step);
    return {
      schema: { ...schema, dimensions: schema.dimensions.map((own, axis) => thinned(own, axes[axis])) },
      plan: thinCells(await confineToMovable(value, highest, args.call.span, context), axes),
    };
  },
};

function thinned(own: Dimension, { start, step }: { start: bigint; step: bigint }): Dimension {
  return {
    ...withScaledChunks(own, (length) => ceilDivide(length, step)),
    low: 0n,
    high: isBounded(own) ? minOf(MAX_COORDINATE, (own.high - start) / step) : MAX_COORDINATE,
    labels: own.labels?.slice(Number(start - own.low)).filter((_, index) => index % Number(step) === 0),
    coordinates: thinnedCoordinates(own, start, step),
  };
}
