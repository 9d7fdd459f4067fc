import { fail, type Span } from "../../model/errors.ts";
import type { Dimension } from "../../model/schema.ts";
import { refuseDataFrame, takePositioned } from "../data-frames.ts";
import type { Operator } from "../operator.ts";
import { aSchemaOver } from "../schemas.ts";
import { CHUNK_GOAL_USAGE, takeChunkGoal, withEstimatedChunks } from "./chunks.ts";
import { confine } from "./confine.ts";

export const repart: Operator = {
  name: "repart",
  usage: `repart(array, schema ${CHUNK_GOAL_USAGE})`,
  summary:
    "The same cells with the schema's chunk lengths, overlaps and high bounds. " +
    "Chunk lengths that it leaves open are estimated from the cells.",
  example: "repart(build(<v:int64>[i=0:1; j=0:2], 10 * i + j), <v:int64>[i=0:1:0:2; j=0:2:0:1])",
  async bind(args, context) {
    const value = await takePositioned(args);
    const { schema } = value;
    const target = await args.next(aSchemaOver(schema));
    refuseDataFrame(target, args);
    const dimensions = rechunked(schema.dimensions, target.dimensions, args.span);
    const goal = takeChunkGoal(args);
    args.finish();
    const plan = await confine(value, dimensions, args.call.span, context);
    return withEstimatedChunks({ schema: { ...schema, dimensions }, plan }, goal, context);
  },
};

function rechunked(source: readonly Dimension[], target: readonly Dimension[], span: Span): Dimension[] {
  if (source.length !== target.length) {
    fail("schema", `The array has ${source.length} dimensions, and this schema has ${target.length}`, span);
  }
  return source.map(({ name, qualifiers, labels, coordinates, low }, axis) => {
    const { high, chunk, overlap, low: wanted } = target[axis];
    if (low !== wanted) fail("schema", `repart cannot move the start of '${name}' from ${low} to ${wanted}`, span);
    return { name, qualifiers, labels, coordinates, low, high, chunk, overlap };
  });
}
