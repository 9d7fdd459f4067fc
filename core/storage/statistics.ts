import { isUtf8 } from "node:buffer";
import { isTextColumn, scalarAt, type TextColumn } from "../model/column.ts";
import type { Value } from "../model/types.ts";
import type { CleanColumn } from "./encodings/holes.ts";
import { TextRows } from "./encodings/text-rows.ts";
import { valueRange } from "./value-range.ts";

export interface Bounds {
  readonly min?: Value;
  readonly max?: Value;
}

/** Longer bounds would swell the manifest. */
const LONGEST_BOUND_BYTES = 64;

/** The least and greatest value. Holes in a clean column of a fixed width repeat real values, so they do no harm. */
export function valueBounds({ column, valid }: CleanColumn): Bounds {
  if (valid && !valid.includes(1)) return {};
  if (isTextColumn(column)) return textBounds(column, valid);
  return valueRange(column.type, column.values) ?? {};
}

function textBounds(column: TextColumn, valid?: Uint8Array): Bounds {
  const { type, offsets, bytes } = column;
  const rows = new TextRows(column);
  let least = valid ? valid.indexOf(1) : 0;
  let greatest = least;
  for (let row = least + 1; row < offsets.length - 1; row++) {
    if (valid !== undefined && valid[row] === 0) continue;
    if (rows.compare(row, least) < 0) least = row;
    else if (rows.compare(row, greatest) > 0) greatest = row;
  }
  const usable = [least, greatest]
    .map((row) => bytes.subarray(offsets[row], offsets[row + 1]))
    .every((text) => text.length <= LONGEST_BOUND_BYTES && (type === "binary" || isUtf8(text)));
  return usable ? { min: scalarAt(column, least) as Value, max: scalarAt(column, greatest) as Value } : {};
}
