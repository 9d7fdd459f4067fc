// What one clause hands to the next. Its plan is made last, so that conditions can sink into joins.

import { checkExpression, type Scope } from "../../expression/check.ts";
import { allAttributes, type Expression } from "../../expression/expression.ts";
import type { Pipeline } from "../../expression/kernel.ts";
import type { Syntax } from "../../language/syntax.ts";
import { MAX_COORDINATE, MIN_COORDINATE } from "../../model/box.ts";
import type { Dimension, Schema } from "../../model/schema.ts";
import type { Plan } from "../../plan/plan.ts";
import { map } from "../../plan/primitives/map.ts";
import { dimension } from "../fields.ts";
import type { ArrayValue } from "../operator.ts";

export interface Relation {
  readonly schema: Schema;
  /** The attributes that `*` stands for. */
  readonly shown: readonly number[];
  /** The pipeline's outputs, at the positions of their cells. */
  cells(pipeline: Pipeline): Plan;
  /** The same at any positions. Only a relation that saves work by it has it. */
  rows?(pipeline: Pipeline): Plan;
}

/** A relation, and what the query's words mean for its cells. The scope keeps the schema of FROM throughout. */
export interface Stage {
  readonly relation: Relation;
  readonly scope: Scope & { readonly schema: Schema };
}

export function relationOf({ schema, plan }: ArrayValue, shown = [...schema.attributes.keys()]): Relation {
  return { schema, shown, cells: ({ outputs, filters }) => map(plan, outputs, filters) };
}

export function arrayOf({ schema, cells }: Relation): ArrayValue {
  return { schema, plan: cells({ outputs: allAttributes(schema.attributes), filters: [] }) };
}

export function computed(syntaxes: readonly Syntax[], { scope }: Stage): Expression[] {
  return syntaxes.map((syntax) => checkExpression(syntax, scope));
}

/** An array with `outputs` as its attributes, to hand to an operator that is told them by position. */
export function projected(relation: Relation, outputs: readonly Expression[]): ArrayValue {
  return anonymous(relation.schema, relation.cells({ outputs, filters: [] }));
}

/** Like `projected`, for an operator that ignores positions. */
export function projectedAnywhere(relation: Relation, outputs: readonly Expression[]): ArrayValue {
  if (!relation.rows) return projected(relation, outputs);
  const plan = relation.rows({ outputs, filters: [] });
  return anonymous({ ...relation.schema, dimensions: openDimensions(plan.rank) }, plan);
}

export function openDimensions(rank: number): Dimension[] {
  return Array.from({ length: rank }, (_, axis) => dimension(`axis ${axis}`, MIN_COORDINATE, MAX_COORDINATE));
}

function anonymous(schema: Schema, plan: Plan): ArrayValue {
  const attributes = plan.columns.map((column, index) => ({ ...column, name: `column ${index}` }));
  return { schema: { ...schema, attributes }, plan };
}
