import { coordinateValue } from "../../expression/coord.ts";
import { boxBetween } from "../../model/box.ts";
import { endOf } from "../../model/coordinates.ts";
import { fail } from "../../model/errors.ts";
import { maxOf, minOf } from "../../model/int64.ts";
import { nothing } from "../../plan/primitives/literal.ts";
import { map } from "../../plan/primitives/map.ts";
import { range } from "../../plan/primitives/range.ts";
import { attributeFor } from "../fields.ts";
import type { Operator } from "../operator.ts";
import { aDimensionOf, anArray } from "../parameters.ts";
import { withDistinctNames } from "../schemas.ts";

export const coordinates: Operator = {
  name: "coordinates",
  usage: "coordinates(array, dimension)",
  summary:
    "The coordinate values along a dimension, such as its latitudes. In an expression they are `coord(dimension)`.",
  example:
    "save(build(<v:double>[year=2001:2003], 0), 'years.zarr', format: 'zarr'); coordinates(import('years.zarr'), year)",
  async bind(args) {
    const { schema } = await args.next(anArray);
    const dimension = schema.dimensions[args.next(aDimensionOf(schema))];
    const { name, low, high, coordinates: own } = dimension;
    if (!own) fail("schema", `The dimension '${name}' has no coordinate values`, args.span);
    const value = coordinateValue(own, 0);
    const attributes = [{ ...attributeFor("value", value), properties: own.properties }];
    const box = boxBetween([maxOf(low, own.origin)], [minOf(high, endOf(own) - 1n)]);
    return {
      schema: withDistinctNames({ name: "Coordinates", attributes, dimensions: [dimension] }),
      plan: box ? map(range(box), [value]) : nothing({ rank: 1, columns: attributes }),
    };
  },
};
