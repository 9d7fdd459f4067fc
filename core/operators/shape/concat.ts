import { MAX_COORDINATE } from "../../model/box.ts";
import { coordinatesWithin, unite } from "../../model/coordinates.ts";
import { fail, type Span } from "../../model/errors.ts";
import { minOf } from "../../model/int64.ts";
import { sharedMetadata, sharedProperties } from "../../model/metadata.ts";
import { type Dimension, isBounded, type Schema, sameLabels } from "../../model/schema.ts";
import { translate } from "../../plan/primitives/remap.ts";
import { overlay } from "../../plan/primitives/zip.ts";
import { takePositioned } from "../data-frames.ts";
import type { Operator } from "../operator.ts";
import { confineToMovable } from "./confine.ts";

export const concat: Operator = {
  name: "concat",
  usage: "concat(left, right)",
  summary:
    "Puts the right array after the left along the first dimension. Their other dimensions and types must agree.",
  example: "concat(build(<v:int64>[i=0:1], i), build(<w:int64>[j=0:1], 10 + j))",
  async bind(args, context) {
    const [left, right] = [await takePositioned(args), await takePositioned(args)];
    checkAlike(left.schema, right.schema, args.call.span);
    const [first, ...others] = left.schema.dimensions;
    const [second] = right.schema.dimensions;
    const shifts = [first.high + 1n - second.low, ...others.map(() => 0n)];
    const highest = shifts.map((shift) => MAX_COORDINATE - shift);
    const plan = overlay([
      left.plan,
      translate(await confineToMovable(right, highest, args.call.span, context), shifts),
    ]);
    const high = isBounded(second) ? minOf(MAX_COORDINATE, second.high + shifts[0]) : MAX_COORDINATE;
    return {
      schema: {
        name: left.schema.name + right.schema.name,
        attributes: left.schema.attributes.map((own, index) => ({
          ...own,
          nullable: own.nullable || right.schema.attributes[index].nullable,
          properties: sharedProperties(own.properties, right.schema.attributes[index].properties),
        })),
        dimensions: [{ ...first, high, labels: undefined }, ...others].map((own, axis) => {
          const [a, b] = [left, right].map(({ schema }) => schema.dimensions[axis]);
          const later = coordinatesWithin(b.coordinates, b.low, b.high, shifts[axis]);
          return { ...own, coordinates: unite(coordinatesWithin(a.coordinates, a.low, a.high), later).coordinates };
        }),
        metadata: sharedMetadata(left.schema.metadata, right.schema.metadata),
      },
      plan,
    };
  },
};

function checkAlike(left: Schema, right: Schema, span: Span): void {
  const refuse = (problem: string): never => fail("schema", `Cannot concatenate these arrays: ${problem}`, span);
  for (const part of ["attributes", "dimensions"] as const) {
    if (left[part].length !== right[part].length)
      refuse(`they have ${left[part].length} and ${right[part].length} ${part}`);
  }
  for (const [index, { name, type }] of left.attributes.entries()) {
    const other = right.attributes[index];
    if (type !== other.type) refuse(`'${name}' is ${type}, and '${other.name}' is ${other.type}`);
  }
  for (const [axis, own] of left.dimensions.entries()) {
    const other = right.dimensions[axis];
    if (axis === 0 && !isBounded(own)) refuse(`nothing can follow the unbounded dimension '${own.name}'`);
    if (axis > 0 && !samePositions(own, other)) refuse(`'${own.name}' and '${other.name}' have different coordinates`);
  }
}

function samePositions(a: Dimension, b: Dimension): boolean {
  return a.low === b.low && a.high === b.high && sameLabels(a, b);
}
