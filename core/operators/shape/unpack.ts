import { allAttributes } from "../../expression/expression.ts";
import { dimensionValues } from "../../expression/scope.ts";
import { MAX_COORDINATE, volume } from "../../model/box.ts";
import { boundsOf, chunkingOf, DEFAULT_CHUNK_CELLS, isDataFrame } from "../../model/schema.ts";
import { map } from "../../plan/primitives/map.ts";
import { numberCells } from "../../plan/primitives/number.ts";
import { attributeLike, dimension } from "../fields.ts";
import type { ArrayValue, Operator } from "../operator.ts";
import { aChunkLength, aNewName, anArray } from "../parameters.ts";

export const unpack: Operator = {
  name: "unpack",
  usage: "unpack(array, dimension [, chunk_size])",
  summary: "The filled cells in result order along one new dimension, with their old coordinates as attributes.",
  example: "unpack(filter(build(<v:int64>[i=0:1; j=0:1], 10 * i + j), v > 0), n)",
  async bind(args) {
    return unpacked(await args.next(anArray), args.next(aNewName), args.optional(aChunkLength, "chunk_size"));
  },
};

export function unpacked({ schema, plan }: ArrayValue, name: string, chunk?: bigint): ArrayValue {
  const coordinates = isDataFrame(schema) ? [] : dimensionValues(schema);
  const added = coordinates.map((value, axis) => attributeLike(schema.dimensions[axis], value));
  const usualChunk = BigInt(Math.min(DEFAULT_CHUNK_CELLS, volume(boundsOf(schema.dimensions))));
  return {
    schema: {
      name: schema.name,
      attributes: [...added, ...schema.attributes],
      dimensions: [dimension(name, 0n, MAX_COORDINATE, chunk ?? usualChunk)],
    },
    plan: numberCells(map(plan, [...coordinates, ...allAttributes(schema.attributes)]), chunkingOf(schema.dimensions)),
  };
}
