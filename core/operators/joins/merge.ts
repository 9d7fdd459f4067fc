import { coordinatesOfAll } from "../../model/coordinates.ts";
import { fail, type Span } from "../../model/errors.ts";
import { sharedProperties } from "../../model/metadata.ts";
import { type Dimension, type Schema, sameLabels } from "../../model/schema.ts";
import { overlay } from "../../plan/primitives/zip.ts";
import { takePositioned } from "../data-frames.ts";
import type { Operator } from "../operator.ts";
import { takeAligned, widenedRange } from "./aligned.ts";

export const merge: Operator = {
  name: "merge",
  usage: "merge(array, array [, array]...)",
  summary:
    "The positions filled in any of the arrays, each from the first array that has it. " +
    "Attributes and dimensions correspond by position, and take their names from the first array.",
  example: "merge(filter(build(<v:int64>[i=0:3], i), i % 2 = 0), build(<w:int64>[j=0:4], -1))",
  async bind(args) {
    const first = await takePositioned(args);
    const plans = [first.plan];
    const schemas = [first.schema];
    let { dimensions } = first.schema;
    do {
      const { schema, plan } = await takeAligned(args, first);
      checkSameTypes(first.schema, schema, args.span);
      checkSameLabels(dimensions, schema.dimensions, args.span);
      dimensions = dimensions.map((own, axis) => widenedRange(own, schema.dimensions[axis]));
      plans.push(plan);
      schemas.push(schema);
    } while (args.remaining > 0);
    const plan = overlay(plans);
    const attributes = first.schema.attributes.map((own, index) => ({
      ...own,
      ...plan.columns[index],
      properties: schemas.map((each) => each.attributes[index].properties).reduce(sharedProperties),
    }));
    dimensions = dimensions.map((own, axis) => ({ ...own, coordinates: coordinatesOfAll(schemas, axis) }));
    return { schema: { name: first.schema.name, attributes, dimensions }, plan };
  },
};

function checkSameTypes(first: Schema, later: Schema, span: Span): void {
  const [wanted, found] = [first, later].map(({ attributes }) => attributes.map(({ type }) => type).join(", "));
  if (wanted !== found) fail("schema", `merge needs the first array's types, (${wanted}), but found (${found})`, span);
}

function checkSameLabels(first: readonly Dimension[], later: readonly Dimension[], span: Span): void {
  const odd = first.find((own, axis) => !sameLabels(own, later[axis]));
  if (odd) fail("schema", `merge needs the same strings along the dimension '${odd.name}' in every array`, span);
}
