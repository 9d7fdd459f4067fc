// An array that the views can ask about, each with queries of its own, so that its cells stay on the server.

import { type DataType, type Table, Type, tableFromIPC } from "@uwdata/flechette";
import { compute, computeRows, type Watch } from "../api/queries.ts";
import { freshName, name } from "./afl.ts";

export type Properties = Readonly<Record<string, unknown>>;

export interface Attribute {
  readonly name: string;
  readonly type: string;
  readonly properties: Properties;
}

export interface Coordinates {
  readonly type: string;
  readonly calendar?: string;
  readonly origin: bigint;
  /** Values, and even runs of them as `[first, step, count]`. */
  readonly ticks: readonly (number | string | null | readonly [number, number, number])[];
  readonly properties: Properties;
}

export interface Dimension {
  readonly name: string;
  readonly low: bigint;
  /** Absent if it is unbounded. */
  readonly high?: bigint;
  readonly coordinates?: Coordinates;
  /** Whether queries give its positions as strings. */
  readonly isLabelled: boolean;
}

/** Some rows of a result: the dimensions' columns, then the attributes'. */
export interface Page {
  readonly table: Table;
  /** A data frame has none. */
  readonly dimensions: readonly Dimension[];
  readonly attributes: readonly Attribute[];
}

export interface Source extends Omit<Page, "table"> {
  /** AFL that changes nothing. */
  readonly expression: string;
  readonly firstPage: Page;
  /** The bounds of the filled cells on each dimension, where the catalog knows them. */
  readonly filled?: readonly { readonly low: bigint; readonly high: bigint }[];
}

export const PAGE_ROWS = 1000;
export const PAGE_FORMAT = "arrow:layout,plain,coordinates=first";

type Whole = number | string;

interface Layout {
  dimensions: {
    name: string;
    column: number;
    low: Whole;
    high: Whole | null;
    coordinates: (Omit<Coordinates, "origin"> & { origin: Whole }) | null;
  }[];
  attributes: { column: number; properties: Properties }[];
}

export const isNumeric = ({ type }: Attribute): boolean => /^(u?int|float|double|bool)/.test(type);

export const namesIn = ({ dimensions, attributes }: Omit<Page, "table">): string[] =>
  [...dimensions, ...attributes].map((field) => field.name);

export async function pageIn(reply: Response): Promise<Page> {
  const table = tableFromIPC(await reply.arrayBuffer(), { useBigInt: true });
  const { fields, metadata } = table.schema;
  const layout = parseLayout(metadata?.get("hyperslab") ?? "");
  const dimensions = layout.dimensions.map(({ name, column, low, high, coordinates }, axis) => ({
    name,
    low: BigInt(low),
    high: high === null ? undefined : BigInt(high),
    coordinates: coordinates ? { ...coordinates, origin: BigInt(coordinates.origin) } : undefined,
    isLabelled: fields[axis].type.typeId === Type.Utf8,
    column,
  }));
  const attributes = layout.attributes.map(({ column, properties }) => {
    return { name: fields[column].name, type: typeName(fields[column].type), properties, column };
  });
  const columns = [...dimensions, ...attributes].map(({ column }) => column);
  return { table: table.selectAt(columns), dimensions, attributes };
}

/** The layout may have NaN, and integers that a number would round. They are read as strings. */
function parseLayout(json: string): Layout {
  const tokens = /"(?:[^"\\]|\\.)*"|NaN|-?Infinity|-?\d[\d.e+-]*/g;
  return JSON.parse(json.replace(tokens, (token) => (/^-?(\d{16,}|NaN|Infinity)$/.test(token) ? `"${token}"` : token)));
}

function typeName(type: DataType): string {
  if (type.typeId === Type.Int) return `${type.signed ? "" : "u"}int${type.bitWidth}`;
  if (type.typeId === Type.Float) return type.precision === 1 ? "float" : "double";
  if (type.typeId === Type.Timestamp) return type.timezone ? "datetimetz" : "datetime";
  if (type.typeId === Type.Bool) return "bool";
  return type.typeId === Type.Utf8 ? "string" : "binary";
}

export async function fetchPage(expression: string, offset: number, watch: Watch): Promise<Page> {
  return pageIn(await compute(`limit(${expression}, ${PAGE_ROWS}, ${offset})`, PAGE_FORMAT, watch));
}

export async function openSource(expression: string, watch: Watch, known?: Page): Promise<Source> {
  const firstPage = known ?? (await fetchPage(expression, 0, watch));
  const source = withDistinctNames({ ...firstPage, expression, firstPage });
  const dimensions = await Promise.all(source.dimensions.map((own) => withDates(own, source.expression, watch)));
  return { ...source, dimensions };
}

/** The rows of a data frame stand at their numbers. */
export async function withPositions(source: Source, watch: Watch): Promise<Source> {
  if (source.dimensions.length > 0) return source;
  return openSource(`unpack(${source.expression}, ${freshName("row", namesIn(source))})`, watch);
}

export function dimensionsText(dimensions: readonly Dimension[]): string {
  return `[${dimensions.map((own) => `${name(own.name)}=${own.low}:${own.high ?? "*"}`).join("; ")}]`;
}

/** A join may have two attributes of one name, and then no query can speak of either. */
function withDistinctNames(source: Source): Source {
  const names: string[] = [];
  const rename = <Field extends { name: string }>(field: Field): Field => {
    names.push(freshName(field.name, names));
    return { ...field, name: names[names.length - 1] };
  };
  const dimensions = source.dimensions.map(rename).map((own) => ({ ...own, isLabelled: false }));
  const attributes = source.attributes.map(rename);
  if (namesIn(source).every((own, index) => own === names[index])) return source;
  const attributesText = attributes.map((own) => `${name(own.name)}:${own.type}`).join(", ");
  const schema = `<${attributesText}>${dimensions.length > 0 ? dimensionsText(dimensions) : ""}`;
  return { ...source, dimensions, attributes, expression: `cast(${source.expression}, ${schema})` };
}

/** Only the server knows the calendars of climate models, so it spells their dates out. */
async function withDates(dimension: Dimension, expression: string, watch: Watch): Promise<Dimension> {
  const { coordinates } = dimension;
  if (!coordinates?.calendar) return dimension;
  const rows = await computeRows<object>(`coordinates(${expression}, ${name(dimension.name)})`, watch);
  const ticks = rows.map((row) => Object.values(row)[1]);
  const origin = rows.length > 0 ? Object.values(rows[0])[0] : coordinates.origin;
  return { ...dimension, coordinates: { ...coordinates, type: "string", origin, ticks } };
}
