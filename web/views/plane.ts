// Where two axes of an array lie on the screen.

import { type ScaleLinear, scaleLinear } from "d3-scale";
import type { ZoomTransform } from "d3-zoom";
import { type Axis, isFalling, isGeographic, numberOfStep, startsAtBottom } from "../data/axis.ts";
import type { Range } from "../data/grid.ts";
import type { Size } from "../ui/use-size.ts";

/** The numbers of the axes that run across and down. */
export type Plane = readonly [x: number, y: number];

/** Longitude and latitude, or else the last two axes that have more than one step. */
export function defaultPlane(axes: readonly Axis[]): Plane {
  const [x, y] = (["longitude", "latitude"] as const).map((own) => axes.findIndex((axis) => isGeographic(axis, own)));
  if (x >= 0 && y >= 0 && x !== y) return [x, y];
  const ranked = [...axes.keys()].sort((a, b) => Number(axes[a].length > 1) - Number(axes[b].length > 1));
  const [first, second] = ranked.slice(-2).sort((a, b) => a - b);
  return [second, first];
}

const MOST_STRETCH = 5;

/** Maps and images keep their proportions, and anything else fills the area. */
export function fitted(x: Axis, y: Axis, { width, height }: Size): Size {
  const isMap = isGeographic(x, "longitude") && isGeographic(y, "latitude");
  const isImage = !x.coordinates && !y.coordinates;
  const ratio = spanOf(x) / spanOf(y);
  if (!((isMap || isImage) && ratio < MOST_STRETCH && ratio > 1 / MOST_STRETCH)) return { width, height };
  return { width: Math.min(width, height * ratio), height: Math.min(height, width / ratio) };
}

function spanOf(axis: Axis): number {
  const between = Math.abs(numberOfStep(axis, axis.length - 1) - numberOfStep(axis, 0));
  return axis.coordinates ? (between * axis.length) / (axis.length - 1) : axis.length;
}

export interface Projection {
  /** From steps to the pixels of the area. */
  readonly scale: ScaleLinear<number, number>;
  /** The steps in sight, and the pixels that they cover. */
  readonly steps: Range;
  readonly pixels: Range;
}

export function projectX(axis: Axis, { x, k }: ZoomTransform, content: Size, area: Size): Projection {
  return project(axis, [x, x + k * content.width], area.width, isFalling(axis));
}

export function projectY(axis: Axis, { y, k }: ZoomTransform, content: Size, area: Size): Projection {
  return project(axis, [y, y + k * content.height], area.height, startsAtBottom(axis));
}

function project({ length }: Axis, [start, end]: Range, room: number, isReversed: boolean): Projection {
  const scale = scaleLinear([0, length], isReversed ? [end, start] : [start, end]);
  const pixels = [Math.max(0, start), Math.min(room, end)] as const;
  const [a, b] = pixels.map(scale.invert);
  return { scale, pixels, steps: [Math.max(0, Math.min(a, b)), Math.min(length, Math.max(a, b))] };
}
