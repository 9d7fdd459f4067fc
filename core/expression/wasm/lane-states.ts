import { type DenseBlock, sliceRows } from "../../model/block.ts";
import type { FixedColumn, Values } from "../../model/column.ts";
import type { FixedType } from "../../model/types.ts";
import type { Constant } from "../expression.ts";
import type { Grouping } from "../kernel.ts";
import { WINDOW_ROOM } from "./memory.ts";

/** Takes a block that has a cell for each lane, and a column for each state. Its memory is used again afterwards. */
export type MergeLanes = (states: DenseBlock, grouping: Grouping) => void;

/** The states of lanes, row after row in a kernel's windows. They are merged into their groups whenever those are full. */
export class LaneStates {
  private readonly start: readonly Constant[];
  private readonly merge: MergeLanes;
  private readonly columns: readonly FixedColumn[];
  /** Lane `i` of a row is in the group `firsts[row] + offsets[i]`. */
  private firsts: number[] = [];
  private offsets: Int32Array = new Int32Array(0);

  constructor(start: readonly Constant[], windows: readonly Values[], merge: MergeLanes) {
    this.start = start;
    this.merge = merge;
    this.columns = start.map(({ type }, state) => ({ type: type as FixedType, values: windows[state] }));
  }

  /** Gives the first lane of a row of fresh states. It is one of `rows` that follow each other, and share their `offsets`. */
  take(first: number, offsets: Int32Array, rows: number): number {
    if ((this.firsts.length + 1) * offsets.length > WINDOW_ROOM || offsets !== this.offsets) this.flush();
    if (this.firsts.length === 0) {
      this.offsets = offsets;
      const { start } = this;
      for (const [state, { values }] of this.columns.entries())
        values.fill(start[state].value as never, 0, rows * offsets.length);
    }
    return (this.firsts.push(first) - 1) * offsets.length;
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
