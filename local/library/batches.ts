// Results as columns and rows, decoded from Arrow while it is still arriving.

import { type Column, type Table, Type, tableFromIPC } from "@uwdata/flechette";
import { readInt64, readObject } from "@uwdata/flechette/src/util/read.js";
import type { NumberValues } from "../../core/model/column.ts";
import { concatBytes } from "../../core/model/column-moves.ts";
import { fail } from "../../core/model/errors.ts";
import { aligned } from "../../core/storage/pieces.ts";
import type { Batch, Cell, Row } from "./cells.ts";

const PREFIX_BYTES = 8;
/** The place of `bodyLength` in the flatbuffer of a message. */
const BODY_LENGTH = 10;

/** A table for each record batch of any number of Arrow streams, end to end. */
export async function* tablesIn(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Table> {
  let schema: Uint8Array | undefined;
  for await (const message of messagesIn(chunks)) {
    if (message.length === PREFIX_BYTES) schema = undefined;
    else if (!schema) schema = message;
    else yield tableFromIPC([schema, message], { useBigInt: true, useDate: true });
  }
}

async function* messagesIn(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let held: Uint8Array[] = [];
  let [size, needed] = [0, PREFIX_BYTES];
  for await (const chunk of chunks) {
    held.push(chunk);
    size += chunk.length;
    while (size >= needed) {
      const bytes = held.length === 1 ? held[0] : concatBytes(held);
      needed = lengthKnownOf(bytes);
      held = [bytes];
      if (size < needed) break;
      yield aligned(bytes.subarray(0, needed));
      [held, size, needed] = [size > needed ? [bytes.subarray(needed)] : [], size - needed, PREFIX_BYTES];
    }
  }
  if (size > 0) fail("internal", "The result ends in the middle of an Arrow message");
}

/** The length of the message at the start of `bytes`, or of its header while that is not whole. */
function lengthKnownOf(bytes: Uint8Array): number {
  const header = PREFIX_BYTES + new DataView(bytes.buffer, bytes.byteOffset).getInt32(4, true);
  if (header === PREFIX_BYTES || bytes.length < header) return header;
  return header + readObject(bytes.subarray(PREFIX_BYTES, header), 0)(BODY_LENGTH, readInt64, 0);
}

export function batchOf({ numRows: length, names, children }: Table): Batch {
  const named = children.map((column, index) => [names[index], column] as const);
  const nullsOf = (column: Column<unknown>) =>
    Uint8Array.from({ length }, (_, row) => Number(!column.data[0].isValid(row)));
  return {
    length,
    columns: Object.fromEntries(named.map(([name, column]) => [name, valuesOf(column)])),
    nulls: Object.fromEntries(named.flatMap(([name, column]) => (column.nullCount ? [[name, nullsOf(column)]] : []))),
  };
}

function valuesOf(column: Column<unknown>): NumberValues | Cell[] {
  const isNumeric = column.type.typeId === Type.Int || column.type.typeId === Type.Float;
  return isNumeric
    ? (column.data[0].values as NumberValues).subarray(0, column.length)
    : (Array.from(column) as Cell[]);
}

export function* rowsOf({ numRows, names, children }: Table): Generator<Row> {
  for (let row = 0; row < numRows; row++) {
    yield Object.fromEntries(children.map((column, index) => [names[index], column.at(row) as Cell]));
  }
}
