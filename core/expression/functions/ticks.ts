// The coordinate values of a dimension travel in an expression as one JSON string, which each worker unpacks once.

import { type Calendar, formatInCalendar } from "../../model/cf-calendars.ts";
import type { Coordinates } from "../../model/metadata.ts";
import { type Ticks, unpackTicks } from "../../model/ticks.ts";
import type { CalledFunction } from "../definition.ts";
import { remembering } from "./remembering.ts";

export interface TickTable {
  readonly origin: bigint;
  /** NaN where there is none. */
  readonly values: Float64Array;
}

const TABLES_KEPT = 8;

/** The ticks are numbers or null. */
export function packTable({ origin, ticks }: Pick<Coordinates, "origin" | "ticks">): string {
  return JSON.stringify([String(origin), ticks]);
}

export const unpackTable = remembering(TABLES_KEPT, (packed): TickTable => {
  const [origin, ticks]: [string, Ticks] = JSON.parse(packed);
  const values = Float64Array.from(unpackTicks(ticks), (tick) => Number(tick ?? Number.NaN));
  return { origin: BigInt(origin), values };
});

const tickAt = (packed: string, offset: number): number => unpackTable(packed).values[offset] ?? Number.NaN;

export const TICK: CalledFunction = { name: "tick", parameters: ["string", "double"], result: "double", run: tickAt };

/** Whether the tick is 1. It is what a condition on coordinate values becomes. */
export const TICKED: CalledFunction = {
  name: "ticked",
  parameters: ["string", "double"],
  result: "bool",
  run: (packed: string, offset: number) => Number(tickAt(packed, offset) === 1),
};

export const CALENDAR_TEXT: CalledFunction = {
  name: "calendar_text",
  parameters: ["double", "string"],
  result: "string",
  run: (seconds: number, calendar: Calendar) => formatInCalendar(seconds, calendar),
};
