// REGRID and REDIMENSION BY. After either, the names of the result's dimensions are the keys.

import { type WrittenAggregate, writtenResult } from "../../aggregates/defined.ts";
import type { Step } from "../../language/aql-tree.ts";
import type { NameSyntax, SchemaSyntax } from "../../language/syntax.ts";
import { fail, type Span } from "../../model/errors.ts";
import type { Schema } from "../../model/schema.ts";
import type { Context } from "../operator.ts";
import { aDimensionOf } from "../parameters.ts";
import { callAfl, dimensionName } from "./afl.ts";
import { type Groups, groupsAt } from "./after-grouping.ts";
import { aggregateName, forAfl } from "./aggregates.ts";
import { computed, projected, projectedAnywhere, type Stage } from "./relation.ts";

export async function regrid(
  { relation }: Stage,
  steps: readonly Step[],
  aggregates: readonly WrittenAggregate[],
  span: Span,
  context: Context,
): Promise<Groups> {
  const lengths = inAxisOrder(steps, relation.schema, context).map(({ length }) => length);
  const { columns, calls } = forAfl(aggregates);
  const result = await callAfl("regrid", [projected(relation, columns), ...lengths, ...calls], span, context);
  return groupsAt(
    result,
    lengths.map((_, axis) => dimensionName(axis, span)),
  );
}

export async function redimension(
  stage: Stage,
  target: SchemaSyntax,
  aggregates: readonly WrittenAggregate[],
  context: Context,
): Promise<Groups> {
  const keys = target.dimensions.map(({ name, span }): NameSyntax => ({ kind: "name", name, span }));
  const { columns, calls } = forAfl(aggregates, computed(keys, stage));
  const { schema, plan } = projectedAnywhere(stage.relation, columns);
  const input = {
    name: schema.name,
    attributes: schema.attributes.map((own, index) => ({ ...own, name: keys.at(index)?.name ?? own.name })),
    dimensions: schema.dimensions.map((own, axis) => ({ ...own, name: `axis ${axis}` })),
  };
  const attributes = aggregates.map((each, index) => ({
    ...writtenResult(each),
    span: each.span,
    name: aggregateName(index),
  }));
  const args = [{ schema: input, plan }, { ...target, attributes }, ...calls];
  return groupsAt(await callAfl("redimension", args, target.span, context), keys);
}

/** The parts of a PARTITION BY, which must name each dimension once. */
export function inAxisOrder<Part extends { readonly dimension: NameSyntax }>(
  parts: readonly Part[],
  schema: Schema,
  context: Context,
): Part[] {
  const byAxis = new Map<number, Part>();
  for (const part of parts) {
    const { name, span } = part.dimension;
    const axis = aDimensionOf(schema).read(part.dimension, context);
    if (byAxis.has(axis)) fail("argument", `PARTITION BY has the dimension '${name}' twice`, span);
    byAxis.set(axis, part);
  }
  return schema.dimensions.map(
    ({ name }, axis) =>
      byAxis.get(axis) ??
      fail("argument", `PARTITION BY needs every dimension, and lacks '${name}'`, parts[0].dimension.span),
  );
}
