// What a scientist's file says about its cells, kept in the schema.

import type { Calendar } from "./cf-calendars.ts";
import { type JsonObject, printJson } from "./json.ts";
import type { Ticks } from "./ticks.ts";
import type { NumericType } from "./types.ts";

/** Such as `units` and `long_name`. NetCDF calls them attributes, a word that is taken here. */
export type Properties = JsonObject;

/** The value that each position of a dimension stands for, such as a latitude or a time. */
export interface Coordinates {
  /** The tick of a datetime is its seconds since 1970. */
  readonly type: NumericType | "datetime" | "string";
  /** Of a datetime that is not in the real calendar. */
  readonly calendar?: Calendar;
  /** The position of the first tick. Positions before it and after the last have no value. */
  readonly origin: bigint;
  readonly ticks: Ticks;
  readonly properties: Properties;
}

/** A variable without dimensions, such as the height of a sensor or a map projection. It has one tick. */
export interface Constant extends Coordinates {
  readonly name: string;
}

export interface ArrayMetadata {
  readonly properties: Properties;
  readonly constants: readonly Constant[];
}

export function unitsClash(a: Properties | undefined, b: Properties | undefined): boolean {
  return a?.units !== undefined && b?.units !== undefined && printJson(a.units) !== printJson(b.units);
}

/** What holds of the cells of both. */
export function sharedProperties(a: Properties | undefined, b: Properties | undefined): Properties | undefined {
  return unitsClash(a, b) ? undefined : a;
}

/** For the cells of both. A constant that differs, such as the day of each, does not hold of the whole. */
export function sharedMetadata(a: ArrayMetadata | undefined, b: ArrayMetadata | undefined): ArrayMetadata | undefined {
  const holds = ({ name, ticks: [value] }: Constant): boolean =>
    !b?.constants.some((other) => other.name === name && other.ticks[0] !== value);
  return a && { ...a, constants: a.constants.filter(holds) };
}
