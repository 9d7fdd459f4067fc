// Decoding a chunk, or those chunks of a shard that a box reaches into.

import type { DenseBlock } from "../../model/block.ts";
import { type Box, intersect, product, stridesOf } from "../../model/box.ts";
import { boxOfShape } from "../../model/boxes/grid.ts";
import type { Column, TextColumn } from "../../model/column.ts";
import { columnOf } from "../../model/columns/builder.ts";
import { asBuffer } from "../ascii.ts";
import type { ByteSource } from "../format.ts";
import { checkChunkBytes, chunksIn, mapRanges, partOfChunk } from "../grid/chunks.ts";
import { decodeBytes } from "../grid/codecs.ts";
import type { Field } from "../grid/dataset.ts";
import { asStrings, columnOfField, numbersIn } from "../grid/items.ts";
import { spread } from "../grid/slots.ts";
import { reject } from "../importing/files.ts";
import { decodeLengthPrefixed } from "../text-columns.ts";
import type { Pipeline, Shard } from "./pipeline.ts";

export interface Wanted {
  readonly box: Box;
  readonly fields: readonly Field[];
  readonly itemSize: number;
}

const ABSENT = 2n ** 64n - 1n;

/** What is wanted of the chunk over `box`. */
export async function decodeChunk(
  stored: Uint8Array,
  pipeline: Pipeline,
  box: Box,
  wanted: Wanted,
): Promise<DenseBlock[]> {
  const { shape, order, serial, codecs } = pipeline;
  const count = product(shape);
  const bytes = await decodeBytes(stored, codecs, serial === "items" ? count * wanted.itemSize : undefined);
  if (typeof serial === "object") return readShard(inMemory(bytes), serial, box, wanted);
  if (serial === "items") checkChunkBytes(bytes, count * wanted.itemSize);
  const own = boxOfShape(order.map((axis) => shape[axis]));
  const columns = wanted.fields.map((field) => {
    if (serial === "items") return columnOfField(bytes, wanted.itemSize, field);
    if (serial === "json2") return jsonStrings(bytes, count);
    return serial === "vlen-utf8" ? asStrings(countedValues(bytes, count)) : countedValues(bytes, count);
  });
  return [
    partOfChunk(
      box,
      columns.map((column) => spread(column, own, order, box)),
      wanted.box,
    ),
  ];
}

export async function readShard(
  file: ByteSource,
  { inner, index, isIndexFirst }: Shard,
  box: Box,
  wanted: Wanted,
): Promise<DenseBlock[]> {
  const length = 8 * product(index.shape) + 4 * index.codecs.length;
  if (length > file.size) reject("a shard is cut short");
  const stored = await file.read({ offset: isIndexFirst ? 0 : file.size - length, length });
  const { values } = numbersIn(await decodeBytes(stored, index.codecs), {
    kind: "uint",
    size: 8,
    isBigEndian: index.isBigEndian,
  });
  const strides = stridesOf(index.shape);
  const ranges = chunksIn(intersect(box, wanted.box) ?? box, inner.shape).flatMap((chunk) => {
    const at = chunk.place.reduce((sum, number, axis) => sum + (number % index.shape[axis]) * strides[axis], 0);
    return values[at] === ABSENT
      ? []
      : [{ offset: Number(values[at]), length: Number(values[at + 1]), box: chunk.box }];
  });
  return (await mapRanges(file, ranges, (bytes, chunk) => decodeChunk(bytes, inner, chunk.box, wanted))).flat();
}

function inMemory(bytes: Uint8Array): ByteSource {
  return {
    size: bytes.length,
    read: async ({ offset, length }) =>
      offset + length <= bytes.length ? bytes.subarray(offset, offset + length) : reject("a shard is cut short"),
  };
}

/** A count, and then each value after its length. */
function countedValues(stored: Uint8Array, count: number): TextColumn {
  if (stored.length < 4 * (count + 1) || asBuffer(stored).readUInt32LE() !== count) {
    reject(`a chunk does not hold ${count} values`);
  }
  return decodeLengthPrefixed(stored.subarray(4), count) ?? reject("a chunk is cut short");
}

/** Nested lists of the values, and after them a type and a shape. */
function jsonStrings(bytes: Uint8Array, count: number): Column {
  const json: unknown = JSON.parse(asBuffer(bytes).toString());
  const values: unknown[] = Array.isArray(json) ? json.slice(0, -2).flat(Number.POSITIVE_INFINITY) : [];
  if (values.length === count && values.every((value) => typeof value === "string")) return columnOf("string", values);
  return reject("it holds Python objects other than strings");
}
