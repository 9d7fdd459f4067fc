import { allAttributes } from "../../expression/expression.ts";
import { dimensionValues } from "../../expression/scope.ts";
import { MAX_COORDINATE, volume } from "../../model/box.ts";
import { boundsOf, chunkingOf, DEFAULT_CHUNK_CELLS, type Schema } from "../../model/schema.ts";
import { map } from "../../plan/primitives/map.ts";
import { type ColumnOrder, sort as sortCells } from "../../plan/primitives/sort.ts";
import type { Parameter } from "../arguments.ts";
import { attributeFor, dimension } from "../fields.ts";
import type { Operator } from "../operator.ts";
import { aBoolean, aChunkLength, aName, anArray, anAttributeOf } from "../parameters.ts";

function aKeyOf(schema: Schema): Parameter<ColumnOrder> {
  return {
    expected: "an attribute, with asc or desc after it",
    read(syntax, context) {
      const { value, descending } = syntax.kind === "order" ? syntax : { value: syntax, descending: false };
      return { index: anAttributeOf(schema).read(value, context), descending };
    },
  };
}

export const sort: Operator = {
  name: "sort",
  usage: "sort(array [, attribute [asc | desc]]... [, chunk_size] [, dimension: name] [, _coords: true])",
  summary:
    "The filled cells along one dimension, `$n` unless named, ordered by the attributes, or else by the first. " +
    "Nulls come first, then NaN, and ties keep their order. `_coords` keeps the old coordinates as attributes.",
  example: "sort(build(<v:int64>[i=0:3], i * 3 % 4), v desc, dimension: place, _coords: true)",
  async bind(args) {
    const { schema, plan } = await args.next(anArray);
    const given = args.many(aKeyOf(schema), ({ kind }) => kind === "name" || kind === "order");
    const room = Math.min(DEFAULT_CHUNK_CELLS, volume(boundsOf(schema.dimensions)));
    const chunk = args.optional(aChunkLength, "chunk_size") ?? BigInt(room);
    const name = args.keyword(aName, "dimension")?.name ?? "$n";
    const coordinates = args.keyword(aBoolean, "_coords") ? dimensionValues(schema) : [];
    const attributes = [
      ...coordinates.map((value, axis) => attributeFor(schema.dimensions[axis].name, value)),
      ...schema.attributes,
    ];
    const keys = given.length > 0 ? given : [{ index: 0, descending: false }];
    return {
      schema: { name: schema.name, attributes, dimensions: [dimension(name, 0n, MAX_COORDINATE, chunk)] },
      plan: sortCells(
        map(plan, [...coordinates, ...allAttributes(plan.columns)]),
        keys.map((key) => ({ ...key, index: coordinates.length + key.index })),
        chunkingOf(schema.dimensions),
      ),
    };
  },
};
