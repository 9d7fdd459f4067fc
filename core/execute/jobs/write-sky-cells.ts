import { evaluate } from "../../expression/evaluate.ts";
import type { Expression } from "../../expression/expression.ts";
import { hasCells, type SparseBlock, toSparse } from "../../model/block.ts";
import { bestLayout } from "../../model/blocks/assemble.ts";
import { sliceCells } from "../../model/blocks/crop.ts";
import { fail } from "../../model/errors.ts";
import { countBelow } from "../../model/int64.ts";
import { boxOfCell, cellAt, sharedOrder } from "../../model/sky/cells.ts";
import { DEEPEST_ORDER } from "../../model/sky/healpix.ts";
import { ChunkWriter } from "../../storage/chunk-writer.ts";
import type { Tile } from "../../storage/tile.ts";
import type { Workspace } from "../workspace.ts";
import type { Writing } from "./write-tiles.ts";

/** Each box is a HEALPix cell, and so is each tile. `misplaced` holds for a row that is not in the cell of its position. */
export async function writeSkyCells(
  writing: Writing & { misplaced: Expression },
  workspace: Workspace,
): Promise<Tile[]> {
  const writer = new ChunkWriter(workspace.stores.objects, writing.attributes);
  for (const box of writing.boxes) {
    const rows = toSparse(await workspace.read(writing.plan, box));
    if (rows.length === 0) continue;
    if (hasCells(evaluate({ filters: [writing.misplaced], outputs: [] }, rows, workspace.context))) {
      fail(
        "value",
        "A row of a sky catalog would leave the cell of its position. To move rows, store sky_catalog(...) of them",
      );
    }
    for (const tile of splitWhereCrowded(rows, writing.tileCells)) await writer.add(bestLayout(tile));
  }
  return writer.finish();
}

/** Too many rows in one of the deepest cells make a stack of tiles. */
function* splitWhereCrowded(rows: SparseBlock, limit: number): Generator<SparseBlock> {
  if (rows.length <= limit) return yield rows;
  const [cells] = rows.coordinates;
  const order = sharedOrder(cells[0], cells[rows.length - 1]);
  for (let start = 0, end = 0; start < rows.length; start = end) {
    end =
      order === DEEPEST_ORDER
        ? Math.min(rows.length, start + limit)
        : countBelow(cells, boxOfCell(cellAt(cells[start], order + 1)).high[0] + 1n);
    yield* splitWhereCrowded(sliceCells(rows, start, end), limit);
  }
}
