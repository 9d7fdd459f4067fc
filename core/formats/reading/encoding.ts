// What the first bytes of a file say about its encoding. Parsers see only UTF-8.

import { Buffer } from "node:buffer";
import { NEVER_IN_UTF_8 } from "../ascii.ts";

export interface Encoding {
  /** The length of the byte-order mark, if the file has one. */
  readonly markBytes: number;
  /** Characters begin at multiples of this. */
  readonly unitBytes: number;
  /** What is not valid in the file is not valid in the result either. */
  toUtf8(bytes: Buffer): Buffer;
  /** How many bytes of the file gave the first `count` of `text`. */
  bytesBehind(text: Buffer, count: number): number;
}

export const AS_IT_IS: Encoding = {
  markBytes: 0,
  unitBytes: 1,
  toUtf8: (bytes) => bytes,
  bytesBehind: (_, count) => count,
};

export const SIGNATURE_BYTES = 4;

const UTF_32 = "The file is in UTF-32. Save it as UTF-8";
const REFUSED = [
  { bytes: [0xff, 0xfe, 0x00, 0x00], message: UTF_32 },
  { bytes: [0x00, 0x00, 0xfe, 0xff], message: UTF_32 },
  { bytes: [0x1f, 0x8b], message: "The file is compressed with gzip. Unpack it first" },
  {
    bytes: [0x50, 0x4b, 0x03, 0x04],
    message: "The file is a zip archive or a workbook. Unpack it, or save it as text",
  },
];

const startsWith = (head: Uint8Array, bytes: readonly number[]): boolean => bytes.every((byte, i) => head[i] === byte);

/** Why a file that starts so cannot be read as text, if it cannot. */
export function encodingFault(head: Uint8Array): string | undefined {
  return REFUSED.find(({ bytes }) => startsWith(head, bytes))?.message;
}

export function encodingOf(head: Uint8Array): Encoding {
  if (startsWith(head, [0xef, 0xbb, 0xbf])) return { ...AS_IT_IS, markBytes: 3 };
  if (startsWith(head, [0xff, 0xfe])) return utf16("little", 2);
  if (startsWith(head, [0xfe, 0xff])) return utf16("big", 2);
  if (head[0] > 0 && head[1] === 0 && head[3] === 0) return utf16("little", 0);
  if (head[0] === 0 && head[1] > 0 && head[2] === 0) return utf16("big", 0);
  return AS_IT_IS;
}

function utf16(endianness: "little" | "big", markBytes: number): Encoding {
  return { markBytes, unitBytes: 2, toUtf8: (bytes) => fromUtf16(bytes, endianness === "little"), bytesBehind };
}

/** TextDecoder would replace a lone surrogate or refuse the whole window. Kept, it is reported with its line. */
function fromUtf16(bytes: Buffer, isLittle: boolean): Buffer {
  const units = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const text = Buffer.allocUnsafeSlow(3 * (bytes.length >> 1) + 1);
  let length = 0;
  for (let at = 0; at + 1 < bytes.length; at += 2) {
    let code = units.getUint16(at, isLittle);
    if (code < 0x80) {
      text[length++] = code;
      continue;
    }
    if (code >> 10 === 0x36 && at + 3 < bytes.length && units.getUint16(at + 2, isLittle) >> 10 === 0x37) {
      at += 2;
      code = 0x10000 + ((code & 0x3ff) << 10) + (units.getUint16(at, isLittle) & 0x3ff);
    }
    const followers = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text[length++] = (0xff80 >> followers) | (code >> (6 * followers));
    for (let shift = 6 * (followers - 1); shift >= 0; shift -= 6) text[length++] = 0x80 | ((code >> shift) & 0x3f);
  }
  if (bytes.length % 2 === 1) text[length++] = NEVER_IN_UTF_8;
  return text.subarray(0, length);
}

function bytesBehind(text: Buffer, count: number): number {
  let bytes = 0;
  for (let at = 0; at < count; at++) {
    const byte = text[at];
    if (byte >> 6 !== 2) bytes += byte < 0xf0 ? 2 : byte === NEVER_IN_UTF_8 ? 1 : 4;
  }
  return bytes;
}

/** The first offset at or after `offset` where a character can begin. */
export function alignedUp(offset: number, { unitBytes }: Encoding): number {
  return Math.ceil(offset / unitBytes) * unitBytes;
}
