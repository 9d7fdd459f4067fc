// Putting a box together from the chunks that it reaches into.

import type { DenseBlock } from "../../model/block.ts";
import { denseWithin, paste } from "../../model/blocks/dense-paste.ts";
import { type Box, intersect, product, volume } from "../../model/box.ts";
import { gridBoxes } from "../../model/boxes/grid.ts";
import type { Column } from "../../model/column.ts";
import { constantColumn } from "../../model/columns/builder.ts";
import { zeroOf } from "../../model/types.ts";
import type { ByteRange } from "../../ports.ts";
import { groupNeighbours } from "../../storage/ranges.ts";
import type { ByteSource } from "../format.ts";
import { reject } from "../importing/files.ts";
import { inParallel } from "../importing/parallel.ts";
import { MOST_CHUNK_BYTES } from "./codecs.ts";
import { type Field, unsupported } from "./dataset.ts";
import { gapsIn, withGapsFilled } from "./filling.ts";
import { typeOf } from "./items.ts";

export interface Chunk {
  /** Whole, also where it reaches past the variable's end. */
  readonly box: Box;
  /** Its number along each axis. */
  readonly place: readonly number[];
}

export function checkChunkSize(shape: readonly number[], itemSize: number): void {
  const bytes = product(shape) * itemSize;
  if (bytes > MOST_CHUNK_BYTES) unsupported(`chunks of ${bytes} bytes, and the most is ${MOST_CHUNK_BYTES}`);
}

export function checkChunkBytes({ length }: Uint8Array, expected: number): void {
  if (length !== expected) reject(`a chunk has ${length} bytes, not ${expected}`);
}

/** The chunks that `box` reaches into, on a grid that starts at 0. */
export function chunksIn(box: Box, shape: readonly number[]): Chunk[] {
  const all = { low: box.low.map(() => 0n), high: box.high.map((high, axis) => high + BigInt(shape[axis])) };
  return gridBoxes(box, all, shape).map((each) => ({
    box: each,
    place: each.low.map((low, axis) => Number(low) / shape[axis]),
  }));
}

/** The part of a decoded chunk that lies in `box`. */
export function partOfChunk(chunk: Box, columns: readonly Column[], box: Box): DenseBlock {
  return denseWithin({ kind: "dense", box: chunk, length: volume(chunk), columns }, intersect(chunk, box) ?? chunk);
}

/** Where no chunk was written, the fields have their fill values. */
export function joinChunks(parts: readonly DenseBlock[], fields: readonly Field[], box: Box): Column[] {
  const block = parts.length > 0 ? paste(parts, box) : undefined;
  return fields.map(({ element, fill = zeroOf(typeOf(element)) }, index) =>
    block
      ? withGapsFilled(block.columns[index], gapsIn(block, index), fill)
      : constantColumn(typeOf(element), fill, volume(box)),
  );
}

/** `work` on the bytes of each range. Neighbours share a request. */
export async function mapRanges<Range extends ByteRange, Result>(
  file: ByteSource,
  ranges: readonly Range[],
  work: (bytes: Uint8Array, range: Range) => Promise<Result>,
): Promise<Result[]> {
  const groups = await inParallel(groupNeighbours(ranges), async ({ offset, members }) => {
    const own = members.map((index) => ranges[index]);
    const end = own.reduce((last, range) => Math.max(last, range.offset + range.length), offset);
    const bytes = await file.read({ offset, length: end - offset });
    const results: Result[] = [];
    for (const range of own)
      results.push(await work(bytes.subarray(range.offset - offset).subarray(0, range.length), range));
    return results;
  });
  return groups.flat();
}
