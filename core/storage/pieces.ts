// Binary formats are sequences of little-endian arrays, each padded to eight bytes, so that all read back as views.

import { bytesOf, viewValues } from "../model/column.ts";
import { fail } from "../model/errors.ts";
import { type ARRAY_OF, byteWidth, type FixedType } from "../model/types.ts";

/** Encoded data that has not been copied into one place yet. */
export type Pieces = readonly ArrayBufferView[];

const padded = (size: number): number => Math.ceil(size / 8) * 8;

/** The two words that start every encoded thing. */
export function header(tag: number, parameter = 0): Int32Array {
  return Int32Array.of(tag, parameter);
}

export function sizeOf(pieces: Pieces): number {
  return pieces.reduce((size, piece) => size + padded(piece.byteLength), 0);
}

/** Copies `pieces` to the start of `target`, which is all zeros. */
export function assemble(pieces: Pieces, target: Uint8Array = new Uint8Array(sizeOf(pieces))): Uint8Array {
  let at = 0;
  for (const piece of pieces) {
    target.set(bytesOf(piece), at);
    at += padded(piece.byteLength);
  }
  return target;
}

/** `bytes`, copied only if they do not start on a multiple of eight. */
export function aligned(bytes: Uint8Array): Uint8Array {
  return bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes);
}

/** Reads pieces back in the order in which they were assembled. */
export class Cursor {
  private readonly bytes: Uint8Array;
  private at = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = aligned(bytes);
  }

  header(): [tag: number, parameter: number] {
    if (this.at + 8 > this.bytes.length) endsEarly();
    const { bytes, at } = this;
    const word = (from: number) =>
      bytes[from] | (bytes[from + 1] << 8) | (bytes[from + 2] << 16) | (bytes[from + 3] << 24);
    this.at += 8;
    return [word(at), word(at + 4)];
  }

  array<T extends FixedType>(type: T, length: number): InstanceType<(typeof ARRAY_OF)[T]> {
    const [start, size] = [this.at, length * byteWidth(type)];
    if (size < 0 || start + size > this.bytes.length) endsEarly();
    this.at += padded(size);
    return viewValues(type, this.bytes.subarray(start, start + size)) as InstanceType<(typeof ARRAY_OF)[T]>;
  }
}

const endsEarly = (): never => fail("damaged", "The encoded data ends early");

/** A column is cut into pages of this many cells. The number is part of the format. */
export const PAGE_CELLS = 2 ** 14;

/** Something encoded: its header, and the bytes that follow. */
export interface StoredPage {
  readonly tag: number;
  readonly parameter: number;
  readonly bytes: Uint8Array;
}

export type Page = Omit<StoredPage, "bytes"> & { readonly body: Cursor };

export function startReading({ tag, parameter, bytes }: StoredPage): Page {
  return { tag, parameter, body: new Cursor(bytes) };
}

export function unknownEncoding(tag: number): never {
  return fail("damaged", `The encoding ${tag} is unknown`);
}
