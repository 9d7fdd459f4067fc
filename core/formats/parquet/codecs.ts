import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { decompress as expandZstd } from "fzstd";
import { snappyUncompress } from "hyparquet/src/snappy.js";
import { expandHadoopLz4, expandRawLz4 } from "../compression/lz4.ts";
import { reject } from "../importing/files.ts";

type Expand = (bytes: Uint8Array, size: number) => Uint8Array;

export const CODECS: ReadonlyMap<string, Expand> = new Map<string, Expand>([
  ["UNCOMPRESSED", (bytes) => bytes],
  ["SNAPPY", expandSnappy],
  ["GZIP", (bytes, size) => gunzipSync(bytes, { maxOutputLength: size })],
  ["BROTLI", (bytes, size) => brotliDecompressSync(bytes, { maxOutputLength: size })],
  ["ZSTD", (bytes) => expandZstd(bytes)],
  ["LZ4", expandHadoopLz4],
  ["LZ4_RAW", expandRawLz4],
]);

function expandSnappy(bytes: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  snappyUncompress(bytes, output);
  return output;
}

export function expanded(bytes: Uint8Array, size: number, codec: string): Uint8Array {
  const page = size === 0 ? new Uint8Array(0) : CODECS.get(codec)?.(bytes, size);
  return page?.length === size ? page : reject("one of its pages is damaged");
}
