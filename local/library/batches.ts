// Results as columns and rows, decoded from Arrow while it is still arriving.

import { type Column, type Table, Type, tableFromIPC } from "@uwdata/flechette";
import { endsStream, messagesIn } from "../../core/formats/arrow/stream.ts";
import type { NumberValues } from "../../core/model/column.ts";
import type { Batch, Cell, Row } from "./cells.ts";

/** A table for each record batch of any number of Arrow streams, end to end. */
export async function* tablesIn(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Table> {
  let schema: Uint8Array | undefined;
  for await (const message of messagesIn(chunks)) {
    if (endsStream(message)) schema = undefined;
    else if (!schema) schema = message;
    else yield tableFromIPC([schema, message], { useBigInt: true, useDate: true });
  }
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
