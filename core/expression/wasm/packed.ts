// Columns whose values are still encoded. A kernel takes them a window at a time, and never holds them all.

import { bytesOf, type FixedColumn, type Values } from "../../model/column.ts";
import { heap } from "./memory.ts";

/** Writes values `from` up to `to`, a window at most, at the address `at`. It may use the staging windows. */
export type Unpacker = (from: number, to: number, at: number) => void;

/** Kept beside the columns, so that a copy of one with other values cannot take the encoded ones along. */
const unpackers = new WeakMap<FixedColumn, Unpacker>();

/** A column that calls `decode` only if someone reads its `values`. */
export function packedColumn(
  { type, missing }: Omit<FixedColumn, "values">,
  unpack: Unpacker,
  decode: () => Values,
): FixedColumn {
  const column = {
    type,
    missing,
    get values() {
      const values = decode();
      Object.defineProperty(column, "values", { value: values });
      unpackers.delete(column);
      return values;
    },
  };
  unpackers.set(column, unpack);
  return column;
}

export function unpackerOf(column: FixedColumn): Unpacker {
  return unpackers.get(column) ?? copierOf(column.values);
}

export function copierOf(values: Values): Unpacker {
  const [bytes, width] = [bytesOf(values), values.BYTES_PER_ELEMENT];
  return (from, to, at) => heap.bytes.set(bytes.subarray(from * width, to * width), at);
}
