import { product } from "../../model/box.ts";
import { chunkingOf, DEFAULT_CHUNK_CELLS, dataFrameDimensions } from "../../model/schema.ts";
import { atInstanceZero } from "../data-frames.ts";
import type { ArrayValue, Operator } from "../operator.ts";
import { aBoolean, aChunkLength, aNewName, anArray } from "../parameters.ts";
import { unpacked } from "./unpack.ts";

export const flatten: Operator = {
  name: "flatten",
  usage: "flatten(array [, dimension] [, cells_per_chunk: n])",
  summary: "A data frame of the filled cells, with their coordinates as attributes. With a dimension, it is `unpack`.",
  example: "flatten(build(<v:int64>[i=0:1; j=0:1], 10 * i + j))",
  async bind(args) {
    const value = await args.next(anArray);
    const name = args.optional(aNewName);
    const chunk = args.keyword(aChunkLength, "cells_per_chunk");
    // SciDB's choice between two algorithms with the same result.
    args.keyword(aBoolean, "_fast");
    return name === undefined ? flattened(value, chunk) : unpacked(value, name, chunk);
  },
};

export function flattened(value: ArrayValue, chunk?: bigint): ArrayValue {
  const { schema, plan } = unpacked(value, "");
  const chunkCells = product(chunkingOf(value.schema.dimensions).map(({ length }) => Number(length)));
  const dimensions = dataFrameDimensions(chunk ?? BigInt(Math.min(DEFAULT_CHUNK_CELLS, chunkCells)));
  return { schema: { ...schema, dimensions }, plan: atInstanceZero(plan) };
}
