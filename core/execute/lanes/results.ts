// Results leave a desk strip by strip. A kernel that takes them in order gets each strip from the processor's cache,
// and then the whole column is never made, which would cost more than computing it.

import { Buffer } from "node:buffer";
import { heap, held, LAYOUT, WINDOW_BYTES } from "../../expression/wasm/memory.ts";
import { copierOf, PackedColumn, type Unpacker } from "../../expression/wasm/packed.ts";
import { bytesOf, type FixedColumn, unlessClear, viewValues } from "../../model/column.ts";
import { byteWidth, type FixedType } from "../../model/types.ts";

/** Room for a stretch of a column. Every value in it must be written, as they are not cleared first. */
export class Results {
  readonly bytes: Uint8Array;
  /** The position of its first value. */
  start = 0;
  private readonly type: FixedType;
  private missing?: Uint8Array;

  constructor(type: FixedType, length: number) {
    this.type = type;
    this.bytes = bytesOf(Buffer.allocUnsafeSlow(length * byteWidth(type)));
  }

  codes(): Uint8Array {
    this.missing ??= new Uint8Array(this.bytes.length / byteWidth(this.type));
    return this.missing;
  }

  column(): FixedColumn {
    return { type: this.type, values: viewValues(this.type, this.bytes), missing: unlessClear(this.missing) };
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
  /** Writes one strip at each step, and yields the position at which it ends. */
  write(results: Results): Iterable<number>;
}

/** Results that are computed as they are unpacked. That uses the desk, so they cannot be unpacked onto the desk. */
export class StripedColumn extends PackedColumn {}

/** With fewer, a strip saves too little over the whole. */
const FEWEST_STRIPS = 4;

export function columnFrom(strips: Strips): FixedColumn {
  const { type, length, longest, mayHaveNulls } = strips;
  if (mayHaveNulls || length < FEWEST_STRIPS * longest) return wholeColumn(strips);
  const unpackInOrder = inOrder(strips);
  const unpack: Unpacker = (from, to, at) => {
    if (!unpackInOrder(from, to, at)) keepingBefore(at, () => copierOf(column.values))(from, to, at);
  };
  const column: FixedColumn = new StripedColumn({ type }, unpack, () => wholeColumn(strips).values);
  return column;
}

export function wholeColumn(strips: Strips): FixedColumn {
  const results = new Results(strips.type, strips.length);
  Array.from(strips.write(results));
  return results.column();
}

/** An unpacker that gives false if it is asked for a strip that has gone by. */
function inOrder(strips: Strips): (from: number, to: number, at: number) => boolean {
  const width = byteWidth(strips.type);
  let reader: { readonly strip: Results; readonly ends: Iterator<number> } | undefined;
  let end = 0;
  return (from, to, at) => {
    if (!reader) {
      const strip = new Results(strips.type, strips.longest);
      reader = { strip, ends: strips.write(strip)[Symbol.iterator]() };
    }
    const { strip, ends } = reader;
    if (from < strip.start) return false;
    for (let position = from; position < to; position = Math.min(to, end)) {
      const target = at + (position - from) * width;
      while (position >= end) {
        strip.start = end;
        end = keepingBefore(target, () => ends.next().value);
      }
      const [first, last] = [position - strip.start, Math.min(to, end) - strip.start];
      heap.bytes.set(strip.bytes.subarray(first * width, last * width), target);
    }
    return true;
  };
}

/** A desk takes its input through the window `decoded`, which whoever unpacks the results may be filling too. */
function keepingBefore<T>(target: number, work: () => T): T {
  const filled = target - LAYOUT.decoded;
  if (filled <= 0 || filled > WINDOW_BYTES) return work();
  const kept = held(LAYOUT.decoded, filled).slice();
  const outcome = work();
  heap.bytes.set(kept, LAYOUT.decoded);
  return outcome;
}
