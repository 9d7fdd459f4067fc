import { randomUUID } from "node:crypto";
import type { WriteRequest } from "../../formats/format.ts";
import { writerFor } from "../../formats/index.ts";
import { joinRuns, type RenderedRun } from "../../formats/writing/runs.ts";
import { toSparse } from "../../model/block.ts";
import type { Point } from "../../model/box.ts";
import type { Chunking } from "../../model/schema.ts";
import type { Share } from "../../plan/batches.ts";
import type { SourceFile } from "../../plan/primitives/file.ts";
import { collect } from "../ahead.ts";
import { PART_CELLS, resultParts } from "../result-parts.ts";
import type { Workspace } from "../workspace.ts";

export interface Rendering extends Share {
  readonly request: WriteRequest;
  /** The share's boxes follow it. */
  readonly order: Chunking;
}

export async function renderCells(
  { plan, boxes, request, order }: Rendering,
  workspace: Workspace,
): Promise<RenderedRun[]> {
  const writer = writerFor(request);
  const runs: RenderedRun[] = [];
  for (const box of boxes) {
    for (const part of resultParts(await workspace.read(plan, box), order, PART_CELLS)) {
      const cells = toSparse(part);
      const pointAt = (row: number): Point => cells.coordinates.map((axis) => axis[row]);
      runs.push({ first: pointAt(0), last: pointAt(cells.length - 1), bytes: writer.cells(cells) });
    }
  }
  return runs;
}

/** Writes the cells, if there are any, as a whole file whose path starts with `prefix`. */
export async function savePart(input: Rendering & { prefix: string }, workspace: Workspace): Promise<SourceFile[]> {
  const runs = await renderCells(input, workspace);
  if (runs.length === 0) return [];
  const chunks = await collect(joinRuns(writerFor(input.request), [runs]));
  const path = `${input.prefix}-${randomUUID().slice(0, 8)}`;
  await workspace.stores.files.putStream(path, chunks);
  return [{ path, size: chunks.reduce((size, { length }) => size + length, 0) }];
}
