// How an array's attributes and coordinates become the variables of a Zarr group, by xarray's conventions.

import { product } from "../../model/box.ts";
import { grownSteps } from "../../model/boxes/grid.ts";
import type { Column } from "../../model/column.ts";
import { columnOf } from "../../model/columns/builder.ts";
import { LIMITS } from "../../model/limits.ts";
import type { Coordinates, Properties } from "../../model/metadata.ts";
import type { Attribute, Dimension } from "../../model/schema.ts";
import { packTicks, type Tick, ticksFrom } from "../../model/ticks.ts";
import { isFloat, isInteger, isWide, NULL, type Type, type Value } from "../../model/types.ts";
import { type Contents, markFor } from "../grid/filling.ts";
import { NOT_A_TIME } from "../npy/dtype.ts";

export interface ZarrVariable {
  readonly name: string;
  readonly dimensions: readonly string[];
  readonly shape: readonly number[];
  /** Of one file. */
  readonly chunk: readonly number[];
  /** Of the chunks within, if the files are shards. */
  readonly inner?: readonly number[];
  /** What the cells are cast to. A datetime is written as its seconds. */
  readonly type: Type;
  /** What stands for a null or an empty cell, if there are any. */
  readonly fill?: Value;
  readonly properties: Properties;
}

export type Typing = Pick<ZarrVariable, "type" | "fill" | "properties">;

/** No text contains this, for it is not a character. */
const NO_TEXT = "\uffff";

/** Whether `typingOf` needs to know the contents. */
export function dependsOnContents(type: Type): boolean {
  return !isFloat(type) && type !== "binary";
}

export function typingOf(
  { name, type, properties = {} }: Omit<Attribute, "nullable">,
  contents?: Contents,
  calendar = "proleptic_gregorian",
): Typing {
  const marked = (own: Type, fill: Value): Typing => ({
    type: own,
    fill: contents?.hasGaps ? fill : undefined,
    properties,
  });
  if (isFloat(type)) return { type, fill: Number.NaN, properties };
  if (type === "datetime") {
    return { ...marked(type, NOT_A_TIME), properties: { ...properties, units: "seconds since 1970-01-01", calendar } };
  }
  if (type === "string" || type === "char") return marked("string", contents?.min ? "" : NO_TEXT);
  if (!contents?.hasGaps) return { type, properties };
  if (!isInteger(type)) return marked("int8", -1);
  return { ...markFor(name, type, contents), properties };
}

/** What to write along a dimension: its labels, its coordinates, or its positions if they do not start at 0. */
export function axisValuesOf({ low, labels, coordinates }: Dimension, length: number): Coordinates | undefined {
  const plain = { origin: low, properties: {} };
  if (labels) return { ...plain, type: "string", ticks: packTicks(labels) };
  if (length > LIMITS.coordinates) return undefined;
  if (coordinates || low === 0n) return coordinates;
  const isExact = Number.isSafeInteger(Math.abs(Number(low)) + length);
  return isExact ? { ...plain, type: "int64", ticks: [[Number(low), 1, length]] } : undefined;
}

/** The values from position `low` on, and how to write them. */
export function columnOfCoordinates(
  name: string,
  coordinates: Coordinates,
  low: bigint,
  length: number,
): Typing & { column: Column } {
  const ticks = ticksFrom(coordinates.ticks, low - coordinates.origin, length);
  const known = ticks.filter((tick) => tick !== null);
  const hasGaps = known.length < length;
  if (hasGaps) known.sort((a, b) => Number(a > b) - Number(a < b));
  const contents = hasGaps ? { hasGaps, min: known.at(0), max: known.at(-1) } : { hasGaps };
  const typing = typingOf({ ...coordinates, name }, contents, coordinates.calendar);
  const scalarOf = (tick: Tick) => (tick === null ? NULL : isWide(typing.type) ? BigInt(tick) : tick);
  return { ...typing, column: columnOf(typing.type, ticks.map(scalarOf)) };
}

/** Chunks of up to `most` cells that follow the array's own, so that each is made from few tiles. */
export function fittedChunk(own: readonly number[], shape: readonly number[], most: number): number[] {
  const chunk = own.map((length, axis) => Math.max(1, Math.min(length, shape[axis])));
  while (product(chunk) > most) {
    const longest = chunk.indexOf(Math.max(...chunk));
    chunk[longest] = Math.ceil(chunk[longest] / 2);
  }
  return grownSteps(chunk, shape, most);
}
