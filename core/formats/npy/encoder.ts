import type { DenseBlock } from "../../model/block.ts";
import { bytesOf, isTextColumn, type TextColumn } from "../../model/column.ts";
import { copyBytes } from "../../model/columns/moves.ts";
import { byteWidth, isFloat, isSigned, type Type, type Value, zeroOf } from "../../model/types.ts";
import { gapsIn, withGapsFilled } from "../grid/filling.ts";
import { NOT_A_TIME } from "./dtype.ts";

export interface NpyField {
  readonly dtype: string;
  readonly size: number;
  /** What stands for a null or an empty cell, in the types that have such a value. */
  readonly fill?: Value;
}

/** `longest` is the most bytes in a string. */
export function npyFieldFor(type: Exclude<Type, "binary">, longest = 1): NpyField {
  const length = Math.max(1, longest);
  if (type === "string") return { dtype: `<U${length}`, size: 4 * length };
  const size = byteWidth(type);
  if (isFloat(type)) return { dtype: `<f${size}`, size, fill: Number.NaN };
  if (type === "datetime") return { dtype: "<M8[s]", size, fill: NOT_A_TIME };
  const letter = type === "bool" ? "b" : type === "char" ? "S" : isSigned(type) ? "i" : "u";
  return { dtype: `${size === 1 ? "|" : "<"}${letter}${size}`, size };
}

export function encodeItems(block: DenseBlock, fields: readonly NpyField[]): Uint8Array {
  const itemSize = fields.reduce((total, { size }) => total + size, 0);
  const items = new Uint8Array(block.length * itemSize);
  let offset = 0;
  for (const [index, { size, fill }] of fields.entries()) {
    const given = block.columns[index];
    const column = withGapsFilled(given, gapsIn(block, index), fill ?? zeroOf(given.type));
    const bytes = bytesOf(isTextColumn(column) ? codePoints(column, size / 4) : column.values);
    if (size === itemSize) items.set(bytes);
    else
      for (let row = 0; row < block.length; row++)
        copyBytes(bytes, row * size, (row + 1) * size, items, row * itemSize + offset);
    offset += size;
  }
  return items;
}

function codePoints({ offsets, bytes }: TextColumn, width: number): Uint32Array {
  const points = new Uint32Array((offsets.length - 1) * width);
  for (let row = 0; row < offsets.length - 1; row++) {
    for (let i = offsets[row], at = row * width - 1; i < offsets[row + 1]; i++) {
      const byte = bytes[i];
      if (byte >> 6 === 2 && i > offsets[row]) points[at] = (points[at] << 6) | (byte & 0x3f);
      else points[++at] = byte & (0x7f >> Math.clz32(~(byte << 24)));
    }
  }
  return points;
}
