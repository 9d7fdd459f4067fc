// Joins on values know nothing of positions. They work on rows, in which coordinates are ordinary columns.

import {
  allAttributes,
  attributeAt,
  dimensionAt,
  type Expression,
  nodesOf,
  type Reference,
  substitution,
} from "../../expression/expression.ts";
import type { Pipeline } from "../../expression/kernel.ts";
import { type ColumnType, chunkingOf, type Schema } from "../../model/schema.ts";
import type { Plan } from "../../plan/plan.ts";
import { map } from "../../plan/primitives/map.ts";
import { scatter } from "../../plan/primitives/scatter.ts";
import { asFrameRows } from "../data-frames.ts";
import { openDimensions, type Relation } from "./relation.ts";

export interface Rows {
  readonly columns: readonly ColumnType[];
  /** The pipeline reads the columns as attributes, and no dimension. */
  plan(pipeline: Pipeline): Plan;
}

function substituted({ outputs, filters }: Pipeline, replace: (reference: Reference) => Expression): Pipeline {
  const rewrite = substitution(replace);
  return { outputs: outputs.map(rewrite), filters: filters.map(rewrite) };
}

/** Rows whose columns are `columns`, which are expressions over whatever `plan` gives pipelines. */
export function rowsOf(plan: Rows["plan"], columns: readonly Expression[]): Rows {
  return { columns, plan: (pipeline) => plan(readingColumns(pipeline, columns)) };
}

export function readingColumns(pipeline: Pipeline, columns: readonly Expression[]): Pipeline {
  return substituted(pipeline, (reference) => (reference.kind === "attribute" ? columns[reference.index] : reference));
}

function coordinatesIn({ dimensions }: Schema): Expression[] {
  return dimensions.map((_, axis) => dimensionAt(axis));
}

/** The attributes, then the coordinates. */
export function fieldsOf(schema: Schema): Expression[] {
  return [...allAttributes(schema.attributes), ...coordinatesIn(schema)];
}

/** Reorders the columns of a join whose sides each have `widths` attributes and then a position: attributes first. */
export function positionsLast(sides: readonly (readonly ColumnType[])[], widths: readonly number[]): Expression[] {
  const columns = allAttributes(sides.flat());
  const own = [columns.slice(0, sides[0].length), columns.slice(sides[0].length)];
  return [
    ...own.flatMap((side, index) => side.slice(0, widths[index])),
    ...own.flatMap((side, index) => side.slice(widths[index])),
  ];
}

/** A pipeline over a schema, made to read rows that hold its `fieldsOf`. */
export function overFields(pipeline: Pipeline, schema: Schema): Pipeline {
  const fields = fieldsOf(schema);
  return substituted(pipeline, (reference) =>
    reference.kind === "attribute" ? reference : attributeAt(fields, schema.attributes.length + reference.axis),
  );
}

/** The cells whose `fieldsOf` the rows hold, each back at its coordinates. */
export function placed(rows: Rows, schema: Schema): Required<Pick<Relation, "cells" | "rows">> {
  const plan = (pipeline: Pipeline) => rows.plan(overFields(pipeline, schema));
  return {
    rows: plan,
    cells: ({ outputs, filters }) =>
      scatter(plan({ outputs: [...coordinatesIn(schema), ...outputs], filters }), {
        dimensions: schema.dimensions,
        collisions: { how: "refuse" },
      }),
  };
}

/** A data frame of the rows. They are numbered only if their positions are wanted. */
export function framed(rows: Rows, schema: Schema, shown: readonly number[]): Relation {
  const readsPosition = ({ outputs, filters }: Pipeline): boolean =>
    nodesOf([...outputs, ...filters]).some(({ kind }) => kind === "dimension");
  const numbered = (pipeline: Pipeline): Plan => {
    const plan = rows.plan(pipeline);
    return asFrameRows(plan, chunkingOf(openDimensions(plan.rank)));
  };
  const numberedFirst = ({ outputs, filters }: Pipeline): Plan =>
    map(numbered({ outputs: allAttributes(rows.columns), filters: [] }), outputs, filters);
  return {
    schema,
    shown,
    cells: (pipeline) => (readsPosition(pipeline) ? numberedFirst : numbered)(pipeline),
    rows: (pipeline) => (readsPosition(pipeline) ? numberedFirst : rows.plan)(pipeline),
  };
}

export function rowsIn(plan: Plan): Rows {
  return { columns: plan.columns, plan: ({ outputs, filters }) => map(plan, outputs, filters) };
}
