// FITS stores big-endian numbers, of which only bytes are unsigned. The other signs are written as an offset.

import { bytesOf, type Column, type FixedColumn } from "../../model/column.ts";
import { byteWidth, type IntegerType, integerRange, isFloat, isWide, type NumericType } from "../../model/types.ts";
import type { Decoding } from "../cf/conventions.ts";
import { decode } from "../cf/decode.ts";
import { numbersIn, swapped } from "../grid/items.ts";
import type { Header } from "./cards.ts";

export interface NumberType {
  readonly type: NumericType;
  /** Its letter in a table's TFORM. */
  readonly letter: string;
  readonly bitpix: number;
  /** The type of the other sign, and the offset that stands for it. */
  readonly twin?: { readonly type: IntegerType; readonly zero: bigint };
}

export const NUMBER_TYPES: readonly NumberType[] = [
  { type: "uint8", letter: "B", bitpix: 8, twin: { type: "int8", zero: -128n } },
  { type: "int16", letter: "I", bitpix: 16, twin: { type: "uint16", zero: 2n ** 15n } },
  { type: "int32", letter: "J", bitpix: 32, twin: { type: "uint32", zero: 2n ** 31n } },
  { type: "int64", letter: "K", bitpix: 64, twin: { type: "uint64", zero: 2n ** 63n } },
  { type: "float", letter: "E", bitpix: -32 },
  { type: "double", letter: "D", bitpix: -64 },
];

export interface NumberCoding extends Decoding {
  readonly stored: NumericType;
  /** Whether the sign bit is flipped, which adds the offset exactly. */
  readonly isTwin: boolean;
}

/** Images and tables say the same with different keywords. */
export type Scaling = readonly [scale: string, zero: string, blank: string];

/** Without `scaling`, the values as they are stored. */
export function codingOf({ type, twin }: NumberType, header: Header, scaling?: Scaling): NumberCoding {
  if (!scaling) return { stored: type, isTwin: false, fills: [] };
  const scale = Number(header.exactNumber(scaling[0]) ?? 1);
  const zero = header.exactNumber(scaling[1]) ?? 0;
  const isTwin = twin !== undefined && scale === 1 && Number.isInteger(Number(zero)) && BigInt(zero) === twin.zero;
  const blank = isFloat(type) ? undefined : header.exactNumber(scaling[2]);
  // A mark is a stored value. One that cannot be comes from a writer that has added the offset already.
  const withOffset = (mark: bigint): bigint =>
    isTwin && mark + twin.zero <= integerRange(twin.type).max ? mark + twin.zero : mark;
  const marks = Number.isInteger(Number(blank)) ? [withOffset(BigInt(blank ?? 0))] : [];
  const fills = isFloat(type) ? [Number.NaN] : marks.map((mark) => (isWide(type) ? mark : Number(mark)));
  if (isTwin) return { stored: twin.type, isTwin, fills };
  const isScaled = scale !== 1 || zero !== 0;
  return {
    stored: type,
    isTwin,
    fills,
    packing: isScaled ? { type: "double", scale, offset: Number(zero) } : undefined,
  };
}

export function decodeNumbers(bytes: Uint8Array, coding: NumberCoding): Column {
  const size = byteWidth(coding.stored);
  const raw = numbersIn(bytes, { kind: "uint", size, isBigEndian: true });
  if (coding.isTwin) flipSigns(bytesOf(raw.values), size - 1, size);
  return decode(raw, coding) as Column;
}

/** How a type is written, and the offset that it needs. */
export function storageFor(wanted: NumericType): NumberType & { readonly zero?: bigint } {
  const found = NUMBER_TYPES.find(({ type, twin }) => type === wanted || twin?.type === wanted) as NumberType;
  return { ...found, zero: found.type === wanted ? undefined : found.twin?.zero };
}

export function encodeNumbers({ type, values }: FixedColumn): Uint8Array {
  const bytes = swapped(bytesOf(values), byteWidth(type));
  if (storageFor(type as NumericType).zero !== undefined) flipSigns(bytes, 0, byteWidth(type));
  return bytes;
}

function flipSigns(bytes: Uint8Array, first: number, size: number): void {
  for (let at = first; at < bytes.length; at += size) bytes[at] ^= 0x80;
}
