// A sky catalog is an array whose rows stand at the HEALPix cell of their position. Every write checks that, so
// a search can tell from the box of a tile whether to read it.

import { MAX_COORDINATE } from "../box.ts";
import type { Attribute, Dimension, Schema } from "../schema.ts";
import { isNumeric } from "../types.ts";
import { NOWHERE } from "./cells.ts";

/** The property that marks the two attributes of a position. */
const MARK = "sky_axis";
export const SKY_AXES = ["ra", "dec"] as const;

/** Rows in one cell line up along `$nth`. All are in one chunk, so results follow the curve. */
export const CATALOG_DIMENSIONS: readonly Dimension[] = [
  { name: "$cell", low: 0n, high: NOWHERE, chunk: NOWHERE + 1n, overlap: 0n },
  { name: "$nth", low: 0n, high: MAX_COORDINATE, chunk: MAX_COORDINATE, overlap: 0n },
];

/** The indices of the attributes that are marked as right ascension and declination, if there is just one of each. */
export function markedPosition(attributes: readonly Attribute[]): number[] | undefined {
  const marked = SKY_AXES.map((axis) =>
    [...attributes.keys()].filter((at) => attributes[at].properties?.[MARK] === axis && isNumeric(attributes[at].type)),
  );
  return marked.every(({ length }) => length === 1) ? marked.flat() : undefined;
}

/** The attributes with marks on those at `position`, and on no others. */
export function withMarks(attributes: readonly Attribute[], position: readonly number[]): Attribute[] {
  return attributes.map((attribute, index) => {
    const others = Object.entries(attribute.properties ?? {}).filter(([name]) => name !== MARK);
    const entries = position.includes(index) ? [...others, [MARK, SKY_AXES[position.indexOf(index)]]] : others;
    return { ...attribute, properties: entries.length > 0 ? Object.fromEntries(entries) : undefined };
  });
}

/** Like `markedPosition`, but nothing unless the array is a sky catalog. */
export function catalogPosition({ attributes, dimensions }: Schema): number[] | undefined {
  const isAlike = ({ name, low, high }: Dimension, axis: number): boolean =>
    name === dimensions[axis].name && low === dimensions[axis].low && high === dimensions[axis].high;
  const isShaped = dimensions.length === CATALOG_DIMENSIONS.length && CATALOG_DIMENSIONS.every(isAlike);
  return isShaped ? markedPosition(attributes) : undefined;
}
