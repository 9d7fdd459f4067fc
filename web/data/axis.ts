// A dimension as a plot sees it: steps counted from 0, and the coordinate values that they stand for.

import { computeRows, type Watch } from "../api/queries.ts";
import { freshName, name } from "./afl.ts";
import { decimal, time, withoutMidnight } from "./format.ts";
import { type Dimension, dimensionsText, namesIn, type Properties, type Source } from "./source.ts";

export interface Axis extends Dimension {
  /** The position at step 0. */
  readonly first: bigint;
  readonly length: number;
}

/** Past this length a dimension's bounds say little about where its cells are. */
const LONGEST_TRUSTED = 2n ** 31n;

/** Nothing if the array has no cells. */
export async function axesOf(source: Source, watch: Watch): Promise<Axis[] | undefined> {
  if (source.firstPage.table.numRows === 0) return undefined;
  const axes = [];
  for (const [index, dimension] of source.dimensions.entries()) {
    const { low, high } = source.filled?.[index] ?? (await extentOf(dimension, source, watch));
    axes.push({ ...dimension, first: low, length: Number(high - low) + 1 });
  }
  return axes;
}

async function extentOf(dimension: Dimension, source: Source, watch: Watch): Promise<{ low: bigint; high: bigint }> {
  const { low, high } = dimension;
  if (high !== undefined && high - low < LONGEST_TRUSTED) return { low, high };
  const at = freshName("at", namesIn(source));
  const positions = `project(apply(${source.expression}, ${at}, ${name(dimension.name)}), ${at})`;
  const query = `aggregate(${positions}, min(${at}) as low, max(${at}) as high)`;
  return (await computeRows<{ low: bigint; high: bigint }>(query, watch))[0];
}

/** An array of one double, with numbers in place of the labels of its string dimensions. */
export function unlabelled(expression: string, attribute: string, dimensions: readonly Dimension[]): string {
  const isLabelled = dimensions.some((own) => own.isLabelled);
  return isLabelled ? `cast(${expression}, <${attribute}:double>${dimensionsText(dimensions)})` : expression;
}

export function valueAt({ coordinates }: Dimension, position: bigint): number | string | null {
  if (!coordinates || position < coordinates.origin) return null;
  let rest = Number(position - coordinates.origin);
  for (const tick of coordinates.ticks) {
    const isRun = typeof tick === "object" && tick !== null;
    if (rest < (isRun ? tick[2] : 1)) return isRun ? tick[0] + rest * tick[1] : tick;
    rest -= isRun ? tick[2] : 1;
  }
  return null;
}

export function labelAt(dimension: Dimension, position: bigint): string {
  const value = valueAt(dimension, position);
  const { type = "", calendar } = dimension.coordinates ?? {};
  if (value === null) return String(position);
  if (typeof value === "string") return calendar ? withoutMidnight(value) : value;
  if (type === "datetime") return calendar ? String(position) : withoutMidnight(time(1000 * value));
  return type.includes("int") ? String(value) : decimal(value, type === "float" ? 7 : 10);
}

export const labelOfStep = (axis: Axis, step: number): string => labelAt(axis, axis.first + BigInt(step));

/** The coordinate value at a step, or without any the position. NaN if it is no number. */
export function numberOfStep(axis: Axis, step: number): number {
  const position = axis.first + BigInt(step);
  const value = axis.coordinates ? valueAt(axis, position) : Number(position);
  return typeof value === "number" ? value : Number.NaN;
}

export function unitsOf(properties: Properties = {}): string {
  return typeof properties.units === "string" ? properties.units : "";
}

export function titleOf(own: string, properties?: Properties): string {
  return unitsOf(properties) ? `${own} (${unitsOf(properties)})` : own;
}

const MEANINGS = {
  latitude: /^(lat|latitude|degrees?_?n(orth)?)$/i,
  longitude: /^(lon|longitude|degrees?_?e(ast)?)$/i,
};

export function isGeographic({ name, coordinates }: Dimension, meaning: keyof typeof MEANINGS): boolean {
  const clues = [name, unitsOf(coordinates?.properties), String(coordinates?.properties.standard_name)];
  return clues.some((clue) => MEANINGS[meaning].test(clue));
}

export function isTime({ name, coordinates }: Dimension): boolean {
  return coordinates?.type === "datetime" || !!coordinates?.calendar || /^(t|time|date|day|month|year)$/i.test(name);
}

export const isFalling = (axis: Axis): boolean => numberOfStep(axis, axis.length - 1) < numberOfStep(axis, 0);

/** North is up, and depth and pressure grow downwards. Bare positions and labels run down, like the rows of a matrix. */
export function startsAtBottom(axis: Axis): boolean {
  const { coordinates } = axis;
  if (!coordinates || coordinates.type === "string") return !coordinates && isGeographic(axis, "latitude");
  const growsDown =
    coordinates.properties.positive === "down" || /^(h?Pa|mbar|millibars?)$/.test(unitsOf(coordinates.properties));
  return isFalling(axis) === growsDown;
}
