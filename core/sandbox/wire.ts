// Columns on their way into the sandbox and out of it: a JSON header, and the buffers that it refers to by number.

import type { Rows } from "../model/block.ts";
import { bytesOf, type Column, isTextColumn, textReader, unlessClear, viewValues } from "../model/column.ts";
import { columnOf } from "../model/columns/builder.ts";
import { byteWidth, isText, type Type } from "../model/types.ts";

export interface Message {
  readonly header: string;
  readonly buffers: readonly Uint8Array[];
}

interface WireColumn {
  readonly type: Type;
  /** The cells of a string column. */
  readonly strings?: readonly string[];
  /** The cells of any other. */
  readonly values?: number;
  /** Where each cell of a binary column ends. */
  readonly ends?: number;
  readonly nulls?: number;
}

export function toMessage(request: object, { length, columns }: Rows): Message {
  const buffers: Uint8Array[] = [];
  const attach = (view: ArrayBufferView): number => buffers.push(bytesOf(view)) - 1;
  const sent = columns.map((column): WireColumn => {
    const missing = unlessClear(column.missing);
    const common = { type: column.type, nulls: missing && attach(missing.map((code) => Math.min(code, 1))) };
    if (!isTextColumn(column)) return { ...common, values: attach(column.values) };
    const { offsets, bytes } = column;
    if (column.type === "binary") {
      const ends = offsets.subarray(1).map((end) => end - offsets[0]);
      return { ...common, values: attach(bytes.subarray(offsets[0], offsets[length])), ends: attach(ends) };
    }
    const read = textReader(column);
    return { ...common, strings: Array.from({ length }, (_, row) => read(row)) };
  });
  return { header: JSON.stringify({ ...request, length, columns: sent }), buffers };
}

/** A script can change the built-ins that its reply is made with, so this throws unless every part is as it must be. */
export function fromMessage({ header, buffers }: Message, types: readonly Type[]): Rows {
  const { length, columns }: { length: number; columns: readonly WireColumn[] } = JSON.parse(header);
  const sized = (index: number | undefined, bytes: number): Uint8Array => {
    demand(typeof index === "number" && buffers[index].length === bytes);
    return buffers[index];
  };
  const read = (type: Type, { strings, values, ends, nulls }: WireColumn): Column => {
    const marks = sized(nulls, length);
    demand(!exceedsOne(marks));
    const missing = unlessClear(marks);
    if (type === "string") {
      demand(Array.isArray(strings) && strings.length === length && strings.every((text) => typeof text === "string"));
      return { ...columnOf(type, strings), missing };
    }
    if (!isText(type)) {
      const bytes = sized(values, length * byteWidth(type));
      demand(type !== "bool" || !exceedsOne(bytes));
      return { type, values: viewValues(type, bytes), missing };
    }
    const offsets = new Uint32Array(length + 1);
    bytesOf(offsets).set(sized(ends, 4 * length), 4);
    demand(offsets.every((offset, row) => row === 0 || offset >= offsets[row - 1]));
    return { type, offsets, bytes: sized(values, offsets[length]), missing };
  };
  return { length, columns: types.map((type, index) => read(type, columns[index])) };
}

function exceedsOne(bytes: Uint8Array): boolean {
  for (let i = 0; i < bytes.length; i++) if (bytes[i] > 1) return true;
  return false;
}

function demand(holds: boolean): asserts holds {
  if (!holds) throw new TypeError("The reply of a script is malformed");
}
