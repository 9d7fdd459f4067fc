import { MAX_COORDINATE } from "../../model/box.ts";
import { coordinatesWithin } from "../../model/coordinates.ts";
import { maxOf, minOf } from "../../model/int64.ts";
import type { Dimension } from "../../model/schema.ts";
import { clip } from "../../plan/primitives/clip.ts";
import { translate } from "../../plan/primitives/remap.ts";
import { takePositioned } from "../data-frames.ts";
import type { Operator } from "../operator.ts";
import { confineToMovable } from "./confine.ts";
import { boxWithin, takeCorners } from "./corners.ts";

export const subarray: Operator = {
  name: "subarray",
  usage: "subarray(array, low1, low2..., high1, high2...)",
  summary: "The cells inside a box, moved so that its low corner is the origin. A null stands for the array's bound.",
  example: "subarray(build(<v:int64>[i=0:2; j=0:2], 10 * i + j), 1, 1, 2, null)",
  async bind(args, context) {
    const { schema, plan } = await takePositioned(args);
    const corners = takeCorners(args, schema);
    const kept = schema.dimensions.map((own, axis) => between(own, corners.low[axis], corners.high[axis]));
    const inside = { schema: { ...schema, dimensions: kept }, plan: clip(plan, boxWithin(corners, schema)) };
    const highest = kept.map(({ low }) => MAX_COORDINATE + low);
    return {
      schema: { ...schema, dimensions: kept.map(fromZero) },
      plan: translate(
        await confineToMovable(inside, highest, args.call.span, context),
        kept.map(({ low }) => -low),
      ),
    };
  },
};

/** A dimension cannot be empty, so an empty range leaves one coordinate. */
function between(own: Dimension, first: bigint, last: bigint): Dimension {
  const low = minOf(maxOf(first, own.low), MAX_COORDINATE);
  const high = maxOf(low, minOf(last, own.high));
  return { ...own, low, high, labels: own.labels?.slice(Number(low - own.low), Number(high - own.low) + 1) };
}

function fromZero(own: Dimension): Dimension {
  const high = own.high === MAX_COORDINATE ? MAX_COORDINATE : minOf(MAX_COORDINATE, own.high - own.low);
  return { ...own, low: 0n, high, coordinates: coordinatesWithin(own.coordinates, own.low, own.high, -own.low) };
}
