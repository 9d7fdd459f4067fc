// The arguments that name positions in an array.

import { type Box, boxBetween, intersect } from "../../model/box.ts";
import { boundsOf, type Dimension, type Schema } from "../../model/schema.ts";
import { compareText } from "../../model/types.ts";
import type { Arguments, Parameter } from "../arguments.ts";
import { anInteger, aString, orNull } from "../parameters.ts";

/** One end of a range. On a string dimension it is a string, which need not be one of the labels. */
export function aBoundOn({ low, labels }: Dimension, side: keyof Box): Parameter<bigint> {
  if (!labels) return anInteger;
  return {
    expected: "a label",
    read(syntax, context) {
      const text = aString.read(syntax, context);
      const before = labels.filter((label) => compareText(label, text) < (side === "low" ? 0 : 1)).length;
      return low + BigInt(side === "low" ? before : before - 1);
    },
  };
}

/** Takes all low corners, then all high ones. A corner may lie outside the bounds, or beyond the other. */
export function takeCorners(args: Arguments, { dimensions }: Schema): Box {
  if (args.remaining !== 2 * dimensions.length) {
    const needed = `${2 * dimensions.length} coordinates, a low and a high one for each dimension`;
    args.misuse(`needs ${needed}, not ${args.remaining}`, args.call.span);
  }
  const corner = (side: keyof Box): bigint[] =>
    dimensions.map((dimension) => args.next(orNull(aBoundOn(dimension, side))) ?? dimension[side]);
  return { low: corner("low"), high: corner("high") };
}

/** What lies between the corners and within the schema's bounds. */
export function boxWithin({ low, high }: Box, { dimensions }: Schema): Box | undefined {
  const box = boxBetween(low, high);
  return box && intersect(box, boundsOf(dimensions));
}
