// A hole is a cell that is null or empty. What a column holds there is arbitrary, and must not reach storage.

import { allocateValues, type Column, isTextColumn, type TextColumn, type Values } from "../../model/column.ts";
import { takeValues } from "../../model/columns/moves.ts";

export interface CleanColumn {
  /** Its holes repeat a neighbouring value, or are empty text. Only filled cells are marked as missing. */
  readonly column: Column;
  /** Per cell, 1 if it has a value. Absent when all have. */
  readonly valid?: Uint8Array;
  readonly nulls: number;
}

export function cleanColumn(column: Column, present?: Uint8Array): CleanColumn {
  const { missing, valid, nulls } = column.missing
    ? findNulls(column.missing, present)
    : { missing: undefined, valid: present, nulls: 0 };
  if (!valid) return { column: { ...column, missing }, nulls };
  if (isTextColumn(column)) return { column: { ...emptyHoles(column, valid), missing }, valid, nulls };
  const values = valid.includes(1) ? repeatIntoHoles(column.values, valid) : allocateValues(column.type, valid.length);
  return { column: { type: column.type, values, missing }, valid, nulls };
}

function findNulls(codes: Uint8Array, present?: Uint8Array) {
  const missing = new Uint8Array(codes.length);
  const valid = new Uint8Array(codes.length);
  let nulls = 0;
  for (let i = 0; i < codes.length; i++) {
    const filled = present === undefined ? 1 : present[i];
    const code = codes[i] & -filled;
    const isNull = (code + 255) >> 8;
    missing[i] = code;
    valid[i] = filled - isNull;
    nulls += isNull;
  }
  return nulls > 0 ? { missing, valid, nulls } : { missing: undefined, valid: present, nulls };
}

/** Repeating adds no distinct value, breaks no run and widens no range. */
function repeatIntoHoles(values: Values, valid: Uint8Array): Values {
  const rows = new Int32Array(valid.length);
  for (let i = 0, source = valid.indexOf(1); i < rows.length; i++) {
    source += (i - source) & -valid[i];
    rows[i] = source;
  }
  return takeValues(values, rows);
}

function emptyHoles(column: TextColumn, valid: Uint8Array): TextColumn {
  const { type, offsets, bytes } = column;
  const ends = new Uint32Array(offsets.length);
  for (let i = 0; i < valid.length; i++) ends[i + 1] = ends[i] + (offsets[i + 1] - offsets[i]) * valid[i];
  if (ends[valid.length] === offsets[valid.length] - offsets[0]) return column;
  const kept = new Uint8Array(ends[valid.length]);
  for (let i = 0; i < valid.length; i++) {
    for (let from = offsets[i], to = ends[i]; to < ends[i + 1]; to++) kept[to] = bytes[from++];
  }
  return { type, offsets: ends, bytes: kept };
}
