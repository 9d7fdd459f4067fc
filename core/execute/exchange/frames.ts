// A block on its way through an exchange, behind a header with its bucket, its length and a checksum of both.

import type { Block } from "../../model/block.ts";
import type { Borrow } from "../../model/columns/borrowing.ts";
import { fail } from "../../model/errors.ts";
import { checksum } from "../../storage/checksum.ts";
import { Cursor } from "../../storage/pieces.ts";
import { decodeBlock, encodeBlock } from "../../storage/raw-block.ts";

export interface Frame {
  readonly bucket: number;
  readonly block: Block;
  /** The header, then the block. */
  readonly chunks: readonly [Uint8Array, Uint8Array];
}

const HEADER_WORDS = 4;
const HEADER_BYTES = 4 * HEADER_WORDS;

export function frameOf(block: Block, bucket: number, borrow: Borrow): Frame {
  const body = encodeBlock(block, borrow);
  const header = Int32Array.of(bucket, body.length, checksum(body) ^ bucket, 0);
  return { bucket, block, chunks: [new Uint8Array(header.buffer), body] };
}

/** The frames that lie end to end in the `length` bytes that were asked for. Their blocks share the memory. */
export function framesIn(bytes: Uint8Array, length: number): Frame[] {
  const cursor = new Cursor(bytes);
  const frames: Frame[] = [];
  for (let end = 0; end < length; ) {
    const header = cursor.array("uint8", HEADER_BYTES);
    const [bucket, size, expected] = new Int32Array(header.buffer, header.byteOffset, HEADER_WORDS);
    const body = cursor.array("uint8", size);
    if (size % 8 !== 0 || (checksum(body) ^ bucket) !== expected) fail("damaged", "It does not match its checksum");
    frames.push({ bucket, block: decodeBlock(body), chunks: [header, body] });
    end += HEADER_BYTES + size;
  }
  return frames;
}
