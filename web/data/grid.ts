// A window on an array, regridded by the server to about as many blocks as a plot can show.

import { compute, type Watch } from "../api/queries.ts";
import { freshName, name } from "./afl.ts";
import { type Axis, unlabelled } from "./axis.ts";
import { type Attribute, isNumeric, namesIn, type Source } from "./source.ts";

/** The steps from `start` to just before `end`, in blocks. */
export interface Window {
  readonly start: number;
  readonly end: number;
  readonly block: number;
}

export interface Grid {
  /** One for each axis. */
  readonly windows: readonly Window[];
  /** Block by block in row-major order, with each block's aggregates together. NaN where there is no value. */
  readonly values: Float64Array;
}

export type Aggregate = "avg" | "min" | "max" | "sum" | "count";

export const blocksIn = ({ start, end, block }: Window): number => Math.ceil((end - start) / block);

export const windowAt = (step: number): Window => ({ start: step, end: step + 1, block: 1 });

/** Covers the steps from `from` to `to`. Blocks start at multiples of their length, so that panning changes none. */
export function windowOver(axis: Axis, from: number, to: number, mostBlocks: number): Window {
  const block = Math.max(1, Math.ceil((to - from - 1e-6) / Math.max(1, mostBlocks)));
  const start = Math.max(0, Math.floor(from / block + 1e-6) * block);
  return { start, end: Math.min(axis.length, Math.max(start + 1, Math.ceil(to / block - 1e-6) * block)), block };
}

/** The array with one attribute, a double that is finite or null. Of text or times, it only tells that there is one. */
export function plottable(source: Source, attribute: Attribute): { cells: string; value: string } {
  const own = name(attribute.name);
  const value = freshName("value", namesIn(source));
  const formula = isNumeric(attribute) ? `double(${own})` : `iif(${own} is null, null, 1.0)`;
  const condition = `is_finite(${own})`;
  const finite = /^(float|double)$/.test(attribute.type)
    ? `filter(${source.expression}, ${condition})`
    : source.expression;
  return { cells: `project(apply(${finite}, ${value}, ${formula}), ${value})`, value };
}

export interface GridRequest {
  readonly source: Source;
  readonly axes: readonly Axis[];
  readonly attribute: Attribute;
  readonly aggregates: readonly Aggregate[];
  readonly windows: readonly Window[];
}

export function gridQuery({ source, axes, attribute, aggregates, windows }: GridRequest): string {
  const { cells, value } = plottable(source, attribute);
  const lows = axes.map(({ first }, axis) => first + BigInt(windows[axis].start));
  const highs = axes.map(({ first }, axis) => first + BigInt(windows[axis].end) - 1n);
  const box = `subarray(${unlabelled(cells, value, axes)}, ${[...lows, ...highs].join(", ")})`;
  const lengths = windows.map(({ block }) => BigInt(block));
  const grid = `regrid(${box}, ${[...lengths, ...aggregates.map((own) => `${own}(${value})`)].join(", ")})`;
  // Only floating-point values can mark the blocks that are empty.
  return aggregates[0] === "count" ? `project(apply(${grid}, ${value}, double(${value}_count)), ${value})` : grid;
}

/** As .npy the blocks come without coordinates, at 8 bytes a value. */
export async function fetchGrid(request: GridRequest, watch: Watch): Promise<Grid> {
  const bytes = await (await compute(gridQuery(request), "npy", watch)).arrayBuffer();
  const count = request.windows.reduce((product, window) => product * blocksIn(window), request.aggregates.length);
  return { windows: request.windows, values: new Float64Array(bytes, bytes.byteLength - 8 * count, count) };
}

export type Range = readonly [low: number, high: number];

/** Of the finite values. Nothing if there are none. */
export function rangeOf(values: Iterable<number>): Range | undefined {
  let low = Number.POSITIVE_INFINITY;
  let high = Number.NEGATIVE_INFINITY;
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return low <= high ? [low, high] : undefined;
}

/** A scale needs two different ends. */
export function widened([low, high]: Range): Range {
  const margin = low === high ? Math.abs(low) / 2 || 1 : 0;
  return [low - margin, high + margin];
}
