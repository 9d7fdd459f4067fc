// A run of cells in an opaque file: their count, each column of coordinates, and then for each attribute a flag, the
// missing codes if the flag is 1, and the values. Text is offsets and then bytes.

import type { Buffer } from "node:buffer";
import type { SparseBlock } from "../../model/block.ts";
import { bytesOf, type Column, isTextColumn, type TextColumn, viewValues } from "../../model/column.ts";
import { fail } from "../../model/errors.ts";
import { byteWidth, isText, MAX_MISSING_CODE, type TextType, type Type } from "../../model/types.ts";
import { isValidText } from "../text-columns.ts";
import { uint32 } from "./frames.ts";

export function encodeRun({ length, coordinates, columns }: SparseBlock): Uint8Array[] {
  return [uint32(length), ...coordinates.map(bytesOf), ...columns.flatMap(encodeColumn)];
}

function encodeColumn(column: Column): Uint8Array[] {
  const nulls = column.missing ? [Uint8Array.of(1), column.missing] : [Uint8Array.of(0)];
  if (!isTextColumn(column)) return [...nulls, bytesOf(column.values)];
  const { offsets, bytes } = column;
  const first = offsets[0];
  const last = offsets[offsets.length - 1];
  return [...nulls, bytesOf(offsets.map((offset) => offset - first)), bytes.subarray(first, last)];
}

/** Trusts nothing: a checksum that matches shows only that the bytes are as they were written. */
export function decodeRun(frame: Buffer, rank: number, types: readonly Type[]): SparseBlock {
  let at = 0;
  const next = (count: number): Uint8Array => {
    check(at + count <= frame.length);
    at += count;
    return new Uint8Array(frame.subarray(at - count, at));
  };
  const [length] = new Uint32Array(next(4).buffer);
  const coordinates = Array.from({ length: rank }, () => new BigInt64Array(next(8 * length).buffer));

  const nextText = (type: TextType): TextColumn => {
    const offsets = new Uint32Array(next(4 * (length + 1)).buffer);
    const bytes = next(offsets[length]);
    check(offsets.every((offset, row) => (row === 0 ? offset === 0 : offset >= offsets[row - 1])));
    const text = { type, offsets, bytes };
    check(type === "binary" || isValidText(text));
    return text;
  };
  const columns = types.map((type): Column => {
    const missing = next(1)[0] === 1 ? next(length) : undefined;
    check(!missing?.some((mark) => mark > MAX_MISSING_CODE + 1));
    if (isText(type)) return { ...nextText(type), missing };
    const bytes = next(byteWidth(type) * length);
    return { type, values: viewValues(type, type === "bool" ? bytes.map(Math.sign) : bytes), missing };
  });
  check(at === frame.length && length > 0);
  return { kind: "sparse", length, coordinates, columns };
}

function check(isSound: boolean): void {
  if (!isSound) fail("file", "The file is damaged: its cells do not match its description");
}
