// SELECT INTO and INSERT INTO, which fit their cells to an array that exists: by position if they can, else by name.

import { assign } from "../../expression/build.ts";
import { allAttributes } from "../../expression/expression.ts";
import type { CallSyntax, NameSyntax } from "../../language/syntax.ts";
import { type Attribute, chunkingOf, dataFrameDimensions, isDataFrame, type Schema } from "../../model/schema.ts";
import { map } from "../../plan/primitives/map.ts";
import { asFrameRows } from "../data-frames.ts";
import type { ArrayValue, Context } from "../operator.ts";
import { anArray } from "../parameters.ts";
import { withDistinctNames } from "../schemas.ts";
import { anArrayName, arrayNameOf, findArray } from "../stored-arrays.ts";
import { callAfl } from "./afl.ts";

export async function storeInto(target: NameSyntax, source: ArrayValue, context: Context): Promise<ArrayValue> {
  const existing = await context.catalog.find(arrayNameOf(target));
  const cells = existing ? await fitted(source, target, existing.schema, context) : source;
  return callAfl("store", [cells, target], target.span, context);
}

/** A data frame has no positions to overwrite, so it gets the rows at its end. */
export async function bindInsertInto({ args, span }: CallSyntax, context: Context): Promise<ArrayValue> {
  const target = anArrayName.read(args[1], context);
  const { schema } = await findArray(target, context);
  const cells = await fitted(await anArray.read(args[0], context), target, schema, context);
  return callAfl(isDataFrame(schema) ? "append" : "insert", [cells, target], span, context);
}

/** What fits in neither way stays as it is, for the write to say what is wrong. */
async function fitted(source: ArrayValue, name: NameSyntax, target: Schema, context: Context): Promise<ArrayValue> {
  const { schema, plan } = source;
  if (isDataFrame(target)) {
    const rows = isDataFrame(schema) ? plan : asFrameRows(plan, chunkingOf(schema.dimensions));
    return withoutNulls({ schema: { ...schema, dimensions: dataFrameDimensions() }, plan: rows }, name, target);
  }
  if (fitsByPosition(schema, target) || !hasNamesOf(schema, target)) return withoutNulls(source, name, target);
  const notNull = new Set(target.attributes.flatMap((own) => (own.nullable ? [] : [own.name])));
  const named = refusingNulls({ schema: withDistinctNames(schema), plan }, name, (own) => notNull.has(own.name));
  return callAfl("redimension", [named, name], name.span, context);
}

function fitsByPosition(source: Schema, target: Schema): boolean {
  const typesOf = ({ attributes }: Schema): string => attributes.map(({ type }) => type).join();
  if (isDataFrame(source) || typesOf(source) !== typesOf(target)) return false;
  return (
    source.dimensions.length === target.dimensions.length &&
    source.dimensions.every(
      ({ low, high }, axis) => low === target.dimensions[axis].low && high <= target.dimensions[axis].high,
    )
  );
}

function hasNamesOf(source: Schema, target: Schema): boolean {
  const names = new Set([...source.attributes, ...source.dimensions].map(({ name }) => name));
  return [...target.attributes, ...target.dimensions].every(({ name }) => names.has(name));
}

function withoutNulls(source: ArrayValue, name: NameSyntax, target: Schema): ArrayValue {
  return refusingNulls(source, name, (_, index) => target.attributes.at(index)?.nullable === false);
}

/** AFL refuses to write a nullable attribute to a NOT NULL one. As in SQL, only an actual null is refused here. */
function refusingNulls(
  { schema, plan }: ArrayValue,
  { span }: NameSyntax,
  isNotNull: (attribute: Attribute, index: number) => boolean,
): ArrayValue {
  const attributes = schema.attributes.map((own, index) => (isNotNull(own, index) ? { ...own, nullable: false } : own));
  const outputs = allAttributes(schema.attributes).map((value, index) => assign(value, attributes[index], span));
  return { schema: { ...schema, attributes }, plan: map(plan, outputs) };
}
