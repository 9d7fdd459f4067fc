// A stream is the values of one column, cut into pages that are encoded each on its own.

import { acrossParts, PackedColumn, type Unpacker, unpackAll } from "../../expression/wasm/packed.ts";
import type { Block } from "../../model/block.ts";
import { type Column, columnLength, isTextColumn, type Values, viewValues } from "../../model/column.ts";
import { allocate, type Borrow } from "../../model/columns/borrowing.ts";
import { concatColumns, sliceColumn } from "../../model/columns/moves.ts";
import { byteWidth, type FixedType, isText, type Type } from "../../model/types.ts";
import { PAGE_CELLS, type Pieces, type StoredPage, startReading } from "../pieces.ts";
import { TAG } from "./tags.ts";
import { decodeText, encodeText } from "./text.ts";
import type { OpenPage } from "./unpack.ts";
import { encodeValues, openValues } from "./values.ts";
import { clearBench } from "./workbench.ts";

/** The pages of the values, and then those of the missing codes. The pieces of one last until the next is asked for. */
export function* encodeColumn(column: Column): Generator<Pieces> {
  if (isTextColumn(column)) {
    for (const [start, end] of pageSpans(columnLength(column))) {
      clearBench();
      yield encodeText({ ...column, offsets: column.offsets.subarray(start, end + 1), missing: undefined });
    }
  } else yield* encodeStreams([column.values]);
  if (column.missing) yield* encodeStreams([column.missing]);
}

/** Nothing for a dense block that is full. */
export function encodePositions(block: Block): Iterable<Pieces> | undefined {
  if (block.kind === "sparse") return encodeStreams(block.coordinates);
  return block.present && encodeStreams([block.present]);
}

function* encodeStreams(streams: readonly Values[]): Generator<Pieces> {
  for (const values of streams) {
    for (const [start, end] of pageSpans(values.length)) {
      clearBench();
      yield encodeValues(values.subarray(start, end));
    }
  }
}

function* pageSpans(length: number): Generator<[start: number, end: number]> {
  for (let start = 0; start < length; start += PAGE_CELLS) yield [start, Math.min(length, start + PAGE_CELLS)];
}

/** Neighbouring pages that have been read. They stay encoded for as long as only kernels use them. */
export class Stream {
  /** Called once the pages have given way to decoded values. */
  onDecoded?: () => void;
  private readonly type: Type;
  private readonly length: number;
  private readonly borrow: Borrow;
  private pages: readonly OpenPage[] = [];
  private decoded?: Column;

  constructor(pages: readonly StoredPage[], type: Type, length: number, borrow = allocate) {
    this.borrow = borrow;
    this.type = type;
    this.length = length;
    const lengthOf = (page: number): number => Math.min(PAGE_CELLS, length - page * PAGE_CELLS);
    if (isText(type)) {
      this.decoded = concatColumns(pages.map((page, at) => decodeText(startReading(page), type, lengthOf(at))));
    } else if (liePlain(pages, length, byteWidth(type))) {
      const { buffer, byteOffset } = pages[0].bytes;
      this.decoded = { type, values: viewValues(type, new Uint8Array(buffer, byteOffset, length * byteWidth(type))) };
    } else this.pages = pages.map((page, at) => openValues(startReading(page, borrow), type, lengthOf(at)));
  }

  /** All the memory that it keeps alive. */
  get views(): readonly ArrayBufferView[] {
    const { decoded } = this;
    if (!decoded) return this.pages.flatMap((page) => page.arrays());
    return isTextColumn(decoded) ? [decoded.offsets, decoded.bytes] : [decoded.values];
  }

  slice(start: number, end: number, missing?: Uint8Array): Column {
    if (this.decoded) return { ...sliceColumn(this.decoded, start, end), missing };
    const [type, whole] = [this.type as FixedType, this.unpacker()];
    const unpack: Unpacker = (from, to, at) => whole(start + from, start + to, at);
    const isSmall = 2 * (end - start) < this.length;
    const magnitude = type === "int64" && this.pages.every(({ isNarrow }) => isNarrow) ? 2 ** 31 : Infinity;
    return new PackedColumn({ type, missing, magnitude }, unpack, () =>
      isSmall ? unpackAll(unpack, type, end - start, this.borrow) : this.decodeAll().subarray(start, end),
    );
  }

  private decodeAll(): Values {
    if (this.decoded && !isTextColumn(this.decoded)) return this.decoded.values;
    const type = this.type as FixedType;
    const values = unpackAll(this.unpacker(), type, this.length, this.borrow);
    this.decoded = { type, values };
    this.pages = [];
    this.onDecoded?.();
    return values;
  }

  private unpacker(): Unpacker {
    return acrossParts(this.pages, PAGE_CELLS, byteWidth(this.type as FixedType));
  }
}

/** Whether the pages are raw values that lie end to end, as they do unless they were compressed. */
function liePlain(pages: readonly StoredPage[], length: number, width: number): boolean {
  const { buffer, byteOffset } = pages[0].bytes;
  // Expanded pages may share a buffer too, if it is Node's pool.
  const isInPlace = ({ tag, bytes }: StoredPage, page: number): boolean =>
    tag === TAG.raw && bytes.buffer === buffer && bytes.byteOffset === byteOffset + page * PAGE_CELLS * width;
  return pages.every(isInPlace) && byteOffset + length * width <= buffer.byteLength;
}
