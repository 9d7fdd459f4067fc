// From the files of a table to an array: a new one, or one in the shape of an array that exists.

import type { Table, TableRequest } from "../../../execute/imports/table.ts";
import { assign } from "../../../expression/build.ts";
import { attributeAt, constant, type Expression } from "../../../expression/expression.ts";
import type { ImportFormat } from "../../../formats/importing/index.ts";
import { listed } from "../../../formats/importing/listing.ts";
import { namesFor } from "../../../formats/importing/names.ts";
import { columnCalled, type TableOptions, tableOptionsOf } from "../../../formats/tables/options.ts";
import { ROW_DIMENSION, type TableColumn, wholeOf } from "../../../formats/tables/table.ts";
import { fail } from "../../../model/errors.ts";
import { type Attribute, type Dimension, defaultOf, isDataFrame, type Schema } from "../../../model/schema.ts";
import { map } from "../../../plan/primitives/map.ts";
import { axisFrom, remap, translate } from "../../../plan/primitives/remap.ts";
import type { ArrayValue, Context } from "../../operator.ts";
import { axisFor, placed, typeOfAxis, widened } from "./axes.ts";

export interface TableImport extends Omit<TableRequest, "options" | "format"> {
  readonly format: ImportFormat;
  readonly dims?: readonly string[];
  /** The array that the rows are for, and whether they come on top of its cells. */
  readonly target?: { readonly schema: Schema; readonly keepsCells: boolean };
}

export interface ImportedTable extends ArrayValue {
  /** Whether the rows follow one another, rather than stand where their columns say. */
  readonly isRows: boolean;
}

/** A column with what computes it. */
type Input = TableColumn & { readonly value: Expression };

export async function importTable(request: TableImport, context: Context): Promise<ImportedTable> {
  const { format, target, dims } = request;
  const options = { ...tableOptionsOf(request.given), ...(target && expectationsOf(target.schema, request)) };
  const read =
    format.table === "text"
      ? (await import("../../../execute/imports/text.ts")).readText
      : (await import("../../../execute/imports/columnar.ts")).readColumnar;
  const table = await read({ ...request, format: format.name, options }, context);
  const inputs = inputsOf(table, dims ?? []);
  const result = target
    ? await fitted(table, inputs, { ...request, target }, options, context)
    : await shaped(table, inputs, dims, context);
  for (const note of [...table.notes, ...(target ? [] : notesOnNames(result.schema))]) context.query.note(note);
  return { ...result, schema: { ...result.schema, metadata: table.metadata ?? result.schema.metadata } };
}

/** The array's types take the place of inference, and its names that of a missing header. */
function expectationsOf(schema: Schema, { dims, given }: TableImport): Partial<TableOptions> {
  const axes = isDataFrame(schema) ? [] : schema.dimensions;
  const fields = [...axes.map((axis) => ({ name: axis.name, type: typeOfAxis(axis) })), ...schema.attributes];
  const expected = new Map([
    ...fields.map(({ name, type }) => [name.toLowerCase(), type] as const),
    ...fields.map(({ name, type }) => [name, type] as const),
    ...schema.attributes.flatMap((own) => (headerOf(own) ? [[namesFor([headerOf(own)])[0], own.type] as const] : [])),
  ]);
  if (dims && dims.length !== axes.length) refuse(schema, `its dimensions are ${listed(axes.map(({ name }) => name))}`);
  const isPlaced = dims !== undefined || axes.length > 1 || axes.some((axis) => typeOfAxis(axis) !== "int64");
  const names = [...(isPlaced ? axes : []), ...schema.attributes.filter((own) => !wholeOf(own))].map(
    ({ name }) => name,
  );
  return given.names === undefined ? { expected, names } : { expected };
}

const headerOf = ({ properties }: Attribute): string =>
  typeof properties?.header === "string" ? properties.header : "";

function refuse({ name }: Schema, problem: string): never {
  return fail("schema", `The table does not fit the array '${name}': ${problem}`);
}

/** A separator at the end of each line makes a column without a header or a value, which is no column. */
function inputsOf({ columns, plan }: Table, dims: readonly string[]): Input[] {
  const hasHeaders = columns.some(({ header }) => header !== "");
  const isStray = (column: TableColumn, index: number): boolean =>
    column.isBlank === true &&
    column.header === "" &&
    (hasHeaders || index === columns.length - 1) &&
    !dims.includes(column.name);
  const inputs = columns.flatMap((column, index) =>
    isStray(column, index) ? [] : [{ ...column, value: attributeAt(plan.columns, index) }],
  );
  return inputs.length > 0 ? inputs : fail("file", "The table has no columns");
}

async function shaped(
  table: Table,
  inputs: readonly Input[],
  dims: readonly string[] | undefined,
  context: Context,
): Promise<ImportedTable> {
  const keys = (dims ?? []).map((text) => columnCalled(text, inputs));
  const twice = keys.find((key, index) => keys.indexOf(key) < index);
  if (twice) fail("argument", `The option dims names ${twice.name} twice`);
  const rest = inputs.filter((input) => !keys.includes(input));
  const present: Input = { header: "", name: "present", type: "bool", nullable: false, value: constant("bool", 1) };
  const values = rest.length > 0 ? rest : [present];
  const axisNames = dims ? keys.map(({ name }) => name) : [ROW_DIMENSION.name];
  const names = namesFor([...axisNames, ...values.map(({ name }) => name)]).slice(axisNames.length);
  const attributes = values.map((input, index) => attributeOf(input, names[index]));
  const outputs = values.map(({ value }) => value);
  if (!dims) {
    return {
      schema: { name: "import", attributes, dimensions: [ROW_DIMENSION] },
      plan: map(table.plan, outputs),
      isRows: true,
    };
  }
  const axes = keys.map((key) => axisFor(attributeOf(key, key.name)));
  const { dimensions, plan } = await onAxes(table, { axes, keys, outputs, isNew: () => true }, context);
  return { schema: { name: "import", attributes, dimensions }, plan, isRows: false };
}

