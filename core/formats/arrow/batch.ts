// The columns of one record batch. Just the bytes of the wanted rows are fetched, and numbers and text stay in them.

import type { RecordBatch } from "@uwdata/flechette";
import { CompressionType } from "@uwdata/flechette/src/constants.js";
import { decompress as expandZstd } from "fzstd";
import { type Column, type TextColumn, unlessClear, viewValues } from "../../model/column.ts";
import { constantColumn } from "../../model/columns/builder.ts";
import { byteWidth, NULL } from "../../model/types.ts";
import { asBuffer } from "../ascii.ts";
import { expandLz4Frame } from "../compression/lz4.ts";
import { type ExactSource, reject } from "../importing/files.ts";
import { unpackBits } from "../tables/columnar/bits.ts";
import { itemsOf } from "../tables/columnar/decimals.ts";
import type { RowRange } from "../tables/columnar/importer.ts";
import { Output } from "../writing/output.ts";
import type { Layout, Position } from "./fields.ts";
import { messageAt } from "./messages.ts";

const VIEW_BYTES = 16;
const LONGEST_INLINE = 12;
const NOT_COMPRESSED = -1n;

export const CODECS = new Map<number, (bytes: Uint8Array, size: number) => Uint8Array>([
  [CompressionType.LZ4_FRAME, expandLz4Frame],
  [CompressionType.ZSTD, (bytes) => expandZstd(bytes)],
]);

const damaged = (): never => reject("one of its batches is damaged");

export class Batch {
  readonly rows: number;
  private readonly file: ExactSource;
  private readonly header: RecordBatch;
  private readonly bodyOffset: number;

  private constructor(file: ExactSource, header: RecordBatch, bodyOffset: number) {
    this.rows = header.length ?? 0;
    this.file = file;
    this.header = header;
    this.bodyOffset = bodyOffset;
  }

  static async at(file: ExactSource, offset: number): Promise<Batch> {
    const message = await messageAt(file, offset);
    return message?.batch ? new Batch(file, message.batch, message.bodyOffset) : damaged();
  }

  async read(position: Position, layout: Layout, rows: RowRange): Promise<Column> {
    const { nodes, variadic } = this.header;
    if (nodes[position.nodes]?.length !== this.rows) damaged();
    if (layout.kind === "null") return constantColumn("bool", NULL, rows.end - rows.start);
    const first = variadic.slice(0, position.views).reduce((sum, count) => sum + count, position.buffers);
    const missing = nodes[position.nodes].nullCount === 0 ? undefined : unlessClear(await this.bits(first, rows, 1));
    if (layout.kind === "views") {
      return { ...(await this.viewed(first + 1, variadic[position.views], rows, missing)), missing };
    }
    return { ...(await this.values(first + 1, layout, rows)), missing };
  }

  private async values(index: number, layout: Layout, rows: RowRange): Promise<Column> {
    const { start, end } = rows;
    const items = (width: number, more = 0) => this.buffer(index, width * start, width * (end + more));
    if (layout.kind === "values") {
      return { type: layout.type, values: viewValues(layout.type, await items(byteWidth(layout.type))) };
    }
    if (layout.kind === "items") return itemsOf(await items(layout.width), layout.width, end - start);
    if (layout.kind !== "offsets") return { type: "bool", values: await this.bits(index, rows, 0) };
    if (start === end) return itemsOf(new Uint8Array(0), 0, 0);
    const words = viewValues("uint32", await items(layout.width, 1)) as Uint32Array;
    const offsetAt = (row: number) => (layout.width === 4 ? words[row] : words[2 * row] + 2 ** 32 * words[2 * row + 1]);
    const base = offsetAt(0);
    const last = offsetAt(end - start);
    const offsets = layout.width === 4 && base === 0 ? words : new Uint32Array(end - start + 1);
    for (let row = 1; row < offsets.length; row++) {
      if (offsetAt(row) < offsetAt(row - 1)) damaged();
      if (offsets !== words) offsets[row] = offsetAt(row) - base;
    }
    return { type: "binary", offsets, bytes: await this.buffer(index + 1, base, last) };
  }

  /** A view holds a short text itself, and points at a long one in one of the `count` buffers that follow. */
  private async viewed(index: number, count: number, rows: RowRange, missing?: Uint8Array): Promise<TextColumn> {
    const views = await this.buffer(index, VIEW_BYTES * rows.start, VIEW_BYTES * rows.end);
    const words = viewValues("uint32", views) as Uint32Array;
    const offsets = new Uint32Array(rows.end - rows.start + 1);
    const buffers: Uint8Array[] = [];
    const text = new Output();
    for (let row = 0; row < offsets.length - 1; row++) {
      const length = missing?.[row] ? 0 : words[4 * row];
      if (length <= LONGEST_INLINE) text.copy(views, VIEW_BYTES * row + 4, VIEW_BYTES * row + 4 + length);
      else {
        const which = words[4 * row + 2];
        const start = words[4 * row + 3];
        buffers[which] ??= which < count ? await this.buffer(index + 1 + which, 0) : damaged();
        if (start + length > buffers[which].length) damaged();
        text.copy(buffers[which], start, start + length);
      }
      offsets[row + 1] = text.length;
    }
    return { type: "binary", offsets, bytes: text.finish() };
  }

  private async bits(index: number, { start, end }: RowRange, flip: number): Promise<Uint8Array> {
    return unpackBits(
      await this.buffer(index, Math.floor(start / 8), Math.ceil(end / 8)),
      start % 8,
      end - start,
      flip,
    );
  }

  private async buffer(index: number, start: number, end?: number): Promise<Uint8Array> {
    const { regions, compression } = this.header;
    const region = regions.at(index) ?? damaged();
    const offset = this.bodyOffset + region.offset;
    if (!compression || region.length === 0) {
      if ((end ?? 0) > region.length) damaged();
      return this.file.read({ offset: offset + start, length: (end ?? region.length) - start });
    }
    const packed = asBuffer(await this.file.read({ offset, length: region.length }));
    const size = packed.readBigInt64LE();
    const expand = CODECS.get(compression.codec) ?? damaged();
    const bytes = size === NOT_COMPRESSED ? packed.subarray(8) : expand(packed.subarray(8), Number(size));
    return (end ?? 0) > bytes.length ? damaged() : bytes.subarray(start, end);
  }
}
