// Rows without nulls as one binary value each, so that any number of them end to end make a state.

import type { Rows } from "../model/block.ts";
import { bytesOf, type Column, isTextColumn, type TextColumn, viewValues } from "../model/column.ts";
import { copyBytes } from "../model/columns/moves.ts";
import { byteWidth, isText, type Type } from "../model/types.ts";

/** Text has its length before it. */
const LENGTH_BYTES = 4;

export function packRows({ length, columns }: Rows): TextColumn {
  const fields = columns.map((column) =>
    isTextColumn(column)
      ? { from: column.bytes, starts: column.offsets, width: LENGTH_BYTES }
      : { from: bytesOf(column.values), starts: undefined, width: byteWidth(column.type) },
  );
  const size = fields.reduce(
    (sum, { starts, width }) => sum + width * length + (starts ? starts[length] - starts[0] : 0),
    0,
  );
  const [offsets, bytes] = [new Uint32Array(length + 1), new Uint8Array(size)];
  const view = new DataView(bytes.buffer);
  for (let row = 0, at = 0; row < length; row++) {
    for (const { from, starts, width } of fields) {
      if (starts) {
        view.setUint32(at, starts[row + 1] - starts[row], true);
        copyBytes(from, starts[row], starts[row + 1], bytes, at + width);
        at += starts[row + 1] - starts[row];
      } else copyBytes(from, row * width, (row + 1) * width, bytes, at);
      at += width;
    }
    offsets[row + 1] = at;
  }
  return { type: "binary", offsets, bytes };
}

/** The rows in each of the states, after a first column with the number of their state. */
export function unpackRows(states: TextColumn, types: readonly Type[]): Rows {
  const { offsets, bytes } = states;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const widths = types.map((type) => (isText(type) ? LENGTH_BYTES : byteWidth(type)));
  const size = offsets[offsets.length - 1] - offsets[0];
  const most = Math.floor(size / widths.reduce((sum, width) => sum + width));
  const fields = types.map((type, index) => ({
    type,
    width: widths[index],
    ends: isText(type) ? new Uint32Array(most + 1) : undefined,
    to: new Uint8Array(isText(type) ? size : most * widths[index]),
  }));
  const owners = new Int32Array(most);
  let length = 0;
  for (let state = 0, at = offsets[0]; state + 1 < offsets.length; state++) {
    for (; at < offsets[state + 1]; owners[length++] = state) {
      for (const { width, ends, to } of fields) {
        if (ends) {
          const end = at + width + view.getUint32(at, true);
          copyBytes(bytes, at + width, end, to, ends[length]);
          ends[length + 1] = ends[length] + end - at - width;
          at = end;
        } else {
          copyBytes(bytes, at, at + width, to, length * width);
          at += width;
        }
      }
    }
  }
  const columns = fields.map(
    ({ type, width, ends = new Uint32Array(), to }): Column =>
      isText(type)
        ? { type, offsets: ends.subarray(0, length + 1), bytes: to }
        : { type, values: viewValues(type, to.subarray(0, length * width)) },
  );
  return { length, columns: [{ type: "int32", values: owners.subarray(0, length) }, ...columns] };
}
