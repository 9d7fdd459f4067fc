// How coordinate values follow the cells. Where that cannot be told they are dropped: wrong ones are worse than none.

import { maxOf, minOf } from "./int64.ts";
import { LIMITS } from "./limits.ts";
import { type Coordinates, unitsClash } from "./metadata.ts";
import { type Dimension, lengthOf, type Schema } from "./schema.ts";
import { packTicks, type Tick, type Ticks, tickCount, ticksFrom, unpackTicks } from "./ticks.ts";
import { isFloat, isNumeric } from "./types.ts";

type MaybeCoordinates = Coordinates | undefined;

/** The position after the last tick. */
export function endOf({ origin, ticks }: Coordinates): bigint {
  return origin + BigInt(tickCount(ticks));
}

export function fitsSchema(ticks: Ticks): boolean {
  return ticks.length <= LIMITS.labels && tickCount(ticks) <= LIMITS.coordinates;
}

function withValues(coordinates: Coordinates, origin: bigint, values: readonly Tick[]): MaybeCoordinates {
  const ticks = packTicks(values);
  return fitsSchema(ticks) ? { ...coordinates, origin, ticks } : undefined;
}

/** Those from `low` to `high`, moved by `shift`. */
export function coordinatesWithin(
  coordinates: MaybeCoordinates,
  low: bigint,
  high: bigint,
  shift = 0n,
): MaybeCoordinates {
  if (!coordinates) return undefined;
  const { origin, ticks } = coordinates;
  const start = maxOf(low, origin);
  const end = minOf(high + 1n, endOf(coordinates));
  if (start === origin && end === endOf(coordinates)) return { ...coordinates, origin: origin + shift };
  return withValues(coordinates, start + shift, ticksFrom(ticks, start - origin, Math.max(0, Number(end - start))));
}

/** Those at `start`, `start + step` and so on, from position 0. */
export function thinnedCoordinates({ coordinates, high }: Dimension, start: bigint, step: bigint): MaybeCoordinates {
  const rest = coordinatesWithin(coordinates, start, high);
  if (!rest) return undefined;
  const skipped = (rest.origin - start + step - 1n) / step;
  const first = Number(start + skipped * step - rest.origin);
  const values = unpackTicks(rest.ticks).filter((_, at) => at >= first && (at - first) % Number(step) === 0);
  return withValues(rest, skipped, values);
}

export function mirroredCoordinates({ coordinates, low, high }: Dimension): MaybeCoordinates {
  const own = coordinatesWithin(coordinates, low, high);
  return own && withValues(own, low + high + 1n - endOf(own), unpackTicks(own.ticks).reverse());
}

/** The mean of each block of `step` positions. Values that neither rise nor fall, as across a date line, have none. */
export function coarsenedCoordinates(dimension: Dimension, step: bigint): MaybeCoordinates {
  const { low, high } = dimension;
  const own = coordinatesWithin(dimension.coordinates, low, high);
  if (!own || step === 1n) return own;
  const values = unpackTicks(own.ticks);
  if (own.type === "string" || !isMonotonic(values.filter((value) => typeof value === "number"))) return undefined;
  const first = (own.origin - low + step - 1n) / step;
  const means: Tick[] = [];
  for (let start = first * step; low + start < own.origin + BigInt(values.length); start += step) {
    const at = Number(low + start - own.origin);
    const length = Number(minOf(step, lengthOf(dimension) - start));
    const block = values.slice(at, at + length).filter((value) => typeof value === "number");
    const mean = block.reduce((sum, value) => sum + (value - block[0]), 0) / length + block[0];
    means.push(block.length < length ? null : roundedTo(own.type, mean));
  }
  const type = own.type === "datetime" || isFloat(own.type) ? own.type : "double";
  return withValues({ ...own, type }, low + first, means);
}

function roundedTo(type: Coordinates["type"], mean: number): number {
  if (type === "datetime") return Math.round(mean);
  return type === "float" ? Math.fround(mean) : mean;
}

function isMonotonic(values: readonly number[]): boolean {
  return [1, -1].some((sign) => values.every((value, at) => at === 0 || sign * (value - values[at - 1]) >= 0));
}

/** The values of both, or else why they cannot be on one dimension. */
export function unite(a: MaybeCoordinates, b: MaybeCoordinates): { coordinates?: Coordinates; problem?: string } {
  if (!a || !b || b.ticks.length === 0) return { coordinates: a ?? b };
  if (a.ticks.length === 0) return { coordinates: b };
  const isAlike = isNumeric(a.type) ? isNumeric(b.type) : a.type === b.type && a.calendar === b.calendar;
  if (!isAlike || unitsClash(a.properties, b.properties)) return { problem: "are of another type, calendar or unit" };
  const origin = minOf(a.origin, b.origin);
  const length = Number(maxOf(endOf(a), endOf(b)) - origin);
  const tooMany = { problem: "would be more than a dimension can have" };
  if (length > LIMITS.coordinates) return tooMany;
  const [own, others] = [a, b].map((each) => ticksFrom(each.ticks, origin - each.origin, length));
  // One file may hold as floats the grid that another holds as doubles.
  const rounded = (tick: Tick): Tick => (a.type === "float" || b.type === "float" ? Math.fround(Number(tick)) : tick);
  const odd = own.findIndex(
    (tick, at) => tick !== null && others[at] !== null && rounded(tick) !== rounded(others[at]),
  );
  if (odd >= 0) return { problem: `differ at position ${origin + BigInt(odd)}` };
  const isCovered = own.every((tick, at) => tick !== null || others[at] === null);
  const type = isCovered || a.type === b.type ? a.type : "double";
  const coordinates = withValues(
    { ...a, type },
    origin,
    own.map((tick, at) => tick ?? others[at]),
  );
  return coordinates ? { coordinates } : tooMany;
}

/** Nothing if any of the arrays disagree. */
export function coordinatesOfAll(schemas: readonly Schema[], axis: number): MaybeCoordinates {
  let all: MaybeCoordinates;
  for (const { dimensions } of schemas) {
    const { coordinates, problem } = unite(all, dimensions[axis].coordinates);
    if (problem) return undefined;
    all = coordinates;
  }
  return all;
}
