// The arguments that say how cells are grouped.

import type { Dimension, Schema } from "../../model/schema.ts";
import type { Arguments } from "../arguments.ts";
import { aChunkLength, aDimensionOf } from "../parameters.ts";

/** Takes the names that come next, as the dimensions on which the cells of a group agree. A repeat adds nothing. */
export function takeGroupAxes(args: Arguments, schema: Schema): number[] {
  return [...new Set(args.many(aDimensionOf(schema), ({ kind }) => kind === "name"))];
}

/** Takes the rest of the arguments: a new chunk length for every dimension, or for none. */
export function takeChunkLengths(args: Arguments, dimensions: readonly Dimension[]): readonly Dimension[] {
  const chunks = args.many(aChunkLength);
  if (chunks.length === 0) return dimensions;
  if (chunks.length !== dimensions.length) {
    args.misuse(`takes a chunk length for each dimension of its result: ${dimensions.length}, not ${chunks.length}`);
  }
  return dimensions.map((own, axis) => ({ ...own, chunk: chunks[axis] }));
}
