import type { Block, DenseBlock } from "../../model/block.ts";
import { toDense } from "../../model/blocks/assemble.ts";
import { type Box, shapeOf } from "../../model/box.ts";
import type { FixedColumn } from "../../model/column.ts";
import { allocate } from "../../model/columns/borrowing.ts";
import { borrowZeros } from "../../model/columns/moves.ts";

/** Row-major. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  readonly values: Float64Array;
}

export function zeros(rows: number, columns: number, borrow = allocate): Matrix {
  return { rows, columns, values: borrowZeros("double", rows * columns, borrow) as Float64Array };
}

/** The doubles of a block's one column inside `box`, with zeros for empty and null cells. It may share their memory. */
export function matrixOf(block: Block, box: Box): Matrix {
  const [rows, columns] = shapeOf(box);
  if (block.length === 0) return zeros(rows, columns);
  const {
    present,
    columns: [column],
  } = toDense(block, box);
  const { values: given, missing } = column as FixedColumn;
  const values = (present || missing ? given.slice() : given) as Float64Array;
  if (present) for (let i = 0; i < values.length; i++) if (present[i] === 0) values[i] = 0;
  if (missing) for (let i = 0; i < values.length; i++) if (missing[i] !== 0) values[i] = 0;
  return { rows, columns, values };
}

export function blockOf({ values }: Matrix, box: Box): DenseBlock {
  return { kind: "dense", box, length: values.length, columns: [{ type: "double", values }] };
}

export function isAllFinite({ values }: Matrix): boolean {
  let zero = 0;
  for (let i = 0; i < values.length; i++) zero += values[i] * 0;
  return zero === 0;
}

/** Rows of a matrix, sharing its memory. */
export function rowsOf({ rows, columns, values }: Matrix): Float64Array[] {
  return Array.from({ length: rows }, (_, row) => values.subarray(row * columns, (row + 1) * columns));
}

export function fromRows(vectors: readonly Float64Array[]): Matrix {
  const matrix = zeros(vectors.length, vectors[0].length);
  for (const [row, vector] of vectors.entries()) matrix.values.set(vector, row * matrix.columns);
  return matrix;
}

/** Rows go a few at a time, so that each cache line that is written gets all of its values. */
const BAND = 8;

export function transposed({ rows, columns, values }: Matrix): Matrix {
  const result = zeros(columns, rows);
  for (let first = 0; first < rows; first += BAND) {
    const end = Math.min(rows, first + BAND);
    for (let column = 0; column < columns; column++) {
      for (let row = first; row < end; row++) result.values[column * rows + row] = values[row * columns + column];
    }
  }
  return result;
}
