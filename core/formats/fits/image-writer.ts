// Each attribute is an image: the first in the primary HDU, and the others in extensions.

import type { DenseBlock } from "../../model/block.ts";
import type { FixedColumn } from "../../model/column.ts";
import type { Attribute, Schema } from "../../model/schema.ts";
import { isFloat, type NumericType, type Value } from "../../model/types.ts";
import { type Contents, gapsIn, markFor, withGapsFilled } from "../grid/filling.ts";
import { printHeader } from "./cards.ts";
import { encodeNumbers, storageFor } from "./numbers.ts";
import { headerOf, unitsOf } from "./properties.ts";
import { wcsCards, withoutWcs } from "./wcs.ts";

export interface Typing {
  /** What the cells are cast to. */
  readonly type: NumericType;
  /** What stands for a null or an empty cell. */
  readonly fill?: Value;
}

/** `contents` matters only for integers and booleans. */
export function typingOf({ name, type }: Pick<Attribute, "name" | "type">, contents?: Contents): Typing {
  if (isFloat(type)) return { type, fill: Number.NaN };
  if (type === "bool") return { type: "uint8", fill: contents?.hasGaps ? 255 : undefined };
  const own = type as Exclude<NumericType, "float" | "double">;
  return contents?.hasGaps ? markFor(name, own, contents) : { type: own };
}

/** The value of BLANK or TNULL, which is as it is stored. */
export function blankOf({ type, fill }: Typing): bigint | undefined {
  return fill === undefined || isFloat(type) ? undefined : BigInt(fill) - (storageFor(type).zero ?? 0n);
}

export function imageHeader(schema: Schema, shape: readonly number[], index: number, typing: Typing): Uint8Array {
  const { name, properties } = schema.attributes[index];
  const old = headerOf(schema.metadata?.properties);
  const lengths = shape.toReversed();
  const { bitpix, zero } = storageFor(typing.type);
  const isPrimary = index === 0;
  return printHeader([
    isPrimary ? ["SIMPLE", true] : ["XTENSION", "IMAGE"],
    ["BITPIX", bitpix],
    ["NAXIS", lengths.length],
    ...lengths.map((length, axis) => [`NAXIS${axis + 1}`, length] as const),
    isPrimary ? ["EXTEND", true] : ["PCOUNT", 0],
    ["GCOUNT", isPrimary ? undefined : 1],
    ["BSCALE", zero && 1],
    ["BZERO", zero],
    ["BLANK", blankOf(typing)],
    ["EXTNAME", name],
    ["BUNIT", unitsOf(properties)],
    ...wcsCards(schema.dimensions.toReversed(), lengths, old),
    ...(isPrimary ? withoutWcs(old) : []),
  ]);
}

/** The block's one column has the right type. */
export function encodePixels(block: DenseBlock, { fill = 0 }: Typing): Uint8Array {
  return encodeNumbers(withGapsFilled(block.columns[0], gapsIn(block, 0), fill) as FixedColumn);
}
