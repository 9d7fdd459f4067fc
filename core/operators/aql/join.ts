// The schemas of joins on values. An inner join of arrays is SciDB's: the cross product, where the conditions hold.

import { allAttributes, type Expression } from "../../expression/expression.ts";
import type { Pipeline } from "../../expression/kernel.ts";
import { dimensionValues } from "../../expression/scope.ts";
import { dataFrameDimensions, isDataFrame, type Schema } from "../../model/schema.ts";
import { attributeLike } from "../fields.ts";
import { splitConditions } from "./join-conditions.ts";
import { innerJoin, type Keeps, outerJoin } from "./join-rows.ts";
import type { Relation } from "./relation.ts";
import { fieldsOf, framed, overFields, placed, positionsLast, type Rows, readingColumns, rowsOf } from "./rows.ts";

export function pairSchema(left: Schema, right: Schema): Schema {
  return {
    name: left.name + right.name,
    attributes: [...left.attributes, ...right.attributes],
    dimensions: [...left.dimensions, ...right.dimensions],
  };
}

export function shownOfBoth(left: Relation, right: Relation): number[] {
  return [...left.shown, ...right.shown.map((index) => left.schema.attributes.length + index)];
}

/** The result has the dimensions of both. */
export function joinArrays(left: Relation, right: Relation, conditions: readonly Expression[]): Relation {
  const schema = pairSchema(left.schema, right.schema);
  const sides = [left, right].map((side) => fieldsOf(side.schema));
  const fields = positionsLast(sides, [left.schema.attributes.length, right.schema.attributes.length]);
  const pairsOf = (plans: readonly Rows["plan"][]): Rows =>
    rowsOf(innerJoin(rowsOf(plans[0], sides[0]), rowsOf(plans[1], sides[1]), []).plan, fields);
  const matched = placed(pairsOf([left.rows ?? left.cells, right.rows ?? right.cells]), schema);
  const product = pairsOf([left.cells, right.cells]);
  const restricted = ({ outputs, filters }: Pipeline): Pipeline => ({ outputs, filters: [...conditions, ...filters] });
  return {
    schema,
    shown: shownOfBoth(left, right),
    rows: (pipeline) => matched.rows(restricted(pipeline)),
    cells(pipeline) {
      // Without keys to match, the pairs come from a cross product, and are at their coordinates already.
      const flat = overFields(restricted(pipeline), schema);
      const { filters } = readingColumns(flat, fields);
      const hasKeys = splitConditions(filters, sides[0].length).keys.length > 0;
      return hasKeys ? matched.cells(restricted(pipeline)) : product.plan(flat);
    },
  };
}

/** The result is a data frame, in which the dimensions of both are attributes that `*` leaves out. */
export function joinTables(
  leftSide: Relation,
  rightSide: Relation,
  keeps: Keeps,
  conditionsOver: (schema: Schema) => Expression[],
): Relation {
  const [left, right] = [tableOf(leftSide), tableOf(rightSide)];
  const paired = pairSchema(left.schema, right.schema);
  const conditions = conditionsOver(paired);
  const rows =
    keeps.left || keeps.right
      ? outerJoin(left.rows, right.rows, conditions, keeps)
      : innerJoin(left.rows, right.rows, conditions);
  const attributes = paired.attributes.map((own, index) => ({ ...own, nullable: rows.columns[index].nullable }));
  const shown = shownOfBoth({ ...leftSide, schema: left.schema }, rightSide);
  return framed(rows, { name: paired.name, attributes, dimensions: dataFrameDimensions() }, shown);
}

function tableOf({ schema, cells, rows = cells }: Relation): { schema: Schema; rows: Rows } {
  const values = isDataFrame(schema) ? [] : dimensionValues(schema);
  const added = values.map((value, axis) => {
    const own = schema.dimensions[axis];
    return { ...attributeLike(own, value), synonyms: own.synonyms };
  });
  return {
    schema: { name: schema.name, attributes: [...schema.attributes, ...added], dimensions: [] },
    rows: rowsOf(rows, [...allAttributes(schema.attributes), ...values]),
  };
}
