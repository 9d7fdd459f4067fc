// Blosc cuts bytes into blocks, shuffles each, and hands it to another compressor. Only that framing is read here.
// The Blosc of numcodecs ignores the status of decompression, and so gives arbitrary bytes for a damaged chunk.

import { bytesOf } from "../../model/column.ts";
import { concatBytes } from "../../model/columns/moves.ts";
import { Cursor } from "../grid/cursor.ts";
import { reject } from "../importing/files.ts";
import { COMPRESSORS } from "./compressors.ts";
import { unshuffle, unshuffleBits } from "./shuffles.ts";

const Flag = { byteShuffle: 1, uncompressed: 2, bitShuffle: 4, unsplit: 16 } as const;
const NAMES = ["blosclz", "lz4", "snappy", "zlib", "zstd"] as const;
const MOST_SPLITS = 16;
const SMALLEST_SPLIT = 128;

export async function expandBlosc(packed: Uint8Array, most: number): Promise<Uint8Array> {
  const header = new Cursor(packed);
  const [version, , flags, itemSize] = header.bytes(4);
  const size = header.uint(4);
  const blockSize = header.uint(4);
  const packedSize = header.uint(4);
  if (version > 2 || size > most || blockSize === 0 || itemSize === 0) reject("its header is not Blosc's");
  if (packedSize > packed.length) reject("it is cut short");
  if (flags & Flag.uncompressed) return header.bytes(size);
  const bytes = new Uint8Array(size);
  const maySplit = !(flags & Flag.unsplit) && itemSize <= MOST_SPLITS && blockSize >= SMALLEST_SPLIT * itemSize;
  for (let start = 0; start < size; start += blockSize) {
    const length = Math.min(blockSize, size - start);
    const count = maySplit && length === blockSize ? itemSize : 1;
    const streams = new Cursor(packed).skip(header.uint(4));
    const splits: Uint8Array[] = [];
    while (splits.length < count)
      splits.push(await expandSplit(streams.bytes(streams.uint(4)), length / count, flags >> 5));
    const block = count === 1 ? splits[0] : concatBytes(splits);
    if (flags & Flag.byteShuffle) bytes.set(unshuffle(block, itemSize), start);
    else bytes.set(flags & Flag.bitShuffle ? unshuffleBits(block, itemSize) : block, start);
  }
  return bytes;
}

async function expandSplit(packed: Uint8Array, length: number, code: number): Promise<Uint8Array> {
  if (packed.length === length) return packed;
  const name = NAMES.at(code);
  if (!name || name === "snappy") reject(`its compressor '${name ?? code}' is not supported`);
  const bytes = await COMPRESSORS[name](
    name === "lz4" ? concatBytes([bytesOf(Uint32Array.of(length)), packed]) : packed,
    length,
  );
  return bytes.length === length ? bytes : reject("a block has the wrong size");
}
