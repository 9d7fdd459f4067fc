// Writes standard bzip2 streams, which seek-bzip reads back. Of the compressors on npm, compressjs is under the GPL, and
// bzip2-wasm sets globals and installs handlers for the uncaught errors of the whole process.

import { BitWriter } from "./bits.ts";
import { writeSymbols } from "./huffman.ts";
import { burrowsWheeler, moveToFront, shortenRuns } from "./transforms.ts";

const BLOCK_UNIT = 100_000;
const MOST_UNITS = 9;

const CRC_STEPS = new Int32Array(256).map((_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  return crc;
});

function crcOf(bytes: Uint8Array): number {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = (crc << 8) ^ CRC_STEPS[(crc >>> 24) ^ bytes[i]];
  return ~crc;
}

export function compressBzip2(input: Uint8Array): Uint8Array {
  const writer = new BitWriter();
  // A reader allocates a whole block, so a short input declares a short one.
  const units = Math.min(MOST_UNITS, 1 + Math.floor(input.length / BLOCK_UNIT));
  for (const letter of `BZh${units}`) writer.write(8, letter.charCodeAt(0));
  let streamCrc = 0;
  for (let rest = input; rest.length > 0; ) {
    const { block, taken } = shortenRuns(rest, units * BLOCK_UNIT - 20);
    const crc = crcOf(rest.subarray(0, taken));
    streamCrc = ((streamCrc << 1) | (streamCrc >>> 31)) ^ crc;
    writer.write(24, 0x314159);
    writer.write(24, 0x265359);
    writer.writeWord(crc);
    writeBlock(writer, block);
    rest = rest.subarray(taken);
  }
  writer.write(24, 0x177245);
  writer.write(24, 0x385090);
  writer.writeWord(streamCrc);
  return writer.finish();
}

function writeBlock(writer: BitWriter, block: Uint8Array): void {
  const { last, origin } = burrowsWheeler(block);
  writer.write(1, 0); // Not randomised.
  writer.write(24, origin);
  const isUsed = new Uint8Array(256);
  for (let i = 0; i < block.length; i++) isUsed[block[i]] = 1;
  const sixteens = Array.from({ length: 16 }, (_, high) => isUsed.subarray(16 * high, 16 * high + 16));
  for (const flags of sixteens) writer.write(1, Number(flags.includes(1)));
  for (const flags of sixteens) if (flags.includes(1)) for (const flag of flags) writer.write(1, flag);
  const used = [...isUsed.keys()].filter((byte) => isUsed[byte]);
  writeSymbols(writer, moveToFront(last, used), used.length + 2);
}
