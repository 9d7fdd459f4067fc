// Columns whose values are still encoded. A kernel takes them a window at a time, and never holds them all.

import { coordinatesOf } from "../../model/block.ts";
import { type Box, shapeOf, stridesOf, volume } from "../../model/box.ts";
import { bytesOf, type Column, type FixedColumn, type Values } from "../../model/column.ts";
import { allocate, type Borrow } from "../../model/columns/borrowing.ts";
import { borrowValues } from "../../model/columns/moves.ts";
import { byteWidth, type FixedType } from "../../model/types.ts";
import { heap, held, LAYOUT, WINDOW_CELLS, WINDOW_ROOM } from "./memory.ts";

/** Writes values `from` up to `to` at the address `at`, and perhaps overshoots. It may use the staging windows. */
export type Unpacker = (from: number, to: number, at: number) => void;

interface Description extends Omit<FixedColumn, "values"> {
  /** No value is further from 0. */
  readonly magnitude?: number;
}

/** Starting a run costs about as much as unpacking this many values. */
const LEAST_GAP = 512;

/** A column that calls `decode` only if someone reads its `values`. A copy of it is an ordinary column. */
export class PackedColumn implements FixedColumn {
  readonly type: FixedType;
  readonly missing?: Uint8Array;
  declare readonly values: Values;
  readonly #magnitude: number;
  readonly #unpack: Unpacker;
  readonly #decode: () => Values;
  #decoded?: Values;

  /** On each column and not on the class, since spreading and cloning take only an object's own properties. */
  static readonly #VALUES = {
    enumerable: true,
    get(this: PackedColumn): Values {
      this.#decoded ??= this.#decode();
      return this.#decoded;
    },
  };

  constructor({ type, missing, magnitude = Infinity }: Description, unpack: Unpacker, decode: () => Values) {
    this.type = type;
    this.missing = missing;
    this.#magnitude = magnitude;
    this.#unpack = unpack;
    this.#decode = decode;
    Object.defineProperty(this, "values", PackedColumn.#VALUES);
  }

  get magnitude(): number {
    return this.#magnitude;
  }

  get unpack(): Unpacker {
    return this.#decoded ? copierOf(this.#decoded) : this.#unpack;
  }

  pickRuns(starts: Int32Array, length: number, borrow: Borrow): Values | undefined {
    const gap = starts.length > 1 ? starts[1] - starts[0] : 0;
    if (this.#decoded || gap < LEAST_GAP || length > WINDOW_ROOM) return undefined;
    const values = borrowValues(this.type, starts.length * length, borrow);
    const [bytes, runBytes] = [bytesOf(values), length * values.BYTES_PER_ELEMENT];
    const runsAtOnce = Math.floor(WINDOW_ROOM / length);
    for (let first = 0; first < starts.length; first += runsAtOnce) {
      const count = Math.min(runsAtOnce, starts.length - first);
      for (let run = 0; run < count; run++) {
        this.#unpack(starts[first + run], starts[first + run] + length, LAYOUT.decoded + run * runBytes);
      }
      bytes.set(held(LAYOUT.decoded, count * runBytes), first * runBytes);
    }
    return values;
  }
}

export function unpackerOf(column: FixedColumn): Unpacker {
  return column instanceof PackedColumn ? column.unpack : copierOf(column.values);
}

export function magnitudeOf(column: Column): number {
  return column instanceof PackedColumn ? column.magnitude : Infinity;
}

export function copierOf(values: Values): Unpacker {
  const [{ buffer, byteOffset }, width] = [values, values.BYTES_PER_ELEMENT];
  return (from, to, at) => heap.bytes.set(new Uint8Array(buffer, byteOffset + from * width, (to - from) * width), at);
}

/** Shorter runs of one coordinate are copied sooner than they are filled. */
const LEAST_FILLED = 128;

/** The coordinates on one axis of the positions in `box`. */
export function counterOf(box: Box, axis: number): Unpacker {
  const shape = shapeOf(box);
  const stride = stridesOf(shape)[axis];
  if (stride >= LEAST_FILLED) {
    const parts = Array.from({ length: shape[axis] }, (_, step) => ({
      unpack: fillerOf(box.low[axis] + BigInt(step)),
    }));
    return acrossParts(parts, stride, 8);
  }
  const repeats = Math.ceil(LEAST_GAP / (stride * shape[axis]));
  const cycle = { low: [1n, ...box.low.slice(axis)], high: [BigInt(repeats), ...box.high.slice(axis)] };
  const length = volume(cycle);
  return acrossParts(
    [{ unpack: copierOf(coordinatesOf({ kind: "dense", box: cycle, length, columns: [] }, 1)) }],
    length,
    8,
  );
}

function fillerOf(value: bigint): Unpacker {
  return (from, to, at) => void heap.integers.fill(value, at / 8, at / 8 + to - from);
}

/** Unpacks parts of `partCells` values each as if they lay end to end, over and over. */
export function acrossParts(
  parts: readonly { readonly unpack: Unpacker }[],
  partCells: number,
  width: number,
): Unpacker {
  return (from, to, at) => {
    for (let position = from; position < to; ) {
      const start = position % partCells;
      const count = Math.min(to - position, partCells - start);
      parts[((position - start) / partCells) % parts.length].unpack(
        start,
        start + count,
        at + (position - from) * width,
      );
      position += count;
    }
  };
}

/** Columns of `partCells` values each, as one. */
export function endToEnd(parts: readonly FixedColumn[], partCells: number, missing?: Uint8Array): FixedColumn {
  const [{ type }] = parts;
  const unpack = acrossParts(
    parts.map((part) => ({ unpack: unpackerOf(part) })),
    partCells,
    byteWidth(type),
  );
  return new PackedColumn({ type, missing, magnitude: Math.max(...parts.map(magnitudeOf)) }, unpack, () =>
    unpackAll(unpack, type, parts.length * partCells),
  );
}

export function unpackAll(unpack: Unpacker, type: FixedType, length: number, borrow = allocate): Values {
  const values = borrowValues(type, length, borrow);
  const [bytes, width] = [bytesOf(values), values.BYTES_PER_ELEMENT];
  for (let from = 0; from < length; from += WINDOW_CELLS) {
    const to = Math.min(length, from + WINDOW_CELLS);
    unpack(from, to, LAYOUT.decoded);
    bytes.set(held(LAYOUT.decoded, (to - from) * width), from * width);
  }
  return values;
}
