// Columns of strings and binary values, as several binary formats store them.

import { isUtf8 } from "node:buffer";
import type { TextColumn } from "../model/column.ts";
import { copyBytes } from "../model/columns/moves.ts";

const LENGTH_BYTES = 4;

/** Whether each value is UTF-8 by itself: the bytes are as a whole, and no value starts inside a character. */
export function isValidText({ bytes, offsets }: TextColumn): boolean {
  const end = offsets[offsets.length - 1];
  for (let row = 0; row < offsets.length; row++) if (offsets[row] < end && bytes[offsets[row]] >> 6 === 2) return false;
  return isUtf8(bytes.subarray(offsets[0], end));
}

/** `count` values, each after its length as a little-endian word. Nothing if `stored` ends too soon. */
export function decodeLengthPrefixed(stored: Uint8Array, count: number): TextColumn | undefined {
  if (LENGTH_BYTES * count > stored.length) return undefined;
  const view = new DataView(stored.buffer, stored.byteOffset, stored.length);
  const offsets = new Uint32Array(count + 1);
  const bytes = new Uint8Array(stored.length - LENGTH_BYTES * count);
  for (let row = 0, at = 0; row < count; row++) {
    const length = view.getUint32(at, true);
    at += LENGTH_BYTES;
    if (offsets[row] + length > bytes.length) return undefined;
    copyBytes(stored, at, at + length, bytes, offsets[row]);
    offsets[row + 1] = offsets[row] + length;
    at += length;
  }
  return { type: "binary", offsets, bytes };
}

export function encodeLengthPrefixed({ offsets, bytes }: TextColumn): Uint8Array {
  const count = offsets.length - 1;
  const stored = new Uint8Array(LENGTH_BYTES * count + offsets[count] - offsets[0]);
  const view = new DataView(stored.buffer);
  for (let row = 0, at = 0; row < count; row++) {
    const length = offsets[row + 1] - offsets[row];
    view.setUint32(at, length, true);
    copyBytes(bytes, offsets[row], offsets[row + 1], stored, at + LENGTH_BYTES);
    at += LENGTH_BYTES + length;
  }
  return stored;
}
