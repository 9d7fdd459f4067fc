import { type Block, type DenseBlock, hasCells } from "../../model/block.ts";
import { toDense } from "../../model/blocks/assemble.ts";
import { crop, tightBox } from "../../model/blocks/crop.ts";
import { denseWithin } from "../../model/blocks/dense-paste.ts";
import { withRange } from "../../model/box.ts";
import { bytesOf, isTextColumn, type TextColumn } from "../../model/column.ts";
import { concatBytes } from "../../model/columns/moves.ts";
import { zeroOf } from "../../model/types.ts";
import { crc32c } from "../compression/checksums.ts";
import { zstd } from "../compression/compressors.ts";
import { type Chunk, chunksIn } from "../grid/chunks.ts";
import { gapsIn, withGapsFilled } from "../grid/filling.ts";
import { encodeLengthPrefixed } from "../text-columns.ts";
import type { ZarrVariable } from "./variables.ts";

/** The chunks in which the block has cells, and those cells. It halves the block, and so never walks empty space. */
export function* filledChunks(block: Block, shape: readonly number[]): Generator<Chunk & { cells: Block }> {
  if (!hasCells(block)) return;
  const box = tightBox(block);
  const [first, last] = [box.low, box.high].map((corner) => corner.map((at, axis) => at / BigInt(shape[axis])));
  const axis = first.findIndex((number, each) => number < last[each]);
  if (axis < 0) return yield { ...chunksIn(box, shape)[0], cells: block };
  const line = ((first[axis] + last[axis] + 1n) / 2n) * BigInt(shape[axis]);
  yield* filledChunks(crop(block, withRange(box, axis, box.low[axis], line - 1n)), shape);
  yield* filledChunks(crop(block, withRange(box, axis, line, box.high[axis])), shape);
}

/** The file for one chunk or shard, from the column at `index`. */
export async function encodeFile(
  variable: ZarrVariable,
  { box, cells }: Chunk & { cells: Block },
  index: number,
): Promise<Uint8Array> {
  const block = toDense({ ...cells, columns: [cells.columns[index]] }, box);
  if (!variable.inner) return encodeChunk(variable, block);
  const chunks: Uint8Array[] = [];
  const ranges: bigint[] = [];
  let offset = 0;
  for (const inner of chunksIn(box, variable.inner)) {
    const bytes = await encodeChunk(variable, denseWithin(block, inner.box));
    chunks.push(bytes);
    ranges.push(BigInt(offset), BigInt(bytes.length));
    offset += bytes.length;
  }
  const table = bytesOf(BigUint64Array.from(ranges));
  return concatBytes([...chunks, table, bytesOf(Uint32Array.of(crc32c(table)))]);
}

async function encodeChunk({ type, fill = zeroOf(type) }: ZarrVariable, block: DenseBlock): Promise<Uint8Array> {
  const column = withGapsFilled(block.columns[0], gapsIn(block, 0), fill);
  return (await zstd()).encode(isTextColumn(column) ? counted(column) : bytesOf(column.values));
}

/** A count, and then each value after its length. */
function counted(column: TextColumn): Uint8Array {
  return concatBytes([bytesOf(Uint32Array.of(column.offsets.length - 1)), encodeLengthPrefixed(column)]);
}
