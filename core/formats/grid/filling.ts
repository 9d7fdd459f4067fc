// Formats without nulls or empty cells put a chosen value in their place.

import type { DenseBlock } from "../../model/block.ts";
import { type Column, isTextColumn, unlessClear } from "../../model/column.ts";
import { columnOf } from "../../model/columns/builder.ts";
import { concatColumns, take } from "../../model/columns/moves.ts";
import { fail } from "../../model/errors.ts";
import { type IntegerType, integerRange, isSigned, isWide, type Value } from "../../model/types.ts";

/** What decides whether an attribute needs such a value, and which are free. */
export interface Contents {
  /** Whether a position is empty, or null. */
  readonly hasGaps: boolean;
  /** Absent if there are no values, and perhaps for floats and long strings. */
  readonly min?: Value;
  readonly max?: Value;
}

/** For the gaps among integers: an end of their type that none of them uses, or else NaN among doubles. */
export function markFor(
  name: string,
  type: IntegerType,
  contents: Contents,
): { type: IntegerType | "double"; fill: Value } {
  const { min, max } = integerRange(type);
  const isUnused = (bound: bigint): boolean =>
    ![contents.min, contents.max].some((own) => own !== undefined && BigInt(own) === bound);
  const spare = (isSigned(type) ? [min, max] : [max, min]).find(isUnused);
  if (spare !== undefined) return { type, fill: isWide(type) ? spare : Number(spare) };
  if (isWide(type))
    fail("value", `'${name}' uses both ends of ${type}, which leaves no value for its nulls; use substitute`);
  return { type: "double", fill: Number.NaN };
}

/** Per position, 1 where the block has no value for its column at `index`. Nothing if it has all. */
export function gapsIn({ present, columns, length }: DenseBlock, index: number): Uint8Array | undefined {
  const { missing } = columns[index];
  if (!present && !missing) return undefined;
  const gaps = new Uint8Array(length);
  for (let i = 0; i < length; i++) gaps[i] = Number(present?.[i] === 0 || (missing !== undefined && missing[i] !== 0));
  return unlessClear(gaps);
}

export function withGapsFilled(column: Column, gaps: Uint8Array | undefined, fill: Value): Column {
  if (!gaps) return column;
  if (isTextColumn(column)) {
    const rows = Int32Array.from(gaps, (gap, row) => (gap ? gaps.length : row));
    return take(concatColumns([{ ...column, missing: undefined }, columnOf(column.type, [fill])]), rows);
  }
  const values = column.values.slice();
  const cells: Record<number, Value> = values;
  for (let i = 0; i < gaps.length; i++) if (gaps[i]) cells[i] = fill;
  return { type: column.type, values };
}
