// The plan of a redimension.

import { type AggregateCall, dependsOnOrder } from "../../aggregates/index.ts";
import { assign, call } from "../../expression/build.ts";
import { attributeAt, constant, type Expression } from "../../expression/expression.ts";
import { isNull, not } from "../../expression/shorthands.ts";
import type { AxisMap } from "../../model/blocks/remap.ts";
import { fail } from "../../model/errors.ts";
import { chunkingOf, type Dimension, isDataFrame, type Schema } from "../../model/schema.ts";
import type { Plan } from "../../plan/plan.ts";
import { map } from "../../plan/primitives/map.ts";
import { argumentsOf, groupBy, reduce, rewriteArguments } from "../../plan/primitives/reduce.ts";
import { axisFrom, remap } from "../../plan/primitives/remap.ts";
import { type Collisions, scatter } from "../../plan/primitives/scatter.ts";
import { lowered } from "../aggregation/lowering.ts";
import type { ArrayValue, Context } from "../operator.ts";
import { confine } from "./confine.ts";
import { flattened } from "./flatten.ts";
import { withLabels } from "./labels.ts";
import { aggregatesFrom, coordinatesFrom, type Redimensioning, valuesFrom } from "./redimension-sources.ts";

interface Move extends Redimensioning {
  readonly source: ArrayValue;
  /** Nothing for a synthetic dimension. */
  readonly coordinates: readonly (Expression | undefined)[];
  readonly context: Context;
}

interface Moved {
  readonly plan: Plan;
  readonly dimensions: readonly Dimension[];
}

/** The cells of `source` in the target's schema. */
export async function moveCells(source: ArrayValue, request: Redimensioning, context: Context): Promise<ArrayValue> {
  const { target, offsets, aggregates } = request;
  if (isDataFrame(target)) return intoDataFrame(source, request);
  const coordinates = coordinatesFrom(source.schema, request).map((value, axis) =>
    value && offsets?.[axis] ? call("+", [value, constant("int64", offsets[axis])]) : value,
  );
  const move = { ...request, source, coordinates, context };
  const { plan, dimensions } = await (aggregates.length === 0 ? place(move) : aggregate(move));
  const values = target.attributes.map((own, index) => assign(attributeAt(plan.columns, index), own, move.span));
  return { schema: describedAs(move, dimensions), plan: map(plan, values) };
}

/** A dimension that stays one keeps its coordinate values, and an attribute its properties. */
function describedAs({ source, target, coordinates, aggregates }: Move, dimensions: readonly Dimension[]): Schema {
  const { name, metadata } = source.schema;
  const before = new Map(
    [...source.schema.attributes, ...aggregates.map(({ attribute }) => attribute)].map((own) => [own.name, own]),
  );
  return {
    name,
    attributes: target.attributes.map((own) => ({ ...own, properties: before.get(own.name)?.properties })),
    dimensions: dimensions.map((own, axis) => {
      const from = coordinates[axis];
      const kept = from?.kind === "dimension" ? source.schema.dimensions[from.axis].coordinates : undefined;
      return { ...own, coordinates: kept ?? own.coordinates };
    }),
    metadata,
  };
}

function intoDataFrame(source: ArrayValue, request: Redimensioning): ArrayValue {
  const { target, aggregates, span } = request;
  if (aggregates.length > 0) fail("argument", "A data frame has no positions at which cells could be aggregated", span);
  const { schema, plan } = flattened(source, target.dimensions[1].chunk);
  return { schema: { ...schema, attributes: target.attributes }, plan: map(plan, valuesFrom(schema, request)) };
}

async function place(move: Move): Promise<Moved> {
  const { source, coordinates, strict } = move;
  const { dimensions } = move.target;
  const values = valuesFrom(source.schema, move);
  if (plainAxes(move)?.length === source.plan.rank) {
    const axes = coordinates.map(
      (value, axis): AxisMap =>
        value?.kind === "dimension" ? axisFrom(value.axis) : { constant: dimensions[axis].low },
    );
    return { dimensions, plan: remap(map(await confined(move), values), axes) };
  }
  const synthetic = coordinates.indexOf(undefined);
  if (synthetic >= 0) return exchange(move, values, { how: "stack", axis: synthetic }, true);
  return exchange(move, values, { how: strict ? "refuse" : "first" }, !strict);
}

async function aggregate(move: Move): Promise<Moved> {
  const { input, calls, finish } = lowered(move.source.plan, aggregatesFrom(move.source.schema, move));
  const { dimensions, plan } = await aggregateWith({ ...move, source: { ...move.source, plan: input } }, calls);
  return { dimensions, plan: finish(plan) };
}

async function aggregateWith(move: Move, calls: readonly AggregateCall[]): Promise<Moved> {
  const axes = plainAxes(move);
  if (axes) {
    const order = chunkingOf(move.source.schema.dimensions);
    return {
      dimensions: move.target.dimensions,
      plan: reduce(await confined(move), axes.map(groupBy), calls, { order }),
    };
  }
  const values = argumentsOf(calls);
  const aggregates = rewriteArguments(calls, (argument) => attributeAt(values, values.indexOf(argument)));
  return exchange(move, values, { how: "aggregate", aggregates }, calls.some(dependsOnOrder));
}

/** The source's axis behind each coordinate, if none is computed or repeated. Then the cells need no exchange. */
function plainAxes({ coordinates }: Move): number[] | undefined {
  const given = coordinates.filter((value) => value !== undefined);
  const axes = new Set(given.flatMap((value) => (value.kind === "dimension" ? [value.axis] : [])));
  return axes.size === given.length ? [...axes] : undefined;
}

/** The source, checked against the bounds of the dimensions that its own become. */
function confined({ source, target, coordinates, span, context }: Move): Promise<Plan> {
  const narrowed = source.schema.dimensions.map((own, axis) => {
    const place = coordinates.findIndex((value) => value?.kind === "dimension" && value.axis === axis);
    return place < 0 ? own : target.dimensions[place];
  });
  return confine(source, narrowed, span, context);
}

async function exchange(
  move: Move,
  values: readonly Expression[],
  collisions: Collisions,
  isOrdered: boolean,
): Promise<Moved> {
  const { source, target, span, context } = move;
  const coordinates = move.coordinates.map((value, axis) => value ?? constant("int64", target.dimensions[axis].low));
  const known = coordinates.filter(({ nullable }) => nullable).map((value) => not(isNull(value)));
  const cells = map(source.plan, [...coordinates, ...values], known);
  const { rows, dimensions } = await withLabels(cells, target.dimensions, span, context);
  const order = isOrdered ? chunkingOf(source.schema.dimensions) : undefined;
  return { dimensions, plan: scatter(rows, { dimensions, collisions, order, span }) };
}
