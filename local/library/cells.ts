// The forms in which the library gives cells.

import type { NumberValues } from "../../core/model/column.ts";

export type Cell = number | bigint | boolean | string | Date | Uint8Array | null;
export type Row = Record<string, Cell>;

export interface Batch {
  readonly length: number;
  /** The dimensions, then the attributes. Numbers come in typed arrays, with anything in the place of a null. */
  readonly columns: Readonly<Record<string, NumberValues | Cell[]>>;
  /** For each column that has nulls here: 1 at their places. */
  readonly nulls: Readonly<Record<string, Uint8Array>>;
}
