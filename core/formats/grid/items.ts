// From the bytes of items to columns.

import { Buffer, isUtf8 } from "node:buffer";
import { type Column, type FixedColumn, type TextColumn, textReader, viewValues } from "../../model/column.ts";
import { TextBuilder } from "../../model/columns/builder.ts";
import { copyBytes } from "../../model/columns/moves.ts";
import type { FixedType, Type } from "../../model/types.ts";
import { asBuffer, SPACE } from "../ascii.ts";
import { fromFloat16 } from "../float16.ts";
import { reject } from "../importing/files.ts";
import { isValidText } from "../text-columns.ts";
import { type Element, type Field, unsupported } from "./dataset.ts";

const NUMBER_TYPES: Partial<Record<Element["kind"], Record<number, FixedType | undefined>>> = {
  bool: { 1: "bool" },
  int: { 1: "int8", 2: "int16", 4: "int32", 8: "int64" },
  uint: { 1: "uint8", 2: "uint16", 4: "uint32", 8: "uint64" },
  float: { 2: "float", 4: "float", 8: "double" },
};

export function typeOf({ kind, size }: Element): Type {
  const types = NUMBER_TYPES[kind];
  if (!types) return kind === "binary" ? "binary" : "string";
  return types[size] ?? unsupported(`${kind === "float" ? "floating-point numbers" : "integers"} of ${8 * size} bits`);
}

/** The field's bytes in each item, end to end. */
export function fieldBytes(items: Uint8Array, itemSize: number, { offset, element: { size } }: Field): Uint8Array {
  if (size === itemSize) return items;
  const bytes = new Uint8Array((items.length / itemSize) * size);
  for (let from = offset, to = 0; to < bytes.length; from += itemSize, to += size) {
    copyBytes(items, from, from + size, bytes, to);
  }
  return bytes;
}

/** It may share memory with `items`, and never changes them. */
export function columnOfField(items: Uint8Array, itemSize: number, field: Field): Column {
  const { element } = field;
  const bytes = fieldBytes(items, itemSize, field);
  if (element.kind === "bytes" || element.kind === "binary") return paddedText(bytes, element);
  if (element.kind === "ucs4")
    return wideText(numbersIn(bytes, { ...element, kind: "uint", size: 4 }), element.size / 4);
  return numbersIn(bytes, element);
}

export function numbersIn(stored: Uint8Array, element: Element): FixedColumn {
  const type = typeOf(element) as FixedType;
  const bytes = element.isBigEndian ? swapped(stored, element.size) : stored;
  if (type === "bool") return { type, values: Uint8Array.from(bytes, Math.sign) };
  if (type === "float" && element.size === 2) return { type, values: fromHalves(viewValues("uint16", bytes)) };
  return { type, values: viewValues(type, bytes) };
}

export function swapped(bytes: Uint8Array, size: number): Uint8Array {
  const copy = new Uint8Array(bytes);
  if (size === 2) asBuffer(copy).swap16();
  else if (size === 4) asBuffer(copy).swap32();
  else if (size === 8) asBuffer(copy).swap64();
  return copy;
}

function fromHalves(halves: ArrayLike<number | bigint>): Float32Array {
  const values = new Float32Array(halves.length);
  for (let i = 0; i < values.length; i++) values[i] = fromFloat16(Number(halves[i]));
  return values;
}

function paddedText(padded: Uint8Array, { kind, size, ending }: Element): TextColumn {
  const offsets = new Uint32Array(padded.length / size + 1);
  const bytes = new Uint8Array(padded.length);
  const padding = ending === "spaces" ? SPACE : 0;
  for (let row = 0, start = 0; start < padded.length; row++, start += size) {
    let end = start + size;
    if (ending === "first NUL") for (end = start; end < start + size && padded[end] !== 0; ) end++;
    else if (kind === "bytes") while (end > start && (padded[end - 1] === 0 || padded[end - 1] === padding)) end--;
    copyBytes(padded, start, end, bytes, offsets[row]);
    offsets[row + 1] = offsets[row] + end - start;
  }
  const text = { type: "binary", offsets, bytes: bytes.subarray(0, offsets.at(-1)) } as const;
  return kind === "binary" ? text : asStrings(text);
}

/** Files seldom name their encoding. What is not UTF-8 is taken for Latin-1, which loses no byte. */
export function asStrings(text: TextColumn): TextColumn {
  if (isValidText(text)) return { ...text, type: "string" };
  const length = text.offsets.length - 1;
  const builder = new TextBuilder("string", length);
  const latin1At = textReader({ ...text, type: "binary" });
  for (let row = 0; row < length; row++) builder.set(row, textOf(Buffer.from(latin1At(row), "latin1")));
  return builder.finish();
}

export function textOf(bytes: Uint8Array): string {
  return asBuffer(bytes).toString(isUtf8(bytes) ? "utf8" : "latin1");
}

const UTF8_LEADS = [0, 0xc0, 0xe0, 0xf0];

function wideText({ values }: FixedColumn, width: number): TextColumn {
  const points = values as Uint32Array;
  const offsets = new Uint32Array(points.length / width + 1);
  const bytes = new Uint8Array(points.byteLength);
  let used = 0;
  for (let row = 0, start = 0; start < points.length; start += width) {
    let end = start + width;
    while (end > start && points[end - 1] === 0) end--;
    for (let i = start; i < end; i++) {
      const point = points[i];
      if (point > 0x10ffff || point >> 11 === 0x1b) reject(`a string holds ${point}, which is no Unicode character`);
      const more = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
      bytes[used++] = UTF8_LEADS[more] | (point >> (6 * more));
      for (let k = more - 1; k >= 0; k--) bytes[used++] = 0x80 | ((point >> (6 * k)) & 0x3f);
    }
    offsets[++row] = used;
  }
  return { type: "string", offsets, bytes: bytes.slice(0, used) };
}
