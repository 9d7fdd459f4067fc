import type { FileSlice, ReadRequest, SliceSummary } from "../../formats/format.ts";
import { readerFor } from "../../formats/index.ts";
import { type Rows, type SparseBlock, sliceRows } from "../../model/block.ts";
import { BoxIndex } from "../../model/boxes/box-index.ts";
import { int64Values } from "../../model/column.ts";
import { bytesIn, type Routing, type SourceFile } from "../../plan/primitives/file.ts";
import type { Piece } from "../../plan/primitives/gather.ts";
import { ChunkWriter } from "../../storage/chunk-writer.ts";
import type { Tile } from "../../storage/tile.ts";
import { PieceWriter, withoutCoordinates } from "../exchange/pieces.ts";
import type { Workspace } from "../workspace.ts";
import type { Tiling } from "./write-tiles.ts";

export interface Parsing {
  readonly file: SourceFile;
  readonly request: ReadRequest;
  readonly slice: FileSlice;
  readonly covers?: Routing["covers"];
  /** If given, the records are stored as tiles at once. */
  readonly tiling?: Tiling;
}

export interface ParsedSlice extends SliceSummary {
  readonly records: number;
  /** One for each bucket that has records. Without covers, there is one bucket. */
  readonly pieces: readonly Piece[];
  /** Their boxes count from the slice's first record. */
  readonly tiles: readonly Tile[];
}

export async function parseSlice(
  { file, request, slice, covers, tiling }: Parsing,
  workspace: Workspace,
): Promise<ParsedSlice> {
  const { stores, signal, context } = workspace;
  const { rows, ...read } = await readerFor(request).read(bytesIn(file, stores.files, signal, context.borrow), slice);
  const summary = { ...read, records: rows.length };
  if (tiling) return { ...summary, pieces: [], tiles: await storeRows(rows, tiling, workspace) };
  const writer = new PieceWriter(workspace);
  if (covers) await writer.sendByRegion(placed(rows, request.schema.dimensions.length), covers, new BoxIndex(covers));
  else writer.send(withoutCoordinates(rows), 0);
  return { ...summary, pieces: await writer.finish(), tiles: [] };
}

async function storeRows(rows: Rows, { attributes, tileCells }: Tiling, { stores }: Workspace): Promise<Tile[]> {
  const writer = new ChunkWriter(stores.objects, attributes);
  const length = Math.ceil(rows.length / Math.ceil(rows.length / tileCells));
  for (let start = 0; start < rows.length; start += length) {
    const end = Math.min(rows.length, start + length);
    const box = { low: [BigInt(start)], high: [BigInt(end - 1)] };
    await writer.add({ kind: "dense", box, ...sliceRows(rows, start, end) });
  }
  return writer.finish();
}

function placed({ length, columns }: Rows, rank: number): SparseBlock {
  return { kind: "sparse", length, coordinates: columns.slice(0, rank).map(int64Values), columns: columns.slice(rank) };
}
