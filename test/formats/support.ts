import type { FileSlice, ReadProblem, ReadRequest } from "../../core/formats/format.ts";
import { readerFor, writerFor } from "../../core/formats/index.ts";
import { Problems } from "../../core/formats/reading/problems.ts";
import { type SparseBlock, takeCells } from "../../core/model/block.ts";
import { MAX_COORDINATE } from "../../core/model/box.ts";
import { int64Values, scalarAt } from "../../core/model/column.ts";
import { columnOf } from "../../core/model/columns/builder.ts";
import { concatBytes } from "../../core/model/columns/moves.ts";
import type { Attribute, Dimension, Schema } from "../../core/model/schema.ts";
import type { Scalar, Type } from "../../core/model/types.ts";

export interface Cell {
  /** Empty for a record of a format without coordinates. */
  readonly at: readonly bigint[];
  readonly values: readonly Scalar[];
}

export const cell = (at: readonly (number | bigint)[], ...values: Scalar[]): Cell => ({ at: at.map(BigInt), values });

/** `schemaOf("a:int32 b:string!", "x=0:9:1:5")`, where `!` is NOT NULL, and a dimension is low:high:overlap:chunk. */
export function schemaOf(attributes: string, dimensions = "i=0:*:0:1000"): Schema {
  return {
    name: "A",
    attributes: attributes.split(" ").map(attributeOf),
    dimensions: dimensions.split(" ").map(axisOf),
  };
}

function attributeOf(text: string): Attribute {
  const [name, type] = text.replace("!", "").split(":");
  return { name, type: type as Type, nullable: !text.endsWith("!") };
}

function axisOf(text: string): Dimension {
  const [name, ...numbers] = text.split(/[=:]/);
  const [low, high, overlap, chunk] = numbers.map((number) => (number === "*" ? MAX_COORDINATE : BigInt(number)));
  return { name, low, high, overlap, chunk };
}

export function cellsOf({ length, coordinates, columns }: Omit<SparseBlock, "kind">): Cell[] {
  return Array.from({ length }, (_, row) => ({
    at: coordinates.map((axis) => axis[row]),
    values: columns.map((column) => scalarAt(column, row)),
  }));
}

export function blockOf({ attributes, dimensions }: Schema, cells: readonly Cell[]): SparseBlock {
  const valuesOf = (index: number) => cells.map(({ values }) => values[index]);
  return {
    kind: "sparse",
    length: cells.length,
    coordinates: dimensions.map((_, axis) => BigInt64Array.from(cells, ({ at }) => at[axis])),
    columns: attributes.map(({ type }, index) => columnOf(type, valuesOf(index))),
  };
}

/** Strings runs together as the planner does. */
export function write(
  format: string,
  schema: Schema,
  cells: readonly Cell[],
  { runLength = cells.length, precision = 6 } = {},
): Buffer {
  const writer = writerFor({ format, schema, precision });
  const block = blockOf(schema, cells);
  const parts = [writer.open(cells.at(0)?.at)];
  for (let start = 0; start < cells.length; start += runLength) {
    if (start > 0) parts.push(writer.between(cells[start - 1].at, cells[start].at));
    const rows = Int32Array.from({ length: Math.min(runLength, cells.length - start) }, (_, i) => start + i);
    parts.push(writer.cells(takeCells(block, rows)));
  }
  return Buffer.from(concatBytes([...parts, writer.close(cells.at(-1)?.at)]));
}

export interface ReadOptions extends Partial<Pick<ReadRequest, "maxErrors" | "strict">> {
  readonly sliceBytes?: number;
}

/** Reads slices as the scheduler does: from a guessed start where it may, and again if the guess was wrong. */
export async function read(
  format: string,
  schema: Schema,
  contents: string | Uint8Array,
  { maxErrors = 0, strict = true, sliceBytes = Number.MAX_SAFE_INTEGER }: ReadOptions = {},
): Promise<{ cells: Cell[]; problems: readonly ReadProblem[] }> {
  const bytes = Buffer.from(contents);
  const file = {
    size: bytes.length,
    read: async ({ offset, length }: { offset: number; length: number }) => bytes.subarray(offset, offset + length),
  };
  const reader = readerFor({ format, schema, maxErrors, strict });
  const cells: Cell[] = [];
  const problems = new Problems(maxErrors);
  const rank = reader.places.filter(({ type }) => type === "int64").length;
  let next: Omit<FileSlice, "end"> = { start: 0, exact: true };
  let lines = 0;
  for (let start = 0; start === 0 || start < file.size; start += sliceBytes) {
    const end = Math.min(start + sliceBytes, file.size);
    const guessed = reader.splittable ? await reader.read(file, { start, end, exact: start === 0 }) : undefined;
    const slice = guessed?.start === next.start ? guessed : await reader.read(file, { ...next, end });
    const { length, columns } = slice.rows;
    const coordinates = columns.slice(0, rank).map(int64Values);
    for (const found of cellsOf({ length, coordinates, columns: columns.slice(rank) })) cells.push(found);
    const moved = slice.problems.map((problem) => ({ ...problem, line: problem.line + lines }));
    problems.addAll({ problems: moved, errors: slice.errors });
    if (problems.stopped) break;
    lines += slice.lines;
    next = { start: slice.end, exact: true, resume: slice.resume };
  }
  return { cells, problems: problems.summary().problems };
}

/** The values of a file that has no problems. */
export async function rowsIn(format: string, schema: Schema, contents: string | Uint8Array): Promise<Scalar[][]> {
  const { cells, problems } = await read(format, schema, contents);
  if (problems.length > 0) throw new Error(problems[0].message);
  return cells.map(({ values }) => [...values]);
}
