import { type Column, columnLength, unlessClear } from "../../../model/column.ts";
import { constantColumn } from "../../../model/columns/builder.ts";
import { concatColumns, take } from "../../../model/columns/moves.ts";
import { NULL } from "../../../model/types.ts";
import { reject } from "../../importing/files.ts";

/** The entries at `indices`, which it may change, and nulls where `missing` says so. */
export function lookedUp(entries: Column, indices: Int32Array, missing: Uint8Array | undefined): Column {
  const count = columnLength(entries);
  for (let row = 0; row < indices.length; row++) {
    if (missing !== undefined && missing[row] !== 0) indices[row] = count;
    else if (indices[row] >>> 0 >= count) reject("a value lies outside its dictionary");
  }
  const column = take(missing ? concatColumns([entries, constantColumn(entries.type, NULL, 1)]) : entries, indices);
  return { ...column, missing: unlessClear(column.missing) };
}