/** It remembers a header that could not be its name, for exports to give back. */
function attributeOf({ header, type, nullable, properties }: TableColumn, name: string): Attribute {
  const all = header === "" || header === name ? properties : { ...properties, header };
  return { name, type, nullable, ...(all && { properties: all }) };
}

function notesOnNames({ attributes }: Schema): string[] {
  const renamed = attributes.filter(headerOf).map((own) => `${JSON.stringify(headerOf(own))} as ${own.name}`);
  const fractions = attributes.filter(wholeOf).map(({ name }) => name);
  return [
    ...(renamed.length > 0 ? [`Named ${listed(renamed)}`] : []),
    ...(fractions.length > 0
      ? [`A datetime has whole seconds, so the nanoseconds after them are in ${listed(fractions)}`]
      : []),
  ];
}

interface Placing {
  readonly axes: readonly Dimension[];
  readonly keys: readonly Input[];
  readonly outputs: readonly Expression[];
  isNew(axis: Dimension): boolean;
}

async function onAxes(table: Table, { axes, keys, outputs, isNew }: Placing, context: Context) {
  const dimensions: Dimension[] = [];
  for (const [index, axis] of axes.entries()) {
    const column = { rows: table.plan, key: keys[index].value, count: table.rows };
    dimensions.push(await widened(axis, isNew(axis), column, context));
  }
  const places = keys.map(({ value }, index) => assign(value, { type: typeOfAxis(axes[index]), nullable: false }));
  return { dimensions, plan: placed(map(table.plan, [...places, ...outputs]), dimensions) };
}

/** Columns go to the attributes and dimensions of their names. */
async function fitted(
  table: Table,
  inputs: readonly Input[],
  { target: { schema, keepsCells }, dims, format }: TableImport & Required<Pick<TableImport, "target">>,
  options: TableOptions,
  context: Context,
): Promise<ImportedTable> {
  const unused = new Set(inputs);
  const take = (test: (input: Input) => boolean): Input | undefined => {
    const input = [...unused].find(test);
    return input && unused.delete(input) ? input : undefined;
  };
  const named = (name: string) => take((input) => input.name === name);
  const alike = (name: string) => take((input) => input.name.toLowerCase() === name.toLowerCase());
  const headed = (own: Attribute) => take(({ header }) => header !== "" && header === headerOf(own));
  const sources = schema.attributes.map((own) => named(own.name));
  const matched = schema.attributes.map((own, index) => sources[index] ?? headed(own) ?? alike(own.name));
  const axes = isDataFrame(schema) ? [] : schema.dimensions;
  const keys = axes.map(({ name }, index) => {
    const chosen = dims && columnCalled(dims[index], inputs);
    if (chosen && chosen.name.toLowerCase() !== name.toLowerCase())
      refuse(schema, `its dimension ${name} is not ${chosen.name}`);
    return named(name) ?? alike(name);
  });
  for (const extra of unused) {
    const cure = wholeOf(extra)
      ? "Set the option subseconds to false to drop fractions of a second"
      : "Pick others with the option columns";
    refuse(schema, `it has no attribute ${extra.name}. ${cure}, or import into a new array`);
  }
  const outputs = schema.attributes.map((own, index) => {
    const input = matched[index];
    if (input && input.type !== own.type) refuse(schema, `its attribute ${own.name} is ${own.type}, not ${input.type}`);
    if (!input && !wholeOf(own) && !options.ragged && format.name !== "jsonl") {
      refuse(schema, `there is no column ${own.name}. Set the option ragged to do without`);
    }
    return assign(input?.value ?? constant(own.type, wholeOf(own) ? 0 : defaultOf(own)), own);
  });
  const lacking = axes.find((_, index) => !keys[index]);
  if (axes.length === 0 || (lacking && axes.length === 1 && typeOfAxis(lacking) === "int64")) {
    const rows = map(table.plan, outputs);
    const plan = lacking ? translate(rows, [lacking.low]) : remap(rows, [{ constant: 0n }, axisFrom(0)]);
    const dimensions = lacking ? [{ ...lacking, high: ROW_DIMENSION.high }] : schema.dimensions;
    return { schema: { ...schema, dimensions }, plan, isRows: true };
  }
  if (lacking) refuse(schema, `there is no column for its dimension ${lacking.name}`);
  const starts = keepsCells ? axes : axes.map(emptied);
  const placing = {
    axes: starts,
    keys: keys as Input[],
    outputs,
    isNew: (axis: Dimension) => !keepsCells && axis.coordinates !== undefined,
  };
  const { dimensions, plan } = await onAxes(table, placing, context);
  return { schema: { ...schema, dimensions }, plan, isRows: false };
}

function emptied(axis: Dimension): Dimension {
  const { labels, coordinates } = axis;
  return { ...axis, labels: labels && [], coordinates: coordinates && { ...coordinates, ticks: [] } };
}
