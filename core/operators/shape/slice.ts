import { type Box, boxBetween } from "../../model/box.ts";
import { fail } from "../../model/errors.ts";
import { boundsOf, checkCoordinates, type Dimension } from "../../model/schema.ts";
import { pick } from "../../plan/primitive.ts";
import { clip } from "../../plan/primitives/clip.ts";
import { axisFrom, remap } from "../../plan/primitives/remap.ts";
import type { Parameter } from "../arguments.ts";
import { takePositioned } from "../data-frames.ts";
import { dimension } from "../fields.ts";
import type { ArrayValue, Operator } from "../operator.ts";
import { aDimensionOf, anInteger, aString } from "../parameters.ts";

export const slice: Operator = {
  name: "slice",
  usage: "slice(array, dimension, coordinate [, dimension, coordinate]...)",
  summary: "The cells at the given coordinates, without those dimensions. If none is left, the cell stands at `i=0`.",
  example: "slice(build(<v:int64>[i=0:2; j=0:2], 10 * i + j), i, 2)",
  async bind(args) {
    const value = await takePositioned(args);
    const { dimensions } = value.schema;
    const fixed = new Map<number, bigint>();
    while (args.remaining > 0) {
      const axis = args.next(aDimensionOf(value.schema));
      if (fixed.has(axis)) args.misuse("is given a dimension twice");
      fixed.set(axis, args.next(aCoordinateOn(dimensions[axis])));
    }
    return sliceAt(value, fixed);
  },
};

/** `fixed` has the coordinate on each axis that goes. */
export function sliceAt({ schema, plan }: ArrayValue, fixed: ReadonlyMap<number, bigint>): ArrayValue {
  const corner = (side: keyof Box) => boundsOf(schema.dimensions)[side].map((bound, axis) => fixed.get(axis) ?? bound);
  const cells = clip(plan, boxBetween(corner("low"), corner("high")));
  const kept = [...schema.dimensions.keys()].filter((axis) => !fixed.has(axis));
  if (kept.length === 0) {
    return { schema: { ...schema, dimensions: [dimension("i", 0n, 0n, 1n)] }, plan: remap(cells, [{ constant: 0n }]) };
  }
  const axes = kept.map((axis) => axisFrom(axis));
  return { schema: { ...schema, dimensions: pick(schema.dimensions, kept) }, plan: remap(cells, axes) };
}

function aCoordinateOn(own: Dimension): Parameter<bigint> {
  const { name, low, labels } = own;
  return {
    expected: "a coordinate",
    read(syntax, context) {
      if (!labels) {
        const coordinate = anInteger.read(syntax, context);
        checkCoordinates(own, coordinate, coordinate, syntax.span);
        return coordinate;
      }
      const label = aString.read(syntax, context);
      if (!labels.includes(label)) fail("value", `The dimension '${name}' has no label '${label}'`, syntax.span);
      return low + BigInt(labels.indexOf(label));
    },
  };
}
