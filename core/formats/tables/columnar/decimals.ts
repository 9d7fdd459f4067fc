// A decimal is stored as a whole number, to be divided by a power of ten.

import { bytesOf, type Column, columnLength, isTextColumn, type TextColumn } from "../../../model/column.ts";
import { TextBuilder } from "../../../model/columns/builder.ts";
import { addOffsets } from "../../../model/int64.ts";
import { byteWidth, type Type } from "../../../model/types.ts";
import { EXACT_DIGITS, POWERS_OF_TEN } from "../../../model/value-text.ts";
import type { Meaning } from "./meanings.ts";

type Decimal = Extract<Meaning, { kind: "decimal" }>;

/** Items of one width, end to end, as a binary column. */
export function itemsOf(bytes: Uint8Array, width: number, length: number): TextColumn {
  const offsets = new Uint32Array(length + 1);
  for (let row = 1; row <= length; row++) offsets[row] = row * width;
  return { type: "binary", offsets, bytes };
}

/** As int64, double or string. Nothing if a value would not come back from that, unless doubles may be rounded. */
export function decimalsAs(type: Type, raw: Column, decimal: Decimal, mayRound = false): Column | undefined {
  const { missing } = raw;
  const length = columnLength(raw);
  const items = isTextColumn(raw) ? raw : itemsOf(bytesOf(raw.values), byteWidth(raw.type), length);
  const { scale } = decimal;
  const isBigEndian = decimal.isBigEndian && isTextColumn(raw);
  const textAt = (row: number): string => textOf(unscaledAt(items, row, isBigEndian), scale);
  if (type === "string") {
    const texts = new TextBuilder(type, length);
    for (let row = 0; row < length; row++) if (!missing?.[row]) texts.set(row, textAt(row));
    return texts.finish(missing);
  }
  const numbers = new Float64Array(length);
  const longRows: number[] = [];
  const isScalable = scale >= 0 && scale < POWERS_OF_TEN.length;
  for (let row = 0; row < length; row++) {
    if (missing?.[row]) continue;
    const unscaled = roughlyAt(items, row, isBigEndian);
    if (isScalable && Math.abs(unscaled) < POWERS_OF_TEN[EXACT_DIGITS]) numbers[row] = unscaled / POWERS_OF_TEN[scale];
    else longRows.push(row);
  }
  if (type === "int64") {
    const values = addOffsets(0n, numbers);
    for (const row of longRows) {
      const value = BigInt(textAt(row));
      values[row] = value;
      if (values[row] !== value) return undefined;
    }
    return { type, values, missing };
  }
  for (const row of longRows) {
    const text = textAt(row);
    numbers[row] = Number(text);
    if (!mayRound && digitsOf(numbers[row].toExponential()) !== digitsOf(text)) return undefined;
  }
  return { type: "double", values: numbers, missing };
}

const digitsOf = (text: string): string => text.replace(/e.*|\D/g, "").replace(/^0+|0+$/g, "");

/** Exact below 2^53. */
function roughlyAt({ bytes, offsets }: TextColumn, row: number, isBigEndian: boolean): number {
  const step = isBigEndian ? 1 : -1;
  let at = isBigEndian ? offsets[row] : offsets[row + 1] - 1;
  let value = offsets[row + 1] > offsets[row] && bytes[at] > 0x7f ? -1 : 0;
  for (let left = offsets[row + 1] - offsets[row]; left > 0; left--, at += step) value = 256 * value + bytes[at];
  return value;
}

function unscaledAt({ bytes, offsets }: TextColumn, row: number, isBigEndian: boolean): bigint {
  const item = bytes.subarray(offsets[row], offsets[row + 1]);
  const unsigned = (isBigEndian ? item : item.toReversed()).reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);
  return BigInt.asIntN(8 * item.length, unsigned);
}

function textOf(unscaled: bigint, scale: number): string {
  if (scale <= 0) return String(unscaled * 10n ** BigInt(-scale));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}
