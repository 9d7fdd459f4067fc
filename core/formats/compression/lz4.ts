// LZ4 as Arrow and Parquet wrap it. The blocks of a frame may refer to earlier ones, and numcodecs, which serves Zarr
// and Blosc, decodes only a block that stands alone.

import { copyBytes } from "../../model/columns/moves.ts";
import { asBuffer } from "../ascii.ts";
import { reject } from "../importing/files.ts";

const FRAME_MAGIC = 0x184d2204;
const Flag = { dictionary: 1, contentSize: 8, blockChecksum: 16 } as const;
const SHORTEST_MATCH = 4;

const damaged = (): never => reject("its LZ4 data is damaged");

/** Appends a block's contents to `output` at `start`, and tells where they end. */
function expandBlock(input: Uint8Array, output: Uint8Array, start: number): number {
  let at = 0;
  let to = start;
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let byte = nibble === 15 ? 255 : 0; byte === 255; length += byte) byte = input[at++] ?? damaged();
    return length;
  };
  while (at < input.length) {
    const token = input[at++];
    const literals = lengthFrom(token >> 4);
    if (at + literals > input.length || to + literals > output.length) damaged();
    copyBytes(input, at, at + literals, output, to);
    at += literals;
    to += literals;
    if (at === input.length) break;
    const distance = input[at] | (input[at + 1] << 8);
    at += 2;
    const end = to + lengthFrom(token & 15) + SHORTEST_MATCH;
    if (distance === 0 || distance > to || end > output.length) damaged();
    for (; to < end; to++) output[to] = output[to - distance];
  }
  return to;
}

export function expandRawLz4(input: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  return output.subarray(0, expandBlock(input, output, 0));
}

export function expandLz4Frame(frame: Uint8Array, size: number): Uint8Array {
  const input = asBuffer(frame);
  const flags = input[4];
  if (input.readUInt32LE(0) !== FRAME_MAGIC || flags & Flag.dictionary) damaged();
  const output = new Uint8Array(size);
  let to = 0;
  for (let at = flags & Flag.contentSize ? 15 : 7; input.readInt32LE(at) !== 0; ) {
    const word = input.readInt32LE(at);
    const block = input.subarray(at + 4, at + 4 + (word & 0x7fffffff));
    const isStored = word < 0;
    if (isStored) output.set(block, to);
    to = isStored ? to + block.length : expandBlock(block, output, to);
    at += 4 + block.length + (flags & Flag.blockChecksum ? 4 : 0);
  }
  return output.subarray(0, to);
}

/** Hadoop puts the two lengths before each block. Other writers have used the same codec's name for a bare block. */
export function expandHadoopLz4(bytes: Uint8Array, size: number): Uint8Array {
  const input = asBuffer(bytes);
  const blocks: Uint8Array[] = [];
  let at = 0;
  let expanded = 0;
  while (at + 8 <= input.length) {
    const end = at + 8 + input.readUInt32BE(at + 4);
    expanded += input.readUInt32BE(at);
    blocks.push(input.subarray(at + 8, end));
    at = end;
  }
  if (at !== input.length || expanded !== size) return expandRawLz4(bytes, size);
  const output = new Uint8Array(size);
  const end = blocks.reduce((to, block) => expandBlock(block, output, to), 0);
  return output.subarray(0, end);
}
