import { canConvert, cast } from "../../expression/build.ts";
import { allAttributes } from "../../expression/expression.ts";
import { dimensionValues } from "../../expression/scope.ts";
import { fail } from "../../model/errors.ts";
import { isNumeric } from "../../model/types.ts";
import { lookUp } from "../../plan/primitives/look-up.ts";
import { map, select } from "../../plan/primitives/map.ts";
import { takePositioned } from "../data-frames.ts";
import type { Operator } from "../operator.ts";
import { anArray } from "../parameters.ts";

export const lookup: Operator = {
  name: "lookup",
  usage: "lookup(pattern, source)",
  summary:
    "Replaces each cell of `pattern` with the cell of `source` at the coordinates that its attributes give. " +
    "It becomes empty where one of them is null, or where the source has no cell.",
  example: "lookup(build(<at:int64>[n=0:2], 4 - 2 * n), build(<v:int64>[i=0:4], 10 * i))",
  async bind(args) {
    const pattern = await args.next(anArray);
    const { span } = args;
    const source = await takePositioned(args);
    const { attributes, dimensions } = source.schema;
    const given = pattern.schema.attributes;
    if (given.length !== dimensions.length) {
      const counts = `${dimensions.length}, not ${given.length}`;
      fail("schema", `The pattern needs an attribute for each dimension of the source: ${counts}`, span);
    }
    const coordinates = dimensionValues(source.schema);
    const wanted = allAttributes(given).map((value, axis) => {
      const { type } = coordinates[axis];
      if (isNumeric(value.type) ? isNumeric(type) : canConvert(value.type, type, "implicit"))
        return cast(value, type, span);
      return fail("type", `'${given[axis].name}' is of type ${value.type}, but its dimension is of type ${type}`, span);
    });
    const table = map(source.plan, [...coordinates, ...allAttributes(attributes)]);
    const found = lookUp(map(pattern.plan, wanted), table, { keys: wanted.map((_, axis) => [axis, axis]) });
    return {
      schema: { name: "lookup", attributes, dimensions: pattern.schema.dimensions },
      plan: select(found, [...found.columns.keys()].slice(2 * dimensions.length)),
    };
  },
};
