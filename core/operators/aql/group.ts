// GROUP BY, REGRID, REDIMENSION BY and DISTINCT: the clauses that make one cell of many.

import type { WrittenAggregate } from "../../aggregates/defined.ts";
import { allAttributes } from "../../expression/expression.ts";
import { findField } from "../../expression/scope.ts";
import { type Grouping, readOver } from "../../language/aql-tree.ts";
import type { Syntax } from "../../language/syntax.ts";
import { fail, type Span } from "../../model/errors.ts";
import { chunkingOf, dataFrameDimensions, type Schema } from "../../model/schema.ts";
import { groupByValues } from "../../plan/primitives/hash-group.ts";
import { rewriteArguments } from "../../plan/primitives/reduce.ts";
import { aggregating } from "../aggregation/lowering.ts";
import { attributeFor } from "../fields.ts";
import type { Context } from "../operator.ts";
import { callAfl, dimensionName } from "./afl.ts";
import { type Groups, groupsAt, stageAfter } from "./after-grouping.ts";
import { checkAggregates, forAfl } from "./aggregates.ts";
import { redimension, regrid } from "./regrid.ts";
import { computed, projected, projectedAnywhere, type Stage } from "./relation.ts";
import { framed, rowsIn } from "./rows.ts";
import { aggregatesIn, asAggregate, identifier, namesOutsideAggregates, outermost, withoutRepeats } from "./syntax.ts";

/** Beside aggregates, an item that has none is a key, and so is any other name outside the aggregates. */
export function implicitKeys(items: readonly Syntax[], source: Schema): Syntax[] {
  const identify = identifier(source);
  const whole = items.filter((item) => aggregatesIn([item]).length === 0 && namesOutsideAggregates([item]).length > 0);
  const ids = new Set(whole.map(identify));
  const isKey = (node: Syntax): boolean => node.kind === "name" || ids.has(identify(node));
  return outermost(items, (node) => isKey(node) || asAggregate(node) !== undefined).filter(isKey);
}

/** `later` holds the expressions that will be computed from the groups. */
export async function group(
  stage: Stage,
  grouping: Exclude<Grouping, { kind: "window" }>,
  later: readonly Syntax[],
  span: Span,
  context: Context,
): Promise<Stage> {
  const identify = identifier(stage.scope.schema);
  const written = withoutRepeats(aggregatesIn(later), identify);
  const over = written.find((aggregate) => readOver(aggregate));
  if (over) fail("argument", "OVER needs a WINDOW clause that defines the window", over.span);
  const given = checkAggregates(written, stage);
  // AFL's operators need at least one aggregate.
  const aggregates = given.length > 0 ? given : [{ name: "count", span }];
  const groups =
    grouping.kind === "group"
      ? await groupBy(stage, withoutRepeats(grouping.keys, identify), aggregates, span, context)
      : grouping.kind === "regrid"
        ? await regrid(stage, grouping.steps, aggregates, span, context)
        : await redimension(stage, grouping.schema, aggregates, context);
  return stageAfter(stage, groups, written, (name) => `'${name}' must be grouped by, or stand inside an aggregate`);
}

export function distinct(stage: Stage, items: readonly Syntax[]): Stage {
  const groups = byValue(stage, withoutRepeats(items, identifier(stage.scope.schema)), []);
  return stageAfter(
    stage,
    groups,
    [],
    (name) => `With DISTINCT, ORDER BY can use only what is selected, not '${name}'`,
  );
}

/** On dimensions alone the result is an array, as in SciDB. On anything else it is a data frame. */
async function groupBy(
  stage: Stage,
  keys: readonly Syntax[],
  aggregates: readonly WrittenAggregate[],
  span: Span,
  context: Context,
): Promise<Groups> {
  const axes = keys.flatMap((key) => {
    const field = key.kind === "name" ? findField(stage.scope.schema, key) : undefined;
    return field?.kind === "dimension" ? [dimensionName(field.axis, key.span)] : [];
  });
  if (axes.length < keys.length) return byValue(stage, keys, aggregates);
  const { columns, calls } = forAfl(aggregates);
  const input = (axes.length === 0 ? projectedAnywhere : projected)(stage.relation, columns);
  return groupsAt(await callAfl("aggregate", [input, ...calls, ...axes], span, context), keys);
}

function byValue(stage: Stage, keys: readonly Syntax[], aggregates: readonly WrittenAggregate[]): Groups {
  const { columns } = forAfl(aggregates, computed(keys, stage));
  const { schema, plan } = projectedAnywhere(stage.relation, columns);
  const inputs = allAttributes(plan.columns);
  const calls = rewriteArguments(aggregates, (argument) => inputs[columns.indexOf(argument)]);
  const order = chunkingOf(schema.dimensions);
  const rows = rowsIn(
    aggregating(plan, calls, (input, plain) =>
      groupByValues(input, inputs.slice(0, keys.length), plain, { groupsNulls: true, order }),
    ),
  );
  const attributes = rows.columns.map((column, index) => attributeFor(`column ${index}`, column));
  const relation = framed(rows, { name: schema.name, attributes, dimensions: dataFrameDimensions() }, []);
  return { relation, keys, values: allAttributes(attributes) };
}
