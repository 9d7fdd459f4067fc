// What the engine asks of a file format. Formats see cells and bytes; splitting work is the scheduler's job.

import type { Rows, SparseBlock } from "../model/block.ts";
import type { Point } from "../model/box.ts";
import type { Borrow } from "../model/columns/borrowing.ts";
import type { ColumnType, Dimension, Schema } from "../model/schema.ts";
import type { ByteRange } from "../ports.ts";

/** Plain data, from which any worker makes the same writer. Every dimension of `schema` has its chunk length. */
export interface WriteRequest {
  /** As the user wrote it: `dcsv`, `csv+:l`, `(int64, double null)`. */
  readonly format: string;
  /** Significant digits of floating-point values. */
  readonly precision: number;
  readonly schema: Schema;
}

/**
 * Workers render runs of cells independently, and the planner strings them together:
 * `open(first) cells between(last, first) cells ... close(last)`. The points are absent if there are no cells.
 */
export interface CellWriter {
  readonly mediaType: string;
  /** If true, a cell comes once for each chunk whose overlap holds it too, and that chunk's first corner leads its point. */
  readonly repeatsOverlap?: boolean;
  open(first: Point | undefined): Uint8Array;
  /** At least one cell, in result order. A run may start and end anywhere, also inside a chunk. The bytes are new. */
  cells(run: SparseBlock): Uint8Array;
  between(last: Point, next: Point): Uint8Array;
  close(last: Point | undefined): Uint8Array;
}

export interface ByteSource {
  readonly size: number;
  /** Cut short at the end of the file. */
  read(range: ByteRange): Promise<Uint8Array>;
  /** For memory that need last no longer than the bytes do. */
  readonly borrow?: Borrow;
}

/** Plain data. Every dimension of `schema` has its chunk length. */
export interface ReadRequest {
  readonly format: string;
  readonly schema: Schema;
  /** How many bad values may become their attribute's default before the load fails. */
  readonly maxErrors: number;
  /** Whether cells out of order are refused, in formats that carry coordinates. */
  readonly strict: boolean;
  /** In CSV and TSV, whether any whole number for a time is seconds since 1970, even one that looks like a date. */
  readonly timesAreSeconds?: boolean;
  /** Takes the place of the format, to read lines of raw strings. */
  readonly lines?: LineLayout;
}

export interface LineLayout {
  /** The byte between two fields. */
  readonly delimiter: number;
  readonly lineEnd: number;
  readonly headerLines: number;
}

/** The records that begin at `start` or later and before `end`; the last one may run past `end`. */
export interface FileSlice {
  readonly start: number;
  readonly end: number;
  /** False if `start` is an arbitrary offset, from which the reader guesses where the next record begins. */
  readonly exact: boolean;
  /** From the slice before, in a format that is not splittable. */
  readonly resume?: unknown;
}

export interface ReadProblem {
  /** Counted from 0 at the start of the slice; in a binary file, the record. */
  readonly line: number;
  /** Counted from 1. */
  readonly column: number;
  /** The cause, with the offending text. */
  readonly message: string;
  /** True if the file cannot be read past it, whatever `maxErrors` allows. */
  readonly fatal: boolean;
}

export interface Trouble<Problem = ReadProblem> {
  /** The first few errors, and then the fatal problem if there is one. */
  readonly problems: readonly Problem[];
  /** How many problems are not fatal. */
  readonly errors: number;
  /** Reading stops at a fatal problem, or at one more error than `maxErrors`. */
  readonly stopped: boolean;
}

/** A guessed start may be wrong, so a slice reports its problems and never throws them. */
export interface SliceSummary extends Trouble {
  /** Where the first record really began, and where the next one after this slice begins. */
  readonly start: number;
  readonly end: number;
  /** How many lines lie between the two. */
  readonly lines: number;
  readonly resume?: unknown;
}

export interface SliceContents extends SliceSummary {
  /** In the file's order, without overlap cells: the reader's `places`, then a column per attribute. */
  readonly rows: Rows;
}

export interface CellReader {
  /**
   * The columns that say where a cell stands: coordinates inside the schema's bounds, or labels.
   * If there are none, the records fill the array in result order.
   */
  readonly places: readonly ColumnType[];
  /** Whether slices can be read in parallel from guessed starts. If not, each starts where the last one ended. */
  readonly splittable: boolean;
  /** True if the file has records and fields, not lines and columns. */
  readonly isBinary: boolean;
  read(file: ByteSource, slice: FileSlice): Promise<SliceContents>;
  /** In a format that records them: the labels of each of the file's dimensions. */
  labelsIn?(file: ByteSource): Promise<readonly Dimension["labels"][]>;
}
