// Turning the columns of a table into dimensions.

import { fetchFew, fetchTotals } from "../../../execute/sinks/fetch.ts";
import { cast } from "../../../expression/build.ts";
import { allAttributes, dimensionAt, type Expression } from "../../../expression/expression.ts";
import { MAX_COORDINATE, MIN_COORDINATE } from "../../../model/box.ts";
import { type Column, int64Column, scalarAt } from "../../../model/column.ts";
import { columnOf } from "../../../model/columns/builder.ts";
import { fail } from "../../../model/errors.ts";
import { maxOf, minOf, sequence } from "../../../model/int64.ts";
import { LIMITS } from "../../../model/limits.ts";
import type { Attribute, Dimension } from "../../../model/schema.ts";
import { packTicks, type Tick, unpackTicks } from "../../../model/ticks.ts";
import { compareText, isFloat, isInteger, isWide, type Type } from "../../../model/types.ts";
import type { Plan } from "../../../plan/plan.ts";
import { INT64 } from "../../../plan/primitive.ts";
import { groupByValues } from "../../../plan/primitives/hash-group.ts";
import { literal } from "../../../plan/primitives/literal.ts";
import { lookUp } from "../../../plan/primitives/look-up.ts";
import { map, select } from "../../../plan/primitives/map.ts";
import { scatter } from "../../../plan/primitives/scatter.ts";
import { dimension } from "../../fields.ts";
import type { Context } from "../../operator.ts";

/** The type of the column that a dimension is made of. */
export const typeOfAxis = ({ labels, coordinates }: Dimension): Type =>
  labels ? "string" : (coordinates?.type ?? "int64");

/** What each position stands for, from `origin` on. Nothing for a dimension of plain integers. */
function valuesOf({ low, labels, coordinates }: Dimension): { origin: bigint; values: readonly Tick[] } | undefined {
  if (labels) return { origin: low, values: labels };
  return coordinates && { origin: coordinates.origin, values: unpackTicks(coordinates.ticks) };
}

/** A dimension for the column, as yet without values. */
export function axisFor({ name, type, properties = {} }: Attribute): Dimension {
  const empty = dimension(name, 0n, MAX_COORDINATE);
  if (isInteger(type) || type === "bool") return empty;
  if (type === "string") return { ...empty, labels: [] };
  if (isFloat(type) || type === "datetime") {
    const { units, header } = properties;
    return { ...empty, coordinates: { type, origin: 0n, ticks: [], properties: { units, header } } };
  }
  const cure = `Set the option types to '${name}:${type === "datetimetz" ? "datetime" : "string"}'`;
  return fail("type", `The column ${name} is of type ${type}, which a dimension cannot be. ${cure}`);
}

/** `axis`, with room for the values of `key` in the `count` rows. Unless it `isNew`, it keeps all that it has. */
export async function widened(
  axis: Dimension,
  isNew: boolean,
  { rows, key, count }: { rows: Plan; key: Expression; count: number },
  { scheduler, dry }: Context,
): Promise<Dimension> {
  if (dry || count === 0) return axis;
  const { name } = axis;
  const argument = key.type === "bool" ? cast(key, "int64") : key;
  const calls = ["count", "min", "max"].map((aggregate) => ({ name: aggregate, argument }));
  const [filled, least, most] = await fetchTotals(rows, calls, scheduler);
  if (Number(filled) < count) {
    fail(
      "value",
      `The column ${name} cannot be a dimension: it is null in ${count - Number(filled)} of the ${count} rows`,
    );
  }
  const known = valuesOf(axis);
  if (!known) {
    const [low, high] = [least, most].map((end) => BigInt(end as number | bigint));
    if (low < MIN_COORDINATE || high >= MAX_COORDINATE) {
      fail(
        "value",
        `The column ${name} cannot be a dimension: ${low < MIN_COORDINATE ? low : high} is not a coordinate`,
      );
    }
    return isNew ? { ...axis, low, high } : { ...axis, low: minOf(axis.low, low), high: maxOf(axis.high, high) };
  }
  const limit = axis.labels ? LIMITS.labels : LIMITS.coordinates;
  const distinct = groupByValues(rows, [key], [], { groupsNulls: false });
  const found = await fetchFew(distinct, limit, `The dimension ${name}`, scheduler);
  const fresh = Array.from({ length: found.length }, (_, row) => tickOf(name, found.columns[0], row));
  return withValues(axis, known.origin, merged(axis, known.values, fresh), isNew);
}

