// The values of a page, in each of Parquet's encodings.

import { deltaBinaryUnpack } from "hyparquet/src/delta.js";
import { readVarInt } from "hyparquet/src/thrift.js";
import type { DataReader, ParquetType } from "hyparquet/src/types.js";
import { type Column, type TextColumn, viewValues } from "../../model/column.ts";
import { byteWidth, type FixedType } from "../../model/types.ts";
import { unshuffle } from "../compression/shuffles.ts";
import { reject } from "../importing/files.ts";
import { unpackBits } from "../tables/columnar/bits.ts";
import { itemsOf } from "../tables/columnar/decimals.ts";
import { decodeLengthPrefixed } from "../text-columns.ts";
import { Output } from "../writing/output.ts";
import type { Place } from "./fields.ts";

const NUMBERS: Partial<Record<ParquetType, FixedType>> = {
  INT32: "int32",
  INT64: "int64",
  FLOAT: "float",
  DOUBLE: "double",
};
const INT96_BYTES = 12;

const damaged = (): never => reject("one of its pages is damaged");

export const readerOf = (bytes: Uint8Array): DataReader => ({
  view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
  offset: 0,
});

/** Numbers of `width` bits, in runs and in packed groups of eight. */
export function decodeHybrid(bytes: Uint8Array, width: number, count: number): Int32Array {
  if (!(width <= 32)) damaged();
  const values = new Int32Array(count);
  const reader = readerOf(bytes);
  for (let row = 0; row < count && width > 0; ) {
    const header = readVarInt(reader) >>> 0;
    const isPacked = header & 1;
    const end = Math.min(count, row + (header >>> 1) * (isPacked ? 8 : 1));
    if (isPacked) unpack(bytes, reader.offset, width, values.subarray(row, end));
    else {
      let value = 0;
      for (let shift = 0; shift < width; shift += 8) value |= reader.view.getUint8(reader.offset++) << shift;
      values.fill(value, row, end);
    }
    if (isPacked) reader.offset += (header >>> 1) * width;
    row = end;
  }
  return values;
}

function unpack(bytes: Uint8Array, start: number, width: number, values: Int32Array): void {
  if (start + Math.ceil((values.length * width) / 8) > bytes.length) damaged();
  const mask = -1 >>> (32 - width);
  let at = start;
  let byte = 0;
  let left = 0;
  for (let row = 0; row < values.length; row++) {
    let value = byte >> (8 - left);
    for (; left < width; left += 8) {
      byte = bytes[at++];
      value |= byte << left;
    }
    values[row] = value & mask;
    left -= width;
  }
}

/** Any but a dictionary's indices. */
export function decodeValues(bytes: Uint8Array, encoding: string, count: number, place: Place): Column {
  const { type } = place;
  if (encoding === "PLAIN" || encoding === "PLAIN_DICTIONARY" || count === 0) return decodePlain(bytes, count, place);
  if (encoding === "RLE" && type === "BOOLEAN") {
    return { type: "bool", values: new Uint8Array(decodeHybrid(bytes.subarray(4), 1, count)) };
  }
  if (encoding === "BYTE_STREAM_SPLIT") {
    if (bytes.length % count !== 0) damaged();
    return decodePlain(unshuffle(bytes, bytes.length / count), count, place);
  }
  if (encoding === "DELTA_BINARY_PACKED" && (type === "INT32" || type === "INT64")) {
    const values = type === "INT32" ? new Int32Array(count) : new BigInt64Array(count);
    deltaBinaryUnpack(readerOf(bytes), count, values);
    return { type: type === "INT32" ? "int32" : "int64", values };
  }
  if (encoding?.endsWith("BYTE_ARRAY") && type.endsWith("BYTE_ARRAY")) {
    return decodeDeltaTexts(bytes, count, encoding === "DELTA_BYTE_ARRAY");
  }
  return reject(
    `the column ${place.name} is in the encoding ${encoding ?? "of a later version"}, which is not supported`,
  );
}

function decodePlain(bytes: Uint8Array, count: number, { type, width: itemBytes }: Place): Column {
  if (type === "BOOLEAN") return { type: "bool", values: unpackBits(bytes, 0, count) };
  if (type === "BYTE_ARRAY") return decodeLengthPrefixed(bytes, count) ?? damaged();
  const number = NUMBERS[type];
  const width = number ? byteWidth(number) : type === "INT96" ? INT96_BYTES : itemBytes;
  const used = count * width > bytes.length ? damaged() : bytes.subarray(0, count * width);
  return number ? { type: number, values: viewValues(number, used) } : itemsOf(used, width, count);
}

/** All lengths come first. With prefixes, each text starts with so many bytes of the one before. */
function decodeDeltaTexts(page: Uint8Array, count: number, hasPrefixes: boolean): TextColumn {
  const reader = readerOf(page);
  const [prefixes, lengths] = [new Int32Array(count), new Int32Array(count)];
  if (hasPrefixes) deltaBinaryUnpack(reader, count, prefixes);
  deltaBinaryUnpack(reader, count, lengths);
  const offsets = new Uint32Array(count + 1);
  const text = new Output(page.length);
  for (let row = 0, at = reader.offset, previous = 0; row < count; at += lengths[row++]) {
    if (prefixes[row] >>> 0 > text.length - previous || at + (lengths[row] >>> 0) > page.length) damaged();
    text.copy(text.bytes, previous, previous + prefixes[row]);
    text.copy(page, at, at + lengths[row]);
    previous = offsets[row];
    offsets[row + 1] = text.length;
  }
  return { type: "binary", offsets, bytes: text.finish() };
}
