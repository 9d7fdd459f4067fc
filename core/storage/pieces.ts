// Binary formats are sequences of little-endian arrays, each padded to eight bytes, so that all read back as views.

import { bytesOf, viewValues } from "../model/column.ts";
import { allocate, type Borrow, borrowBytes } from "../model/columns/borrowing.ts";
import { fail } from "../model/errors.ts";
import { type ARRAY_OF, byteWidth, type FixedType } from "../model/types.ts";

/** Encoded data that has not been copied into one place yet. */
export type Pieces = readonly ArrayBufferView[];

const padded = (size: number): number => Math.ceil(size / 8) * 8;

const HEADER_POOL_WORDS = 512;
let headers = { words: new Int32Array(0), used: 0 };

/** The two words that start every encoded thing. */
export function header(tag: number, parameter = 0): Int32Array {
  // V8 would keep so small an array among its objects, and have to move it out before its bytes could be copied.
  if (headers.used === headers.words.length) headers = { words: new Int32Array(HEADER_POOL_WORDS), used: 0 };
  const { words, used } = headers;
  words[used] = tag;
  words[used + 1] = parameter;
  headers.used += 2;
  return words.subarray(used, used + 2);
}

export function sizeOf(pieces: Pieces): number {
  return pieces.reduce((size, piece) => size + padded(piece.byteLength), 0);
}

/** The pieces in one place. */
export function assemble(pieces: Pieces, borrow = allocate): Uint8Array {
  const target = borrowBytes(sizeOf(pieces), borrow);
  let at = 0;
  for (const piece of pieces) {
    target.set(bytesOf(piece), at);
    for (at += piece.byteLength; at % 8 !== 0; at++) target[at] = 0;
  }
  return target;
}

/** `bytes`, copied only if they do not start on a multiple of eight. */
export function aligned(bytes: Uint8Array): Uint8Array {
  return bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes);
}

/** Reads pieces back in the order in which they were assembled. */
export class Cursor {
  /** For what is decoded, which lasts no longer than the bytes. */
  readonly borrow: Borrow;
  private readonly bytes: Uint8Array;
  private at = 0;

  constructor(bytes: Uint8Array, borrow = allocate) {
    this.borrow = borrow;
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
export const PAGE_CELLS = 2 ** 13;

/** Something encoded: its header, and the bytes that follow. */
export interface StoredPage {
  readonly tag: number;
  readonly parameter: number;
  readonly bytes: Uint8Array;
}

export type Page = Omit<StoredPage, "bytes"> & { readonly body: Cursor };

export function startReading({ tag, parameter, bytes }: StoredPage, borrow?: Borrow): Page {
  return { tag, parameter, body: new Cursor(bytes, borrow) };
}

export function unknownEncoding(tag: number): never {
  return fail("damaged", `The encoding ${tag} is unknown`);
}
