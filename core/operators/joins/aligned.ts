// The dimensions of arrays that meet by position.

import { unite } from "../../model/coordinates.ts";
import { fail } from "../../model/errors.ts";
import { maxOf, minOf } from "../../model/int64.ts";
import type { Dimension } from "../../model/schema.ts";
import type { Arguments } from "../arguments.ts";
import { takePositioned } from "../data-frames.ts";
import type { ArrayValue } from "../operator.ts";

/** Takes an array with as many dimensions as `first`. */
export async function takeAligned(args: Arguments, first: ArrayValue): Promise<ArrayValue> {
  const array = await takePositioned(args);
  if (array.plan.rank === first.plan.rank) return array;
  const counts = `${first.plan.rank} and ${array.plan.rank}`;
  return fail("schema", `${args.call.name} needs arrays with the same number of dimensions, not ${counts}`, args.span);
}

function combined(own: Dimension, other: Dimension, low: bigint, high: bigint): Dimension {
  const qualifiers =
    own.name === other.name ? [...(own.qualifiers ?? []), ...(other.qualifiers ?? [])] : own.qualifiers;
  const synonyms = [
    ...(own.synonyms ?? []),
    { name: other.name, qualifiers: other.qualifiers },
    ...(other.synonyms ?? []),
  ];
  const chunk = own.chunk ?? other.chunk;
  const overlap = minOf(own.overlap, other.overlap);
  const { coordinates } = unite(own.coordinates, other.coordinates);
  return { ...own, qualifiers, synonyms, low, high, chunk, overlap, coordinates };
}

/** `own`, cut to the coordinates that `other` has too. A dimension cannot be empty, so one coordinate always stays. */
export function sharedRange(own: Dimension, other: Dimension): Dimension {
  const low = minOf(maxOf(own.low, other.low), own.high);
  const high = maxOf(low, minOf(own.high, other.high));
  const labels = own.labels?.slice(Number(low - own.low), Number(high - own.low) + 1);
  return { ...combined(own, other, low, high), labels };
}

/** `own`, stretched over the coordinates of `other`. */
export function widenedRange(own: Dimension, other: Dimension): Dimension {
  return combined(own, other, minOf(own.low, other.low), maxOf(own.high, other.high));
}
