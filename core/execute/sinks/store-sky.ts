import { call } from "../../expression/build.ts";
import { dimensionAt } from "../../expression/expression.ts";
import type { Box } from "../../model/box.ts";
import type { Attribute } from "../../model/schema.ts";
import { regionsOf } from "../../plan/analysis.ts";
import { inEvenRuns } from "../../plan/batches.ts";
import type { Plan } from "../../plan/plan.ts";
import { cellOf, MOST_CELL_ROWS, positionIn, skyParts } from "../../plan/sky.ts";
import type { Tile } from "../../storage/tile.ts";
import type { Scheduler } from "../scheduler.ts";

interface CatalogWrite {
  readonly attributes: readonly Attribute[];
  readonly position: readonly number[];
  /** The cells of the tiles that stay. */
  readonly obstacles?: readonly Box[];
}

/** The planner deals out cells of about a block, by its estimates. Tasks split those further, by the rows that they find. */
export async function writeSkyTiles(resolved: Plan, write: CatalogWrite, scheduler: Scheduler): Promise<Tile[]> {
  const block = scheduler.blockCells(resolved);
  const taken = (write.obstacles ?? []).map((box) => ({ box }));
  const parts = skyParts(regionsOf(resolved), block, taken);
  const batches = inEvenRuns(parts, scheduler.taskBlocks(resolved) * block, ({ cells }) => cells);
  const writing = {
    attributes: write.attributes.map(({ compression }) => ({ compression })),
    tileCells: Math.min(MOST_CELL_ROWS, block),
    misplaced: call("<>", [cellOf(positionIn(resolved.columns, write.position)), dimensionAt(0)]),
  };
  const orders = scheduler.orders(resolved, batches, () => writing);
  return (await scheduler.tasks.all("writeSkyCells", orders)).flat();
}
