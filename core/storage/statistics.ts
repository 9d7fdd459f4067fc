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
  const inside = new InsideTest(column);
  inside.setBounds(least, greatest);
  for (let row = least + 1; row < offsets.length - 1; row++) {
    if ((valid !== undefined && valid[row] === 0) || inside.passes(row)) continue;
    if (rows.compare(row, least) < 0) least = row;
    else if (rows.compare(row, greatest) > 0) greatest = row;
    else continue;
    inside.setBounds(least, greatest);
  }
  const usable = [least, greatest]
    .map((row) => bytes.subarray(offsets[row], offsets[row + 1]))
    .every((text) => text.length <= LONGEST_BOUND_BYTES && (type === "binary" || isUtf8(text)));
  return usable ? { min: scalarAt(column, least) as Value, max: scalarAt(column, greatest) as Value } : {};
}

/** Tells of most texts between two others that they are, from the first four bytes in which those differ. */
class InsideTest {
  private readonly offsets: Uint32Array;
  private readonly view: DataView;
  private least = 0;
  private sharedBytes = 0;
  private low = 0;
  private high = 0;

  constructor({ offsets, bytes }: TextColumn) {
    this.offsets = offsets;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  setBounds(least: number, greatest: number): void {
    let at = 0;
    while (at < LONGEST_BOUND_BYTES && this.wordOf(least, at) === this.wordOf(greatest, at)) at += 4;
    this.least = least;
    this.sharedBytes = at;
    this.low = this.wordOf(least, at);
    this.high = this.wordOf(greatest, at);
  }

  passes(row: number): boolean {
    const { least, sharedBytes } = this;
    for (let at = 0; at < sharedBytes; at += 4) if (this.wordOf(row, at) !== this.wordOf(least, at)) return false;
    const word = this.wordOf(row, sharedBytes);
    return this.low < word && word < this.high;
  }

  /** Four bytes of a text, with zeros past its end, as a signed number that sorts as they do. */
  private wordOf(row: number, at: number): number {
    const { view, offsets } = this;
    const start = (offsets[row] + at) | 0;
    const left = (offsets[row + 1] - start) | 0;
    let word = 0;
    if (left >= 4) word = view.getInt32(start);
    else for (let i = 0; i < left; i++) word |= view.getUint8(start + i) << (24 - 8 * i);
    return word ^ (1 << 31);
  }
}
