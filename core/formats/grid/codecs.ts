// Undoing the compressors and filters that Zarr and HDF5 apply to a chunk.

import { bytesOf, type NumberValues } from "../../model/column.ts";
import { ARRAY_OF } from "../../model/types.ts";
import { asBuffer } from "../ascii.ts";
import { expandBlosc } from "../compression/blosc.ts";
import { crc32c, fletcher32 } from "../compression/checksums.ts";
import { COMPRESSORS } from "../compression/compressors.ts";
import { unshuffle } from "../compression/shuffles.ts";
import { reject } from "../importing/files.ts";
import type { Element } from "./dataset.ts";
import { numbersIn, swapped, typeOf } from "./items.ts";

/** A filter that stores numbers of one type as those of another. */
interface Retyping {
  readonly decoded: Element;
  readonly encoded: Element;
}

export type Codec =
  | { readonly id: keyof typeof COMPRESSORS | "blosc" | "crc32c" | "fletcher32" }
  | { readonly id: "shuffle"; readonly size: number }
  | ({ readonly id: "delta" } & Retyping)
  | ({ readonly id: "scale"; readonly scale: number; readonly offset: number } & Retyping);

/** Decoding takes a few times this much memory. */
export const MOST_CHUNK_BYTES = 2 ** 30;

/** `codecs` are in the order in which they were applied. No step may give much more than `size` bytes. */
export async function decodeBytes(stored: Uint8Array, codecs: readonly Codec[], size = MOST_CHUNK_BYTES) {
  // A filter may widen single bytes to eight, and add a checksum.
  const most = Math.min(MOST_CHUNK_BYTES, 8 * size + 1024);
  let bytes = stored;
  for (const codec of codecs.toReversed()) {
    try {
      bytes = await undo(codec, bytes, most);
    } catch (error) {
      reject(`a chunk is damaged (${codec.id}: ${error instanceof Error ? error.message : "it cannot be decoded"})`);
    }
  }
  return bytes;
}

async function undo(codec: Codec, bytes: Uint8Array, most: number): Promise<Uint8Array> {
  switch (codec.id) {
    case "blosc":
      return expandBlosc(bytes, most);
    case "crc32c":
      return checked(bytes, crc32c);
    case "fletcher32":
      return checked(bytes, fletcher32);
    case "shuffle":
      return unshuffle(bytes, codec.size);
    case "delta":
    case "scale":
      return retype(codec, bytes);
    default:
      return COMPRESSORS[codec.id](bytes, most);
  }
}

/** Without the checksum at their end. */
export function checked(bytes: Uint8Array, checksum: (bytes: Uint8Array) => number): Uint8Array {
  const body = bytes.subarray(0, -4);
  const matches = bytes.length >= 4 && asBuffer(bytes).readUInt32LE(body.length) === checksum(body);
  return matches ? body : reject("a part of it does not match its checksum");
}

function retype(codec: Extract<Codec, Retyping>, bytes: Uint8Array): Uint8Array {
  const { values: given } = numbersIn(bytes, codec.encoded);
  const values = new ARRAY_OF[typeOf(codec.decoded) as keyof typeof ARRAY_OF](given.length);
  const convert = values instanceof BigInt64Array || values instanceof BigUint64Array ? BigInt : Number;
  // Bigints add up as numbers do, and either wraps as it is stored.
  const cells = values as NumberValues;
  if (codec.id === "delta") {
    for (let i = 0; i < cells.length; i++) cells[i] = convert(given[i]) as number;
    for (let i = 1; i < cells.length; i++) cells[i] += cells[i - 1];
  } else {
    const round = codec.decoded.kind === "float" ? Number : Math.trunc;
    for (let i = 0; i < cells.length; i++)
      cells[i] = convert(round(Number(given[i]) / codec.scale + codec.offset)) as number;
  }
  return codec.decoded.isBigEndian ? swapped(bytesOf(values), codec.decoded.size) : bytesOf(values);
}
