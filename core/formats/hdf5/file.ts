// An HDF5 file's structures are small and scattered, so they are fetched a page at a time and kept.
// The reader is our own because a file may be in S3 and larger than memory. jsfive takes the whole file as one buffer,
// and h5wasm reads through Emscripten's synchronous file system, which cannot wait for a range from the object store.

import { concatBytes } from "../../model/columns/moves.ts";
import { asBuffer } from "../ascii.ts";
import { lookup3 } from "../compression/checksums.ts";
import { checked } from "../grid/codecs.ts";
import { Cursor } from "../grid/cursor.ts";
import { cutShort, type ExactSource, reject } from "../importing/files.ts";
import { inParallel } from "../importing/parallel.ts";

export interface Superblock {
  /** Where in the file the address 0 is. */
  readonly base: number;
  readonly addressBytes: number;
  readonly lengthBytes: number;
  readonly root: number;
}

const SIGNATURE = "\x89HDF\r\n\x1a\n";
const SUPERBLOCK_BYTES = 128;
const PAGE_BYTES = 2 ** 16;
const MOST_STRUCTURE_BYTES = 2 ** 28;

/** Also knows how wide the file's addresses and lengths are. */
export class Hdf5Cursor extends Cursor {
  readonly sizes: Pick<Superblock, "addressBytes" | "lengthBytes">;

  constructor(data: Uint8Array, sizes: Hdf5Cursor["sizes"]) {
    super(data);
    this.sizes = sizes;
  }

  /** Nothing where the file has not allocated the thing. */
  maybeAddress(): number | undefined {
    const { addressBytes } = this.sizes;
    const address = this.uint(addressBytes);
    return address >= 256 ** addressBytes - 1 ? undefined : address;
  }

  address(): number {
    return this.maybeAddress() ?? reject("an address in it is missing");
  }

  length(): number {
    return this.uint(this.sizes.lengthBytes);
  }

  /** The next bytes, as a structure of their own. */
  part(length: number, alignment = 1): Hdf5Cursor {
    return new Hdf5Cursor(this.padded(length, alignment), this.sizes);
  }

  expect(signature: string): this {
    if (asBuffer(this.bytes(signature.length)).toString("latin1") === signature) return this;
    return reject(`a part of it that should start with ${signature} does not`);
  }

  /** Checks all that was read so far against the checksum that follows. */
  verify(): void {
    checked(this.data.subarray(0, this.skip(4).at), lookup3);
  }
}

/** It may follow a block of the user's own, of 512 bytes or a greater power of two. */
export async function readSuperblock(source: ExactSource): Promise<Superblock> {
  for (let base = 0; base + SIGNATURE.length < source.size; base = Math.max(512, 2 * base)) {
    const bytes = await source.read({ offset: base, length: Math.min(SUPERBLOCK_BYTES, source.size - base) });
    if (asBuffer(bytes).toString("latin1", 0, SIGNATURE.length) !== SIGNATURE) continue;
    const version = bytes[SIGNATURE.length];
    if (version > 3) reject(`it has the unknown version ${version}`);
    const [addressBytes, lengthBytes] = bytes.subarray(version < 2 ? 13 : 9);
    if (![addressBytes, lengthBytes].every((size) => [2, 4, 8].includes(size))) reject("its superblock is damaged");
    const cursor = new Hdf5Cursor(bytes, { addressBytes, lengthBytes });
    const end = cursor.skip([24, 28, 12, 12][version] + 2 * addressBytes).address();
    const root = cursor.skip(version < 2 ? 2 * addressBytes : 0).address();
    if (version >= 2) cursor.verify();
    return end > source.size ? cutShort(source.path, end) : { base, addressBytes, lengthBytes, root };
  }
  return reject("it does not start as one does");
}

export class Hdf5File {
  readonly source: ExactSource;
  readonly superblock: Superblock;
  private readonly known = new Map<string, Promise<unknown>>();

  constructor(source: ExactSource, superblock: Superblock) {
    this.source = source;
    this.superblock = superblock;
  }

  /** Up to `length` bytes: a structure's size is often known only once its start is read. */
  async at(address: number, length: number): Promise<Hdf5Cursor> {
    const { size, path } = this.source;
    const start = this.superblock.base + address;
    if (start >= size) cutShort(path, start + 1);
    const end = Math.min(size, start + length);
    if (end - start > MOST_STRUCTURE_BYTES) reject(`a part of it claims ${length} bytes`);
    const offsets: number[] = [];
    for (let offset = start - (start % PAGE_BYTES); offset < end; offset += PAGE_BYTES) offsets.push(offset);
    const pieces = await inParallel(offsets, async (offset) => {
      const page = await this.once(`page ${offset}`, () =>
        this.source.read({ offset, length: Math.min(PAGE_BYTES, size - offset) }),
      );
      return page.subarray(Math.max(0, start - offset), end - offset);
    });
    return this.cursor(pieces.length === 1 ? pieces[0] : concatBytes(pieces));
  }

  cursor(bytes: Uint8Array): Hdf5Cursor {
    return new Hdf5Cursor(bytes, this.superblock);
  }

  /** Reads the thing of that name only the first time. */
  once<T>(name: string, read: () => Promise<T>): Promise<T> {
    const known = (this.known.get(name) as Promise<T> | undefined) ?? read();
    this.known.set(name, known);
    return known;
  }
}

/** More than any header of a fixed size takes. */
export const HEADER_BYTES = 256;

/** How many bytes the format gives to a number that is at most `limit`. */
export function bytesFor(limit: number): number {
  return Math.floor(Math.log2(Math.max(1, limit)) / 8) + 1;
}
