// Cutting Arrow streams into messages while their bytes are still arriving.

import { concatBytes } from "../../model/columns/moves.ts";
import { fail } from "../../model/errors.ts";
import { aligned } from "../../storage/pieces.ts";
import { asBuffer } from "../ascii.ts";
import { parseHead } from "./messages.ts";

/** The continuation mark, and the length of the head. */
const PREFIX_BYTES = 8;

export const endsStream = (message: Uint8Array): boolean => message.length === PREFIX_BYTES;

/** Each message whole, with its prefix, and aligned for typed arrays. */
export async function* messagesIn(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let held: Uint8Array[] = [];
  let size = 0;
  let needed = PREFIX_BYTES;
  for await (const chunk of chunks) {
    held.push(chunk);
    size += chunk.length;
    while (size >= needed) {
      const bytes = held.length === 1 ? held[0] : concatBytes(held);
      needed = bytesNeeded(bytes);
      held = [bytes];
      if (size < needed) break;
      yield aligned(bytes.subarray(0, needed));
      held = size > needed ? [bytes.subarray(needed)] : [];
      size -= needed;
      needed = PREFIX_BYTES;
    }
  }
  if (size > 0) fail("internal", "The result ends in the middle of an Arrow message");
}

/** The length of the message at the start of `bytes`, or of its head while that is not whole. */
function bytesNeeded(bytes: Uint8Array): number {
  const headEnd = PREFIX_BYTES + asBuffer(bytes).readInt32LE(4);
  if (headEnd === PREFIX_BYTES || bytes.length < headEnd) return headEnd;
  return headEnd + parseHead(bytes.subarray(PREFIX_BYTES, headEnd)).bodyLength;
}
