// Feeds a slice of a file to a parser that works on bytes in memory.

import type { Buffer } from "node:buffer";
import { LIMITS } from "../../model/limits.ts";
import { asBuffer } from "../ascii.ts";
import type { ByteSource } from "../format.ts";
import { AS_IT_IS, alignedUp } from "./encoding.ts";
import type { Problems } from "./problems.ts";

export interface WindowParser {
  readonly problems: Problems;
  /**
   * Reads the whole records that begin before `limit`, and tells how many bytes they take.
   * A record that is cut short by the end of `bytes` is left for the next call, unless the file ends there.
   */
  parse(bytes: Buffer, limit: number, isLast: boolean): number;
  /** Reports the record that the last call left, which will not end within the limits. */
  refuse(message: string): void;
}

/** In place of an offset: the record does not end in these bytes, or cannot be read. */
export const CUT_SHORT = -1;

/** Read past the end of a slice, in the hope that its last record ends there. */
export const LOOKAHEAD_BYTES = 64 * 1024;
const WINDOW_BYTES = 64 * 1024 * 1024;
export const MAX_RECORD_BYTES = 2 * LIMITS.fieldBytes;

/** Parses the records that begin from `start` up to `end`, and tells where the next one begins. */
export async function parseWindows(
  file: ByteSource,
  start: number,
  end: number,
  parser: WindowParser,
  encoding = AS_IT_IS,
): Promise<number> {
  let offset = start;
  let leastLength = 0;
  while (offset < Math.min(end, file.size) && !parser.problems.stopped) {
    const rest = alignedUp(end - offset, encoding);
    const length = Math.max(leastLength, Math.min(rest, WINDOW_BYTES) + LOOKAHEAD_BYTES);
    const bytes = asBuffer(await file.read({ offset, length }));
    const isLast = bytes.length < length || offset + length >= file.size;
    const text = encoding.toUtf8(bytes);
    const limit = text.length - encoding.toUtf8(bytes.subarray(rest)).length;
    const used = encoding.bytesBehind(text, parser.parse(text, limit, isLast));
    offset += used;
    if (isLast) break;
    if (used === 0 && length >= MAX_RECORD_BYTES) {
      parser.refuse(`The record is longer than ${MAX_RECORD_BYTES} bytes. Is a closing quote missing?`);
    }
    leastLength = used === 0 ? Math.min(8 * length, MAX_RECORD_BYTES) : 0;
  }
  return offset;
}
