import type { TextColumn } from "../model/column.ts";
import { copyBytes } from "../model/columns/moves.ts";
import { fail } from "../model/errors.ts";

interface Delivery {
  readonly column: TextColumn;
  readonly groups: Int32Array;
  readonly sources?: Int32Array;
}

const MOST_BYTES = 2 ** 30;

/** For each group, some cells of text end to end, in the order in which they came. They are copied only when needed. */
export class Piles {
  /** Of all piles together, and of the largest. */
  bytes = 0;
  largest = 0;
  private readonly sizes: Float64Array;
  private readonly deliveries: Delivery[] = [];

  constructor(groups: number) {
    this.sizes = new Float64Array(groups);
  }

  /** Puts row `sources[i]`, or else row `i`, on the pile `groups[i]`, unless that is negative. */
  add(column: TextColumn, groups: Int32Array, sources?: Int32Array): void {
    const { sizes } = this;
    const { offsets } = column;
    for (let i = 0; i < groups.length; i++) {
      if (groups[i] < 0) continue;
      const row = sources ? sources[i] : i;
      const size = offsets[row + 1] - offsets[row];
      sizes[groups[i]] += size;
      this.bytes += size;
      this.largest = Math.max(this.largest, sizes[groups[i]]);
    }
    if (this.bytes > MOST_BYTES) fail("limit", `An aggregate in JavaScript holds at most ${MOST_BYTES} bytes at once`);
    this.deliveries.push({ column, groups: groups.slice(), sources: sources?.slice() });
  }

  /** A row for each group. */
  gather(): TextColumn {
    const offsets = new Uint32Array(this.sizes.length + 1);
    for (let group = 0; group < this.sizes.length; group++) offsets[group + 1] = offsets[group] + this.sizes[group];
    const [next, bytes] = [offsets.slice(), new Uint8Array(this.bytes)];
    for (const { column, groups, sources } of this.deliveries) {
      const [from, starts] = [column.bytes, column.offsets];
      for (let i = 0; i < groups.length; i++) {
        if (groups[i] < 0) continue;
        const row = sources ? sources[i] : i;
        copyBytes(from, starts[row], starts[row + 1], bytes, next[groups[i]]);
        next[groups[i]] += starts[row + 1] - starts[row];
      }
    }
    return { type: "binary", offsets, bytes };
  }
}
