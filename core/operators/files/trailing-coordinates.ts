import { allAttributes, dimensionAt } from "../../expression/expression.ts";
import { isDataFrame } from "../../model/schema.ts";
import { map } from "../../plan/primitives/map.ts";
import { attributeFor } from "../fields.ts";
import type { ArrayValue } from "../operator.ts";

/** The cells with their coordinates as further attributes, for formats that have no place for coordinates. */
export function withTrailingCoordinates({ schema, plan }: ArrayValue): ArrayValue {
  const dimensions = isDataFrame(schema) ? [] : schema.dimensions;
  const coordinates = dimensions.map((_, axis) => dimensionAt(axis));
  const added = dimensions.map(({ name }, axis) => attributeFor(name, coordinates[axis]));
  return {
    schema: { ...schema, attributes: [...schema.attributes, ...added] },
    plan: map(plan, [...allAttributes(schema.attributes), ...coordinates]),
  };
}
