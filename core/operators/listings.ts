// The small arrays in which the database describes itself.

import { columnOf } from "../model/columns/builder.ts";
import { minOf } from "../model/int64.ts";
import { type Attribute, DEFAULT_CHUNK_CELLS } from "../model/schema.ts";
import { NULL, type Scalar, type Type } from "../model/types.ts";
import { literal, nothing } from "../plan/primitives/literal.ts";
import { atInstanceZero } from "./data-frames.ts";
import { dimension } from "./fields.ts";
import type { ArrayValue } from "./operator.ts";

export interface Listing {
  readonly name: string;
  readonly dimension: string;
  /** The coordinate of the first row; 0 if left out. */
  readonly first?: bigint;
  readonly attributes: readonly Attribute[];
}

/** A one-dimensional array of rows that the planner has: what `list` and `show` give. */
export function listing(shape: Listing, rows: readonly (readonly Scalar[])[]): ArrayValue {
  const { name, attributes, first = 0n } = shape;
  const length = BigInt(Math.max(1, rows.length));
  const chunk = minOf(length, BigInt(DEFAULT_CHUNK_CELLS));
  const schema = { name, attributes, dimensions: [dimension(shape.dimension, first, first + length - 1n, chunk)] };
  if (rows.length === 0) return { schema, plan: nothing({ rank: 1, columns: attributes }) };
  const columns = attributes.map(({ type }, index) =>
    columnOf(
      type,
      rows.map((row) => row[index]),
    ),
  );
  const box = { low: [first], high: [first + length - 1n] };
  return { schema, plan: literal({ kind: "dense", box, length: rows.length, columns }, attributes) };
}

/** Types by attribute name. A `?` allows nulls. */
export type Columns = Readonly<Record<string, Type | `${Type}?`>>;

/** What is left out is null. */
export type Row<C extends Columns> = { readonly [Name in keyof C]?: Scalar | boolean };

/** A listing of rows given by column name, along `axis` from 0. */
export function table<const C extends Columns>(
  name: string,
  axis: string,
  columns: C,
  rows: readonly Row<C>[],
): ArrayValue {
  const attributes = Object.entries(columns).map(
    ([own, type]): Attribute => ({ name: own, type: type.replace("?", "") as Type, nullable: type.endsWith("?") }),
  );
  const scalarOf = (value: Row<C>[string]): Scalar => (typeof value === "boolean" ? Number(value) : (value ?? NULL));
  const cells = rows.map((row) => attributes.map((attribute) => scalarOf(row[attribute.name])));
  return listing({ name, dimension: axis, attributes }, cells);
}

/** Where SciDB has a table for each instance, there is one, at `inst` 0. */
export function onOneInstance({ schema, plan }: ArrayValue): ArrayValue {
  return {
    schema: { ...schema, dimensions: [dimension("inst", 0n, 0n, 1n), ...schema.dimensions] },
    plan: atInstanceZero(plan),
  };
}
