// A segment is one attribute of a tile, or the tile's positions: a head that lists its pages, and then the pages.
// A chunk object is nothing but segments.

import { bytesOf } from "../model/column.ts";
import type { Borrow } from "../model/columns/borrowing.ts";
import { fail } from "../model/errors.ts";
import type { Compression } from "../model/schema.ts";
import { checksum } from "./checksum.ts";
import { CODECS } from "./codecs.ts";
import { aligned, assemble, Cursor, header, type Pieces, type StoredPage, sizeOf } from "./pieces.ts";
import { checkObjectHeader, objectHeader } from "./stored-object.ts";
import type { Segment } from "./tile.ts";

/** A page's first header stands here, so that raw pages lie end to end as one array. */
export interface PageEntry extends Segment {
  readonly tag: number;
  readonly parameter: number;
}

export const headBytesOf = (pages: number): number => 16 + 16 * pages;

/** The head, and then each page. A page that its codec cannot shrink is kept as it is. */
export function sealSegment(pages: Iterable<Pieces>, borrow: Borrow, compression?: Compression): Uint8Array[] {
  const entries: ArrayBufferView[] = [];
  const bodies = Array.from(pages, (plain) => {
    const [first, ...rest] = compression ? compressed(plain, compression) : plain;
    const body = assemble(rest, borrow);
    entries.push(first, header(body.length, checksum(body)));
    return body;
  });
  return [assemble([objectHeader("segment"), header(bodies.length), ...entries]), ...bodies];
}

function compressed(plain: Pieces, compression: Compression): Pieces {
  const { tag, compress } = CODECS[compression];
  const stream = compress(assemble(plain));
  const pieces = [header(tag, sizeOf(plain)), header(stream.length), stream];
  return sizeOf(pieces) < sizeOf(plain) ? pieces : plain;
}

/** What the manifest keeps of a sealed segment. The head has the checksums of the pages. */
export function checksumOfSegment([head]: Pieces): number {
  return checksum(bytesOf(head));
}

/** A verified head: for each page, its first header, its length and its checksum. */
export type Head = Int32Array;

const ENTRY_WORDS = 4;

export const pagesInHead = (head: Head): number => head.length / ENTRY_WORDS;

/** From bytes that start with the head, whose memory it shares. */
export function readHead(segment: Segment, read: Uint8Array): Head {
  const bytes = aligned(read);
  const cursor = new Cursor(bytes);
  checkObjectHeader(cursor, "segment");
  const [count] = cursor.header();
  const headBytes = headBytesOf(count >>> 0);
  verified({ ...segment, length: headBytes }, bytes.subarray(0, headBytes));
  return cursor.array("int32", ENTRY_WORDS * count);
}

/** The pages from `first` up to `end`, each with its offset in the object. */
export function entriesOf(segment: Segment, head: Head, first = 0, end = pagesInHead(head)): PageEntry[] {
  const entries: PageEntry[] = [];
  let offset = segment.offset + headBytesOf(pagesInHead(head));
  for (let at = 0; at < ENTRY_WORDS * end; at += ENTRY_WORDS) {
    const length = head[at + 2];
    if (at >= ENTRY_WORDS * first)
      entries.push({ tag: head[at], parameter: head[at + 1], offset, length, checksum: head[at + 3] >>> 0 });
    offset += length;
  }
  return entries;
}

/** Verifies pages among `bytes`, which were read from `offset` in the object. */
export function cutPages(entries: readonly PageEntry[], read: Uint8Array, offset: number): StoredPage[] {
  const bytes = aligned(read);
  return entries.map((entry) => {
    const start = entry.offset - offset;
    return {
      tag: entry.tag,
      parameter: entry.parameter,
      bytes: verified(entry, bytes.subarray(start, start + entry.length)),
    };
  });
}

/** All of the pages, from the bytes that were read for `segment`. */
export function verifySegment(segment: Segment, read: Uint8Array): StoredPage[] {
  return cutPages(entriesOf(segment, readHead(segment, read)), read, segment.offset);
}

function verified({ offset, length, checksum: expected }: Segment, bytes: Uint8Array): Uint8Array {
  if (bytes.length !== length) fail("damaged", `It ends before the part at byte ${offset} does`);
  if (checksum(bytes) !== expected) fail("damaged", `The part at byte ${offset} does not match its checksum`);
  return bytes;
}

/** The pages without their compression. */
export async function expanded(pages: readonly StoredPage[]): Promise<StoredPage[]> {
  const plain = [...pages];
  for (const [index, page] of pages.entries()) {
    const codec = Object.values(CODECS).find(({ tag }) => tag === page.tag);
    if (!codec) continue;
    const cursor = new Cursor(page.bytes);
    const [streamBytes] = cursor.header();
    const bytes = aligned(await codec.expand(cursor.array("uint8", streamBytes), page.parameter));
    const [tag, parameter] = new Cursor(bytes).header();
    plain[index] = { tag, parameter, bytes: bytes.subarray(8) };
  }
  return plain;
}
