// Which dimension of an array runs across a picture and which down it, and in what direction.

import { type Box, shapeOf } from "../../model/box.ts";
import { fail } from "../../model/errors.ts";
import type { Dimension } from "../../model/schema.ts";
import { unpackTicks } from "../../model/ticks.ts";

export interface Side {
  readonly axis: number;
  readonly low: bigint;
  /** In cells. */
  readonly length: number;
  /** Whether the picture starts, at its left or its top, with the last of them. */
  readonly isReversed: boolean;
  /** How many cells make a pixel. */
  readonly step: number;
}

export interface Frame {
  readonly across: Side;
  readonly down: Side;
}

export const pixelsOf = ({ length, step }: Side): number => Math.ceil(length / step);

const goesEast = ({ name, coordinates }: Dimension): boolean =>
  /^(lon|longitude|x)$/i.test(name) || /^degrees?_?e/i.test(String(coordinates?.properties.units));

const goesNorth = ({ name, coordinates }: Dimension): boolean =>
  /^(g?lat|latitude|dec|y)$/i.test(name) || /^degrees?_?n/i.test(String(coordinates?.properties.units));

/**
 * As in a matrix, the first dimension runs down and the second across. But a map has north up and east to the right,
 * and a scale of numbers rises upwards unless it measures depth.
 */
export function frameOf(dimensions: readonly Dimension[], box: Box, format: string): Frame {
  const shape = shapeOf(box);
  const long = [...shape.keys()].filter((axis) => shape[axis] > 1);
  if (shape.length < 2 || long.length > 2) {
    const names = (long.length > 2 ? long : [0]).map((axis) => dimensions[axis].name).join(", ");
    const cure = long.length > 2 ? "; use slice, or aggregate by two of them" : "; use redimension or reshape";
    fail("schema", `The format '${format}' draws two dimensions, and the array has ${names}${cure}`);
  }
  const short = [...shape.keys()].filter((axis) => shape[axis] <= 1).reverse();
  const [first, second] = [...long, ...short].slice(0, 2).sort((a, b) => a - b);
  const isTurned = goesEast(dimensions[first]) || goesNorth(dimensions[second]);
  const [down, across] = isTurned ? [second, first] : [first, second];
  const side = (axis: number, isReversed: boolean): Side => ({
    axis,
    low: box.low[axis],
    length: shape[axis],
    isReversed,
    step: 1,
  });
  return {
    across: side(across, goesEast(dimensions[across]) && trendOf(dimensions[across]) < 0),
    down: side(down, startsAtBottom(dimensions[down])),
  };
}

function startsAtBottom(dimension: Dimension): boolean {
  const { coordinates } = dimension;
  if (!coordinates) return goesNorth(dimension);
  if (coordinates.type === "datetime" || coordinates.type === "string") return false;
  return String(coordinates.properties.positive).toLowerCase() === "down"
    ? trendOf(dimension) < 0
    : trendOf(dimension) > 0;
}

function trendOf({ coordinates }: Dimension): number {
  const values = unpackTicks(coordinates?.ticks ?? []).filter((tick) => typeof tick === "number");
  return values.length < 2 ? 0 : Math.sign(values[values.length - 1] - values[0]);
}
