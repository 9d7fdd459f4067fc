import fc from "fast-check";
import type { Block, DenseBlock } from "../../core/model/block.ts";
import { type Column, columnLength, scalarAt } from "../../core/model/column.ts";
import { columnOf } from "../../core/model/columns/builder.ts";
import type { Compression } from "../../core/model/schema.ts";
import {
  integerRange,
  isFloat,
  isText,
  isWide,
  NULL,
  type Scalar,
  type Type,
  type Value,
} from "../../core/model/types.ts";
import type { ByteRange } from "../../core/ports.ts";
import { ChunkWriter } from "../../core/storage/chunk-writer.ts";
import { PAGE_CELLS } from "../../core/storage/pieces.ts";
import type { Tile } from "../../core/storage/tile.ts";
import { TileReader, type WantedColumn } from "../../core/storage/tile-reader.ts";
import { MemoryObjectStore } from "../support/memory-ports.ts";

/** Lists the reads that reach it. */
export class WatchedStore extends MemoryObjectStore {
  readonly reads: (ByteRange | undefined)[] = [];

  override get(key: string, range?: ByteRange, signal?: AbortSignal): Promise<Uint8Array> {
    this.reads.push(range);
    return super.get(key, range, signal);
  }

  bytesOf(key: string): Uint8Array {
    return this.objects.get(key)?.bytes ?? new Uint8Array(0);
  }

  replace(key: string, bytes: Uint8Array): void {
    this.objects.set(key, { bytes, modified: 0 });
  }
}

export async function write(blocks: readonly Block[], compression?: Compression, store = new WatchedStore()) {
  const writer = new ChunkWriter(
    store,
    blocks[0].columns.map(() => ({ compression })),
  );
  for (const block of blocks) await writer.add(block);
  return { store, tiles: await writer.finish() };
}

export const wanting = (types: readonly Type[]): WantedColumn[] =>
  types.map((type, index) => ({ index, type, fallback: NULL }));

export function readBack(store: WatchedStore, tile: Tile, types: readonly Type[]): Promise<Block> {
  return new TileReader(store, 0).read(tile, wanting(types), { keep: false });
}

/** A full one-dimensional block. */
export function blockOf(columns: readonly Column[], first = 0n): DenseBlock {
  const length = columnLength(columns[0]);
  return { kind: "dense", box: { low: [first], high: [first + BigInt(length - 1)] }, length, columns };
}

export function generated(type: Type, length: number, at: (row: number) => Scalar): Column {
  return columnOf(
    type,
    Array.from({ length }, (_, row) => at(row)),
  );
}

/** An unsigned word that looks random. */
export function noise(seed: number): number {
  const once = Math.imul(seed ^ (seed >>> 16) ^ 0x5bd1e995, 0x7feb352d);
  const twice = Math.imul(once ^ (once >>> 15), 0x846ca68b);
  return (twice ^ (twice >>> 16)) >>> 0;
}

/** The first row in which two columns differ, or -1. It tells 0 from -0, and is quicker than `toEqual`. */
export function firstDifference(a: Column, b: Column): number {
  const plain = (scalar: Scalar) => (typeof scalar === "object" ? Symbol.for(String(scalar.missing)) : scalar);
  for (let row = 0; row < Math.max(columnLength(a), columnLength(b)); row++) {
    if (!Object.is(plain(scalarAt(a, row)), plain(scalarAt(b, row)))) return row;
  }
  return -1;
}

function valuesOf(type: Type): fc.Arbitrary<Value> {
  if (type === "string")
    return fc.oneof(fc.constant(""), fc.string({ unit: "grapheme" }), fc.string({ minLength: 70 }));
  if (type === "binary") return fc.array(fc.nat(255)).map((bytes) => String.fromCharCode(...bytes));
  if (isFloat(type)) {
    const special = fc.constantFrom(Number.NaN, -0, 0, Infinity, -Infinity, Number.MIN_VALUE, Number.MAX_VALUE);
    const decimal = fc.tuple(fc.integer(), fc.nat(13)).map(([digits, places]) => digits / 10 ** places);
    return fc.oneof(special, decimal, fc.double());
  }
  if (type === "bool") return fc.nat(1);
  const { min, max } = integerRange(
    type === "char" ? "uint8" : type === "datetime" || type === "datetimetz" ? "int64" : type,
  );
  const integer = fc.oneof(fc.constantFrom(min, max, 0n), fc.bigInt(min, max));
  return isWide(type) ? integer : integer.map(Number);
}

/** Which of a few values each row takes, and how far it moves from it: each shape suits another encoding. */
const SHAPES: Record<string, (row: number) => [pick: number, step: number]> = {
  constant: () => [0, 0],
  runs: (row) => [row >> 5, 0],
  few: (row) => [noise(row), 0],
  rising: (row) => [0, 3 * row],
  sawtooth: (row) => [0, row % 100],
  bits: (row) => [0, noise(row) % 2],
  bytes: (row) => [0, noise(row) % 256],
  shorts: (row) => [0, noise(row) % 65_536],
  noisy: (row) => [noise(row), noise(~row)],
  outliers: (row) => (noise(row) % 700 === 0 ? [row, 0] : [0, noise(row) % 50]),
};

function moved(type: Type, value: Value, step: number): Value {
  if (step === 0) return value;
  if (type === "bool") return step % 2;
  if (typeof value === "bigint") return value + BigInt(step);
  if (isText(type)) return `${value}${step}`;
  return isFloat(type) ? (Math.round(Number(value) * 100) + step) / 100 : Number(value) + step;
}

/** Lengths lie on both sides of those at which encoders start to pay, to judge by samples, and to turn a page. */
export function columnsOf(type: Type): fc.Arbitrary<Column> {
  return fc
    .record({
      length: fc.oneof(fc.integer({ min: 1, max: 70 }), fc.constantFrom(384, 385, 5000, PAGE_CELLS + 3)),
      shape: fc.constantFrom(...Object.values(SHAPES)),
      values: fc.array(valuesOf(type), { minLength: 1 }),
      nullsInTen: fc.constantFrom(0, 0, 1, 9, 10),
      codes: fc.array(fc.constantFrom(0, 1, 127), { minLength: 1, maxLength: 3 }),
    })
    .map(({ length, shape, values, nullsInTen, codes }) =>
      generated(type, length, (row) => {
        if (noise(row + 77) % 10 < nullsInTen) return { missing: codes[row % codes.length] };
        const [pick, step] = shape(row);
        return moved(type, values[pick % values.length], step);
      }),
    );
}