function tickOf(name: string, column: Column, row: number): Tick {
  const scalar = scalarAt(column, row);
  if (typeof scalar === "string") return scalar;
  // Adding 0 turns -0 into 0.
  return Number.isFinite(Number(scalar))
    ? Number(scalar) + 0
    : fail("value", `The column ${name} cannot be a dimension: it has ${scalar}`);
}

function merged({ name, coordinates }: Dimension, old: readonly Tick[], fresh: readonly Tick[]): readonly Tick[] {
  const all = new Set([...old, ...fresh]);
  if (coordinates?.calendar || all.has(null) || new Set(old).size < old.length) {
    fail("schema", `Rows cannot be placed on ${name}: its values repeat, have gaps, or are in a model's calendar`);
  }
  if (all.size === old.length) return old;
  return [...all].sort((a, b) => (typeof a === "string" ? compareText(a, String(b)) : Number(a) - Number(b)));
}

function withValues(axis: Dimension, origin: bigint, values: readonly Tick[], isNew: boolean): Dimension {
  const last = origin + BigInt(values.length - 1);
  const high = isNew ? last : maxOf(axis.high, last);
  const ticks = packTicks(values);
  if (ticks.length > LIMITS.labels || values.length > LIMITS.coordinates) {
    const limits = `${LIMITS.labels} values, or ${LIMITS.coordinates} if they are evenly spaced`;
    fail("limit", `The dimension ${axis.name} may have ${limits}; it would have ${values.length}`);
  }
  return axis.coordinates
    ? { ...axis, high, coordinates: { ...axis.coordinates, ticks } }
    : { ...axis, high, labels: values.map(String) };
}

/** `rows`, with the column at `index` replaced by the one that `to` pairs it with. */
function translated(rows: Plan, index: number, from: Column, to: BigInt64Array): Plan {
  const box = { low: [0n], high: [BigInt(to.length - 1)] };
  const pairs = { kind: "dense", box, length: to.length, columns: [from, int64Column(to)] } as const;
  const table = literal(pairs, [{ type: from.type, nullable: false }, INT64]);
  const { length } = rows.columns;
  return select(lookUp(rows, table, { keys: [[index, 0]] }), [...rows.columns.keys()].with(index, length + 1));
}

/** Sends each of the rows, which start with a column of the right type for each dimension, to its place. */
export function placed(rows: Plan, dimensions: readonly Dimension[]): Plan {
  const located = dimensions.reduce((plan, axis, index) => {
    const { origin = 0n, values = [] } = (axis.coordinates && valuesOf(axis)) ?? {};
    if (!axis.coordinates) return plan;
    const type = typeOfAxis(axis);
    const scalars = (values.length > 0 ? values : [0]).map((value) =>
      isWide(type) ? BigInt(value ?? 0) : (value ?? 0),
    );
    return translated(plan, index, columnOf(type, scalars), sequence(origin, scalars.length));
  }, rows);
  return scatter(located, { dimensions, collisions: { how: "refuse", areRows: true } });
}

/** The cells, once new values have come between those of their dimensions. Nothing if they stay where they are. */
export function movedApart(cells: Plan, before: readonly Dimension[], after: readonly Dimension[]): Plan | undefined {
  const start: Plan = map(cells, [...before.map((_, axis) => dimensionAt(axis)), ...allAttributes(cells.columns)]);
  const rows = before.reduce<Plan>((plan, axis, index) => {
    const old = valuesOf(axis);
    const now = valuesOf(after[index]);
    if (!old || !now || old.values.every((value, at) => value === now.values[at])) return plan;
    const places = new Map(now.values.map((value, at) => [value, now.origin + BigInt(at)]));
    const to = BigInt64Array.from(old.values, (value) => places.get(value) ?? 0n);
    return translated(plan, index, int64Column(sequence(old.origin, to.length)), to);
  }, start);
  return rows === start ? undefined : scatter(rows, { dimensions: after, collisions: { how: "refuse" } });
}
