import { type DenseBlock, sliceRows } from "../../model/block.ts";
import { allocateValues, bytesOf, type FixedColumn } from "../../model/column.ts";
import type { FixedType } from "../../model/types.ts";
import type { Constant } from "../expression.ts";
import type { Grouping } from "../kernel.ts";

/** Takes a block that has a cell for each lane, and a column for each state. */
export type MergeLanes = (states: DenseBlock, grouping: Grouping) => void;

/** The states of lanes, row after row. They are merged into their groups whenever `capacity` lanes have been used. */
export class LaneStates {
  private readonly start: readonly Constant[];
  private readonly merge: MergeLanes;
  private readonly columns: readonly FixedColumn[];
  /** Lane `i` of a row is in the group `firsts[row] + offsets[i]`. */
  private firsts: number[] = [];
  private offsets: Int32Array = new Int32Array(0);

  constructor(start: readonly Constant[], capacity: number, merge: MergeLanes) {
    this.start = start;
    this.merge = merge;
    this.columns = start.map(({ type }) => ({
      type: type as FixedType,
      values: allocateValues(type as FixedType, capacity),
    }));
  }

  /** The bytes of fresh states for one more row. Rows that follow each other should share their `offsets`. */
  take(first: number, offsets: Int32Array): Uint8Array[] {
    const isFull = (this.firsts.length + 1) * offsets.length > this.columns[0].values.length;
    if (isFull || offsets !== this.offsets) this.flush();
    this.offsets = offsets;
    const end = this.firsts.push(first) * offsets.length;
    return this.columns.map(({ values }, state) => {
      const row = values.subarray(end - offsets.length, end).fill(this.start[state].value as never);
      return bytesOf(row);
    });
  }

  flush(): void {
    const { columns, firsts, offsets } = this;
    const length = firsts.length * offsets.length;
    if (length === 0) return;
    const box = { low: [0n, 0n], high: [BigInt(firsts.length - 1), BigInt(offsets.length - 1)] };
    const grouping = { kind: "grid", offsets: [Int32Array.from(firsts), offsets] } as const;
    this.merge({ kind: "dense", box, ...sliceRows({ columns, length }, 0, length) }, grouping);
    this.firsts = [];
  }
}
