import type { ArrayRecord } from "../../catalog/records.ts";
import { insertCells } from "../../execute/sinks/update.ts";
import { unite } from "../../model/coordinates.ts";
import type { Span } from "../../model/errors.ts";
import { sharedMetadata, unitsClash } from "../../model/metadata.ts";
import { type Schema, sameLabels } from "../../model/schema.ts";
import { catalogPosition } from "../../model/sky/catalog.ts";
import type { Plan } from "../../plan/plan.ts";
import { refuseDataFrame } from "../data-frames.ts";
import type { ArrayValue, Context, Operator } from "../operator.ts";
import { anArray } from "../parameters.ts";
import { confine } from "../shape/confine.ts";
import { aStoredArray, latestVersion } from "../stored-arrays.ts";
import { addVersion, refuseWrite, schemaAfterWrite, written } from "./target.ts";

export const insert: Operator = {
  name: "insert",
  usage: "insert(array, name)",
  summary: "Makes a new version of a stored array: the given cells, and its old ones wherever those are empty.",
  example: "store(build(<v:int64>[i=0:3], 0), A); insert(filter(build(A, 7), i >= 2), A); scan(A)",
  role: "write",
  async bind(args, context) {
    const source = await args.next(anArray);
    refuseDataFrame(source.schema, args);
    const array = await args.next(aStoredArray);
    refuseDataFrame(array.schema, args);
    args.finish();
    const schema = schemaAfterInsert(array.schema, source.schema, args.span);
    if (context.dry) return written(schema, array, source.plan);
    return insertInto(array, schema, await confine(source, schema.dimensions, args.span, context), context);
  },
};

/** Old cells stay where they are, so their labels, coordinate values and units must stay too. */
export function schemaAfterInsert(target: Schema, source: Schema, span: Span): Schema {
  const schema = schemaAfterWrite(target, source, span);
  const changed = target.dimensions.find(
    (own, axis) => own.labels?.length && !sameLabels(own, source.dimensions[axis]),
  );
  if (changed) refuseWrite(target, `the source has other labels on '${changed.name}'`, span);
  const attributes = target.attributes.map((own, index) => {
    const { properties } = source.attributes[index];
    if (unitsClash(own.properties, properties))
      refuseWrite(target, `the source has other units for '${own.name}'`, span);
    return { ...own, properties: own.properties ?? properties };
  });
  if (catalogPosition({ ...schema, attributes }) && !catalogPosition(target)) {
    refuseWrite(target, "the source is a sky catalog, and it is not", span);
  }
  const dimensions = schema.dimensions.map((own, axis) => {
    const { coordinates, problem } = unite(target.dimensions[axis].coordinates, own.coordinates);
    if (problem) refuseWrite(target, `the source's coordinate values on '${own.name}' ${problem}`, span);
    return { ...own, coordinates };
  });
  return {
    ...schema,
    attributes,
    dimensions,
    metadata: sharedMetadata(target.metadata ?? source.metadata, source.metadata),
  };
}

export async function insertInto(
  array: ArrayRecord,
  schema: Schema,
  plan: Plan,
  context: Context,
): Promise<ArrayValue> {
  const old = (await latestVersion(array, context))?.parts ?? [];
  const parts = await insertCells(plan, { ...schema, distribution: array.distribution }, old, context.scheduler);
  return addVersion(array, schema, parts, context);
}
