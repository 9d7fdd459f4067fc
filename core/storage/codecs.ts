import { deflateSync, inflateSync } from "node:zlib";
import type { Compression } from "../model/schema.ts";
import { compressBzip2 } from "./bzip2/compress.ts";
import { TAG } from "./encodings/tags.ts";

export interface Codec {
  readonly tag: number;
  compress(bytes: Uint8Array): Uint8Array;
  expand(stream: Uint8Array, length: number): Promise<Uint8Array>;
}

export const CODECS: Record<Compression, Codec> = {
  zlib: {
    tag: TAG.zlib,
    compress: (bytes) => deflateSync(bytes, { level: 4 }),
    // With room for the whole body, zlib has no chunks to join.
    expand: async (stream, length) => inflateSync(stream, { chunkSize: length + 64 }),
  },
  bzlib: {
    tag: TAG.bzlib,
    compress: compressBzip2,
    async expand(stream, length) {
      const { default: bunzip } = await import("seek-bzip");
      const bytes = new Uint8Array(length);
      bunzip.decode(stream, bytes);
      return bytes;
    },
  },
};
