// A FITS file is a row of HDUs: each a header, and then its data.

import { product } from "../../model/box.ts";
import { concatBytes } from "../../model/columns/moves.ts";
import { asBuffer, NO_BYTES } from "../ascii.ts";
import { cutShort, type ExactSource, reject } from "../importing/files.ts";
import { unpacked } from "../tables/text/unpack.ts";
import { BLOCK_BYTES, CARD_BYTES, type Header, paddingAfter, parseHeader } from "./cards.ts";

export interface Hdu {
  /** Counted from 0. */
  readonly number: number;
  readonly name: string;
  readonly header: Header;
  /** Or else what it is, as in "an ASCII table". */
  readonly kind: "image" | "table" | "empty" | { readonly unfit: string };
  /** NAXIS1, which varies fastest, comes first. */
  readonly lengths: readonly number[];
  /** Of its data. */
  readonly offset: number;
  readonly end: number;
}

/** Cut short at the end of the file. Offsets never fall. */
type Peek = (offset: number, length: number) => Promise<Uint8Array>;

const BITS = [8, 16, 32, 64, -32, -64];
const MOST_AXES = 999;
const BYTES_IN_A_READ = 16 * BLOCK_BYTES;
const MOST_HEADER_BYTES = 2 ** 24;

export async function isGzipped(file: ExactSource): Promise<boolean> {
  return file.size >= 2 && asBuffer(await file.read({ offset: 0, length: 2 })).readUInt16BE() === 0x1f8b;
}

/** Only the headers are read, unless the file is gzipped. Offsets are then those of its contents. */
export async function* hdusIn(file: ExactSource): AsyncGenerator<Hdu> {
  const chunks = (await isGzipped(file)) ? unpacked(file, { isGzip: true, encoding: "utf-8" }) : undefined;
  const peek = chunks ? peekAlong(chunks) : peekInto(file);
  try {
    for (let number = 0, start = 0; ; number++) {
      const first = asBuffer(await peek(start, BYTES_IN_A_READ));
      const keyword = first.toString("latin1", 0, 8);
      if (number === 0 && keyword !== "SIMPLE  ") reject("it does not start with the keyword SIMPLE");
      // The standard lets anything follow the last HDU.
      if (number > 0 && keyword !== "XTENSION") return;
      const cards = await cardsFrom(first, start, peek);
      const headerEnd = start + cards.length + CARD_BYTES;
      const hdu = hduOf(number, parseHeader(cards), headerEnd + paddingAfter(headerEnd));
      if (hdu.end > hdu.offset && (await peek(hdu.end - 1, 1)).length === 0) cutShort(file.path, hdu.end);
      yield hdu;
      start = hdu.end + paddingAfter(hdu.end);
    }
  } finally {
    await chunks?.return(undefined);
  }
}

async function cardsFrom(first: Uint8Array, start: number, peek: Peek): Promise<Uint8Array> {
  for (let bytes = first, length = BYTES_IN_A_READ, at = 0; length <= MOST_HEADER_BYTES; length *= 2) {
    for (; at + CARD_BYTES <= bytes.length; at += CARD_BYTES) {
      if (asBuffer(bytes).toString("latin1", at, at + 8) === "END     ") return bytes.subarray(0, at);
    }
    if (bytes.length < length) break;
    bytes = await peek(start, 2 * length);
  }
  return reject(`the header at byte ${start} has no END`);
}

function hduOf(number: number, header: Header, offset: number): Hdu {
  const bits = header.number("BITPIX", 0);
  if (!BITS.includes(bits)) reject(`the BITPIX of HDU ${number} is none of ${BITS.join(", ")}`);
  const rank = header.count("NAXIS");
  if (rank > MOST_AXES) reject(`HDU ${number} claims ${rank} axes`);
  const lengths = Array.from({ length: rank }, (_, axis) => header.count(`NAXIS${axis + 1}`));
  const hasGroups = number === 0 && header.values.get("GROUPS") === true && lengths[0] === 0;
  const items = rank === 0 ? 0 : product(lengths.slice(hasGroups ? 1 : 0));
  const end = offset + (Math.abs(bits) / 8) * header.count("GCOUNT", 1) * (header.count("PCOUNT", 0) + items);
  if (!Number.isSafeInteger(end) || end < offset + (Math.abs(bits) / 8) * items)
    reject(`HDU ${number} has no true size`);
  const kind = hasGroups ? { unfit: "a set of random groups" } : kindOf(header, items);
  return { number, name: header.text("EXTNAME"), header, kind, lengths, offset, end };
}

function kindOf(header: Header, items: number): Hdu["kind"] {
  const extension = header.text("XTENSION") || "IMAGE";
  if (["IMAGE", "IUEIMAGE"].includes(extension)) return items > 0 ? "image" : "empty";
  if (extension === "TABLE") return { unfit: "an ASCII table" };
  if (!["BINTABLE", "A3DTABLE"].includes(extension)) return { unfit: `an extension of the type '${extension}'` };
  if (header.values.get("ZIMAGE") === true) return { unfit: "a tile-compressed image (funpack expands it)" };
  return header.values.get("ZTABLE") === true ? { unfit: "a tile-compressed table (funpack expands it)" } : "table";
}

function peekInto(file: ExactSource): Peek {
  return async (offset, length) =>
    offset < file.size ? file.read({ offset, length: Math.min(length, file.size - offset) }) : NO_BYTES;
}

function peekAlong(chunks: AsyncIterator<Uint8Array>): Peek {
  let start = 0;
  let held: Uint8Array = NO_BYTES;
  return async (offset, length) => {
    for (;;) {
      const skipped = Math.min(offset - start, held.length);
      start += skipped;
      held = held.subarray(skipped);
      const next = held.length < length ? await chunks.next() : undefined;
      if (!next || next.done) return held.subarray(0, length);
      held = held.length === 0 ? next.value : concatBytes([held, next.value]);
    }
  };
}
