// What `import` asks of a format: to say what a file holds, and to read any box of it where it lies.

import type { Block } from "../../model/block.ts";
import type { Box } from "../../model/box.ts";
import type { Schema } from "../../model/schema.ts";
import type { ImportFiles } from "./files.ts";

/** The keyword arguments that were given, out of those that the format declares. */
export type ImportOptions = Readonly<Record<string, string | boolean | number | undefined>>;

export interface ImportRequest {
  readonly format: string;
  /** Of a file, or of a folder without its last slash. */
  readonly path: string;
  readonly options: ImportOptions;
}

/** Lengths on each axis, counted from a part's low corner. */
export interface Tiling {
  /** What must be decoded whole to get any of it. */
  readonly chunk: readonly number[];
  /** A good amount for one read: a whole number of chunks. */
  readonly region: readonly number[];
}

/** A box of the array that comes from one place, such as a file or a row group. */
export interface Part<Source = unknown> {
  readonly box: Box;
  readonly cells: number;
  /** Plain data that tells a worker how to read it. A task carries only those of the parts that it reads. */
  readonly source: Source;
  /** Left out, the part is one chunk. */
  readonly tiling?: Tiling;
  /** The key of a scratch object that is read in place of its file. */
  readonly copy?: string;
}

export interface Description<Source = unknown> {
  readonly schema: Omit<Schema, "name">;
  /** Disjoint, and within the schema's bounds. */
  readonly parts: readonly Part<Source>[];
  /** Sentences for the user, on what was inferred, changed or left out. */
  readonly notes: readonly string[];
  /** If so, the parts are read from a plain copy, which a worker makes first. */
  readonly isGzipped?: boolean;
}

export interface Importer<Source = unknown> {
  /** For a format that has both tables and grids. The first file's answer reaches `describe` as the option `isTable`. */
  holdsTable?(request: ImportRequest, files: ImportFiles): Promise<boolean>;
  describe(request: ImportRequest, files: ImportFiles): Promise<Description<Source>>;
  /**
   * The attributes at `columns`, which are distinct and rising, and may be none. The box and the block are measured
   * from the part's low corner, so a part may be moved. The box is made of whole chunks, unless those are too large.
   */
  read(source: Source, box: Box, columns: readonly number[], files: ImportFiles): Promise<Block>;
}
