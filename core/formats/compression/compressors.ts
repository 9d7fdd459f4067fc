// The compressors of Zarr and HDF5. Each expands bytes to no more than `most`, or throws. Libraries load on first use.

import { gunzipSync, inflateSync } from "node:zlib";
import { asBuffer } from "../ascii.ts";
import { reject } from "../importing/files.ts";
import { Output } from "../writing/output.ts";

type Expand = (packed: Uint8Array, most: number) => Uint8Array | Promise<Uint8Array>;

const zlibOptions = (most: number) => ({ maxOutputLength: most, chunkSize: Math.min(2 ** 20, most + 64) });

export async function zstd() {
  return (await import("numcodecs/zstd")).default.fromConfig({ id: "zstd", level: 1 });
}

export const COMPRESSORS = {
  zlib: (packed, most) => inflateSync(packed, zlibOptions(most)),
  gzip: (packed, most) => gunzipSync(packed, zlibOptions(most)),
  /** numcodecs takes no bound, so only the memory of its WebAssembly limits this one. */
  zstd: async (packed) => (await zstd()).decode(packed),
  bz2: expandBzip2,
  /** A block, after its length. */
  async lz4(packed, most) {
    if (asBuffer(packed).readUInt32LE() > most) reject("it is too large");
    return (await import("numcodecs/lz4")).default.fromConfig({ id: "lz4" }).decode(packed);
  },
  lzf: (packed, most) => expandLzf(packed, most, false),
  blosclz: (packed, most) => expandLzf(packed, most, true),
} satisfies Record<string, Expand>;

async function expandBzip2(packed: Uint8Array, most: number): Promise<Uint8Array> {
  const { default: bunzip } = await import("seek-bzip");
  const out = new Output();
  bunzip.decode(packed, { writeByte: (byte) => (out.length < most ? out.byte(byte) : reject("it is too large")) });
  return out.finish();
}

const LONG_MATCH = 9;
const FAR_MATCH = 8192;

/** BloscLZ is LZF with longer and farther matches. */
function expandLzf(packed: Uint8Array, most: number, isBlosc: boolean): Uint8Array {
  const bytes = new Uint8Array(most);
  let to = 0;
  for (let from = 0; from < packed.length; ) {
    const control = from === 0 ? packed[from++] & 31 : packed[from++];
    const isLiteral = control < 32;
    let length = isLiteral ? control + 1 : (control >> 5) + 2;
    if (!isLiteral && length === LONG_MATCH) {
      do length += packed[from];
      while (packed[from++] === 255 && isBlosc);
    }
    let distance = isLiteral ? 0 : ((control & 31) << 8) + packed[from++] + 1;
    if (isBlosc && distance === FAR_MATCH) distance += (packed[from++] << 8) + packed[from++];
    const isInside = distance <= to && to + length <= most && from + (isLiteral ? length : 0) <= packed.length;
    if (!isInside) reject("it refers outside itself");
    for (const end = to + length; to < end; to++) bytes[to] = isLiteral ? packed[from++] : bytes[to - distance];
  }
  return to === most ? bytes : bytes.slice(0, to);
}
