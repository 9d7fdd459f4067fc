// Results leave a desk strip by strip. A kernel that takes them in order gets each strip from the processor's cache,
// and then the whole column is never made, which would cost more than computing it.

import { Buffer } from "node:buffer";
import { heap } from "../../expression/wasm/memory.ts";
import { copierOf, PackedColumn, type Unpacker } from "../../expression/wasm/packed.ts";
import { bytesOf, type FixedColumn, unlessClear, viewValues } from "../../model/column.ts";
import { type Borrow, borrowBytes } from "../../model/columns/borrowing.ts";
import { byteWidth, type FixedType } from "../../model/types.ts";

/** Room for a stretch of a column. Every value in it must be written, as they are not cleared first. */
export class Results {
  /** The position of its first value. */
  start = 0;
  /** If this is set, the values have been left where they were made, and are not in `bytes`. */
  left?: Uint8Array;
  /** Whether it is for one strip after another. */
  readonly isStrip: boolean;
  private readonly strips: Strips;
  private own?: Uint8Array;
  private missing?: Uint8Array;

  constructor(strips: Strips, isStrip: boolean) {
    this.strips = strips;
    this.isStrip = isStrip;
  }

  get bytes(): Uint8Array {
    const { type, length, longest, borrow } = this.strips;
    const size = (this.isStrip ? longest : length) * byteWidth(type);
    // A strip may be collected long after its block is out of use.
    this.own ??= borrow && !this.isStrip ? borrowBytes(size, borrow) : bytesOf(Buffer.allocUnsafeSlow(size));
    return this.own;
  }

  /** Comes before the place where the values were left is used for anything else. */
  collect(): void {
    if (this.left) this.bytes.set(this.left);
    this.left = undefined;
  }

  codes(): Uint8Array {
    this.missing ??= new Uint8Array(this.strips.length);
    return this.missing;
  }

  column(): FixedColumn {
    const { type } = this.strips;
    return { type, values: viewValues(type, this.bytes), missing: unlessClear(this.missing) };
  }
}

/** A way to compute a column, any number of times. */
export interface Strips {
  readonly type: FixedType;
  readonly length: number;
  /** The most positions in one strip. */
  readonly longest: number;
  /** Of the filled cells. */
  readonly mayHaveNulls: boolean;
  readonly borrow?: Borrow;
  /** Writes one strip at each step, and yields the position at which it ends. */
  write(results: Results): Iterable<number>;
}

/** Results that are computed as they are unpacked. That uses the desk, so they cannot be unpacked onto the desk. */
export class StripedColumn extends PackedColumn {
  /** Whoever picks some runs will want others next, and those would be computed again. */
  override pickRuns(): undefined {
    return undefined;
  }
}

/** With fewer, a strip saves too little over the whole. */
const FEWEST_STRIPS = 4;

export function columnFrom(strips: Strips): FixedColumn {
  const { type, length, longest, mayHaveNulls } = strips;
  if (mayHaveNulls || length < FEWEST_STRIPS * longest) return wholeColumn(strips);
  const unpackInOrder = inOrder(strips);
  const unpack: Unpacker = (from, to, at) => {
    if (!unpackInOrder(from, to, at)) copierOf(column.values)(from, to, at);
  };
  const column: FixedColumn = new StripedColumn({ type }, unpack, () => wholeColumn(strips).values);
  return column;
}

export function wholeColumn(strips: Strips): FixedColumn {
  const results = new Results(strips, false);
  Array.from(strips.write(results));
  return results.column();
}

/** An unpacker that gives false if it is asked for a strip that has gone by. */
function inOrder(strips: Strips): (from: number, to: number, at: number) => boolean {
  const width = byteWidth(strips.type);
  const strip = new Results(strips, true);
  let ends: Iterator<number> | undefined;
  let end = 0;
  return (from, to, at) => {
    if (from < strip.start) return false;
    ends ??= strips.write(strip)[Symbol.iterator]();
    for (let position = from; position < to; position = Math.min(to, end)) {
      while (position >= end) {
        strip.start = end;
        strip.left = undefined;
        end = ends.next().value;
      }
      const first = position - strip.start;
      const last = Math.min(to, end) - strip.start;
      heap.bytes.set((strip.left ?? strip.bytes).subarray(first * width, last * width), at + (position - from) * width);
    }
    // The last strip need not be saved from the next user of the desk.
    if (to === strips.length) [strip.start, strip.left] = [to, undefined];
    return true;
  };
}
