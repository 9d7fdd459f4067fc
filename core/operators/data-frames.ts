// A data frame is an array whose rows are numbered along a hidden dimension, so their positions mean nothing.

import { fail } from "../model/errors.ts";
import { type Chunking, chunkingOf, dataFrameDimensions, isDataFrame, type Schema } from "../model/schema.ts";
import type { Plan } from "../plan/plan.ts";
import { numberCells } from "../plan/primitives/number.ts";
import { axisFrom, remap } from "../plan/primitives/remap.ts";
import type { Arguments } from "./arguments.ts";
import type { ArrayValue } from "./operator.ts";
import { anArray } from "./parameters.ts";

/** For operators that depend on where cells stand. */
export function refuseDataFrame(schema: Schema, args: Arguments): void {
  if (!isDataFrame(schema)) return;
  fail("schema", `${args.call.name} cannot work on a data frame, whose cells have no positions`, args.span);
}

/** Takes an array whose coordinates mean something: not a data frame. */
export async function takePositioned(args: Arguments): Promise<ArrayValue> {
  const value = await args.next(anArray);
  refuseDataFrame(value.schema, args);
  return value;
}

/** The cells as rows, in result order. */
export function asDataFrame({ schema, plan }: ArrayValue): ArrayValue {
  const rows = asFrameRows(plan, chunkingOf(schema.dimensions));
  return { schema: { ...schema, dimensions: dataFrameDimensions() }, plan: rows };
}

export function asFrameRows(plan: Plan, order: Chunking): Plan {
  return atInstanceZero(numberCells(plan, order));
}

/** Puts an axis before the only one of `rows`. In SciDB it tells which instance holds a row; here it is always 0. */
export function atInstanceZero(rows: Plan): Plan {
  return remap(rows, [{ constant: 0n }, axisFrom(0)]);
}
