// What a client needs to turn a table back into its array: a position for each row, and what the schema says of it.

import { type Json, printJson } from "../../model/json.ts";
import type { Coordinates } from "../../model/metadata.ts";
import { type Dimension, isBounded, isDataFrame, type Schema } from "../../model/schema.ts";
import { fieldsOf, type SheetField } from "./sheet.ts";

/** Adds a column for each dimension whose positions the fields do not show. The layout is JSON, and numbers columns. */
export function withLayout(schema: Schema, shown: readonly SheetField[]): { fields: SheetField[]; layout: string } {
  const fields = [...shown];
  const dimensions = (isDataFrame(schema) ? [] : schema.dimensions).map((dimension, axis) => {
    const { name, low, labels, coordinates } = dimension;
    const found = shown.findIndex(({ source }) => "axis" in source && source.axis === axis && isBare(source.dimension));
    const column = found >= 0 ? found : fields.push(positionsOf(schema, axis)) - 1;
    const high = labels ? low + BigInt(labels.length - 1) : isBounded(dimension) ? dimension.high : null;
    const values: Coordinates | undefined = labels
      ? { type: "string", origin: low, ticks: labels, properties: {} }
      : coordinates;
    return { name, column, low, high, coordinates: values ? { ...values } : null };
  });
  const attributes = shown.flatMap(({ source }, column) =>
    "index" in source ? [{ column, properties: schema.attributes[source.index].properties ?? {} }] : [],
  );
  const { properties = {}, constants = [] } = schema.metadata ?? {};
  const layout: Json = {
    shown: shown.length,
    dimensions,
    attributes,
    constants: constants.map((constant) => ({ ...constant })),
    properties,
  };
  return { fields, layout: printJson(layout) };
}

const isBare = ({ labels, coordinates }: Dimension): boolean => !labels && !coordinates;

function positionsOf(schema: Schema, axis: number): SheetField {
  const dimensions = schema.dimensions.map((own) => ({ ...own, labels: undefined }));
  const field = fieldsOf({ ...schema, dimensions }, "first", true)[axis];
  return { ...field, name: `${field.name}$position` };
}
