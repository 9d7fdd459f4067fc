// The attributes and dimensions that operators make for their results.

import type { Attribute, ColumnType, Dimension, Named } from "../model/schema.ts";

export function attributeFor(name: string, { type, nullable }: ColumnType): Attribute {
  return { name, type, nullable };
}

/** An attribute that answers to the same name as `field`, qualified or not. */
export function attributeLike({ name, qualifiers }: Named, column: ColumnType): Attribute {
  return { ...attributeFor(name, column), qualifiers };
}

export function dimension(name: string, low: bigint, high: bigint, chunk?: bigint): Dimension {
  return { name, low, high, chunk, overlap: 0n };
}
