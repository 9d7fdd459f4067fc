import { fail } from "../../model/errors.ts";
import type { Schema } from "../../model/schema.ts";
import { anAggregateOver, looksLikeAggregate } from "../aggregation/calls.ts";
import type { Arguments, Parameter } from "../arguments.ts";
import { storeAs } from "../arrays/store.ts";
import type { ArrayValue, Context, Operator } from "../operator.ts";
import { aBoolean, anArray, anInteger } from "../parameters.ts";
import { aSchemaOver } from "../schemas.ts";
import { anArrayName, findArray } from "../stored-arrays.ts";
import { CHUNK_GOAL_USAGE, takeChunkGoal, withEstimatedChunks } from "./chunks.ts";
import { moveCells } from "./redimension-plan.ts";

const OPTIONS_USAGE = `[, strict] [, aggregate(attribute) [as name]]... ${CHUNK_GOAL_USAGE}`;

export const redimension: Operator = {
  name: "redimension",
  usage: `redimension(array, schema ${OPTIONS_USAGE})`,
  summary:
    "Moves cells into a schema by name, so that attributes may become dimensions and the reverse. A cell with a null " +
    "coordinate is dropped. Cells that meet are aggregated, or line up along a dimension that the array lacks; " +
    "otherwise they are an error, unless `strict` is false, which keeps the first.",
  example:
    "redimension(build(<v:int64>[i=0:4], i % 2), <n:uint64>[v=0:1], count(*) as n); " +
    "redimension(build(<v:int64>[i=0:4], i % 2), <i:int64>[v=0:1; nth=0:*])",
  async bind(args, context) {
    const source = await args.next(anArray);
    return redimensionTo(await args.next(aSchemaOver(source.schema)), source, args, context);
  },
};

export const redimensionStore: Operator = {
  name: "redimension_store",
  usage: `redimension_store(array, name ${OPTIONS_USAGE})`,
  summary: "`store(redimension(array, A, ...), A)`. A string dimension gets the distinct values as labels, in order.",
  example:
    "create array A<i:int64>[word(string)=10,10,0]; " +
    "redimension_store(build(<word:string>[i=0:2], '[pear, fig, lime]', true), A); scan(A)",
  role: "write",
  async bind(args, context) {
    const source = await args.next(anArray);
    const name = args.next(anArrayName);
    const { schema } = await findArray(name, context);
    return storeAs(name, await redimensionTo(schema, source, args, context), context);
  },
};

/** Takes the arguments after the schema. */
async function redimensionTo(
  target: Schema,
  source: ArrayValue,
  args: Arguments,
  context: Context,
): Promise<ArrayValue> {
  const next = args.peek();
  const startsWithAggregate = next && (next.kind === "alias" || looksLikeAggregate(next));
  const strict = (startsWithAggregate ? args.keyword(aBoolean, "strict") : args.optional(aBoolean, "strict")) ?? true;
  const aggregates = args.many(anAggregateOver(source.schema));
  const offsets = args.keyword(anOffsetFor(target), "_offset");
  const goal = takeChunkGoal(args);
  args.finish();
  const moved = await moveCells(source, { target, aggregates, strict, offsets, span: args.call.span }, context);
  return withEstimatedChunks(moved, goal, context);
}

function anOffsetFor({ dimensions }: Schema): Parameter<bigint[]> {
  return {
    expected: "a list in parentheses, with an integer for each dimension",
    read(syntax, context) {
      return syntax.kind === "tuple" && syntax.items.length === dimensions.length
        ? syntax.items.map((item) => anInteger.read(item, context))
        : fail("argument", `Expected ${this.expected}`, syntax.span);
    },
  };
}
