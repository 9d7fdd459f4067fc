import { type Rows, sliceRows } from "../../model/block.ts";
import { allocateValues, type FixedColumn } from "../../model/column.ts";
import type { FixedType } from "../../model/types.ts";
import type { Constant } from "../expression.ts";

/** It may change `groups`. */
export type MergeLanes = (states: Rows, groups: Int32Array) => void;

/** The states of lanes, which are merged into their groups whenever `capacity` of them have been used. */
export class LaneStates {
  private readonly start: readonly Constant[];
  private readonly merge: MergeLanes;
  private readonly columns: readonly FixedColumn[];
  private readonly groups: Int32Array;
  private length = 0;

  constructor(start: readonly Constant[], capacity: number, merge: MergeLanes) {
    this.start = start;
    this.merge = merge;
    this.columns = start.map(({ type }) => ({
      type: type as FixedType,
      values: allocateValues(type as FixedType, capacity),
    }));
    this.groups = new Int32Array(capacity);
  }

  /** The bytes of fresh states, for a lane in each of the groups `first + offsets[i]`. */
  take(first: number, offsets: Int32Array): Uint8Array[] {
    if (this.length + offsets.length > this.groups.length) this.flush();
    const { groups, length } = this;
    for (let i = 0; i < offsets.length; i++) groups[length + i] = first + offsets[i];
    this.length += offsets.length;
    return this.columns.map(({ values }, state) => {
      values.fill(this.start[state].value as never, length, this.length);
      const width = values.BYTES_PER_ELEMENT;
      return new Uint8Array(values.buffer, length * width, offsets.length * width);
    });
  }

  flush(): void {
    const { columns, groups, length } = this;
    this.merge(sliceRows({ columns, length }, 0, length), groups.subarray(0, length));
    this.length = 0;
  }
}
