import type { FileSlice, ReadRequest, SliceSummary } from "../../formats/format.ts";
import { readerFor } from "../../formats/index.ts";
import type { Rows, SparseBlock } from "../../model/block.ts";
import { BoxIndex } from "../../model/boxes/box-index.ts";
import { int64Values } from "../../model/column.ts";
import { bytesIn, type Routing, type SourceFile } from "../../plan/primitives/file.ts";
import type { Piece } from "../../plan/primitives/gather.ts";
import { PieceWriter, withoutCoordinates } from "../exchange/pieces.ts";
import type { Workspace } from "../workspace.ts";

export interface Parsing {
  readonly file: SourceFile;
  readonly request: ReadRequest;
  readonly slice: FileSlice;
  readonly covers?: Routing["covers"];
}

export interface ParsedSlice extends SliceSummary {
  /** One for each bucket that has records. Without covers, there is one bucket. */
  readonly pieces: readonly Piece[];
}

export async function parseSlice(
  { file, request, slice, covers }: Parsing,
  workspace: Workspace,
): Promise<ParsedSlice> {
  const { rows, ...summary } = await readerFor(request).read(
    bytesIn(file, workspace.stores.files, workspace.signal),
    slice,
  );
  const writer = new PieceWriter(workspace);
  if (covers) await writer.sendByRegion(placed(rows, request.schema.dimensions.length), covers, new BoxIndex(covers));
  else writer.send(withoutCoordinates(rows), 0);
  return { ...summary, pieces: await writer.finish() };
}

function placed({ length, columns }: Rows, rank: number): SparseBlock {
  return { kind: "sparse", length, coordinates: columns.slice(0, rank).map(int64Values), columns: columns.slice(rank) };
}
