// Jobs that tell the planner a little about many cells.

import {
  type Block,
  boxOf,
  cellCount,
  concatRows,
  filledRows,
  type Rows,
  rowsSet,
  takeCells,
  takeRows,
  toSparse,
} from "../../model/block.ts";
import type { Box } from "../../model/box.ts";
import { BoxIndex } from "../../model/boxes/box-index.ts";
import { scalarAt } from "../../model/column.ts";
import { take, takeValues } from "../../model/columns/moves.ts";
import { orderBy, runStarts, spreadOver } from "../../model/sorting/ordering.ts";
import type { Share } from "../../plan/batches.ts";
import type { Region } from "../../plan/region.ts";
import { collect } from "../ahead.ts";
import type { Workspace } from "../workspace.ts";

/** Computes the cells, for the sake of errors or timing, and counts them. */
export async function consumeCells(share: Share, workspace: Workspace): Promise<number> {
  let cells = 0;
  for await (const block of workspace.stream(share)) cells += cellCount(block);
  return cells;
}

/** The number of cells in each box. */
export async function countCells({ plan, boxes }: Share, workspace: Workspace): Promise<number[]> {
  const counts: number[] = [];
  for (const box of boxes) counts.push(await consumeCells({ plan, boxes: [box] }, workspace));
  return counts;
}

/** The cells themselves, for the few that a plan's author must look at. */
export function fetchCells(share: Share, workspace: Workspace): Promise<Block[]> {
  return collect(workspace.stream(share));
}

/** The distinct values of the plan's one column, a string that is never null. It stops once it has more than `most`. */
export async function distinctStrings(input: Share & { most: number }, workspace: Workspace): Promise<string[]> {
  const found = new Set<string>();
  for await (const block of workspace.stream(input)) {
    const { length, columns } = filledRows(block);
    const sorted = take(columns[0], orderBy([{ column: columns[0] }], length));
    for (const row of runStarts([sorted], length).subarray(0, -1)) {
      if (found.add(String(scalarAt(sorted, row))).size > input.most) return [...found];
    }
  }
  return [...found];
}

/** One row out of every `step`. */
export async function sampleCells(input: Share & { step: number }, workspace: Workspace): Promise<Rows | undefined> {
  const samples: Rows[] = [];
  const blocks = workspace.lend(input);
  for await (const block of blocks) {
    const filled = block.kind === "dense" && block.present ? rowsSet(block.present) : undefined;
    const cells = filled?.length ?? block.length;
    const rows = spreadOver(cells, Math.ceil(cells / input.step));
    samples.push(takeRows(block, filled ? takeValues(filled, rows) : rows));
    blocks.release();
  }
  return samples.length === 0 ? undefined : concatRows(samples);
}

export interface Touched {
  /** Which of the targets hold a cell. */
  readonly targets: readonly number[];
  /** Around the cells that no target holds. */
  readonly strays: readonly Region[];
}

export async function findTouched(input: Share & { targets: readonly Box[] }, workspace: Workspace): Promise<Touched> {
  const index = new BoxIndex(input.targets);
  const isTouched = new Uint8Array(input.targets.length);
  const strays: Region[] = [];
  for await (const block of workspace.stream(input)) {
    const cells = toSparse(block);
    const homes = index.locate(cells.coordinates);
    const isStray = new Uint8Array(cells.length);
    for (let row = 0; row < homes.length; row++) {
      if (homes[row] < 0) isStray[row] = 1;
      else isTouched[homes[row]] = 1;
    }
    const rows = rowsSet(isStray);
    if (rows.length > 0) strays.push({ box: boxOf(takeCells(cells, rows)), cells: rows.length });
  }
  return { targets: [...rowsSet(isTouched)], strays };
}
