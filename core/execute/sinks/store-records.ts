// A tile's bytes do not say where it lies. So records that fill one dimension can be stored by the tasks that parse
// them, before anyone knows their numbers, and need no exchange.

import type { Plan } from "../../plan/plan.ts";
import type { Tile } from "../../storage/tile.ts";
import type { Tiling } from "../jobs/write-tiles.ts";
import type { Scheduler } from "../scheduler.ts";
import { hasLongSlices, parseFiles } from "../stages/file.ts";

/** Nothing if `plan` is anything else, or if its slices would make small tiles. */
export async function storeRecords(
  plan: Plan,
  attributes: Tiling["attributes"],
  scheduler: Scheduler,
): Promise<Tile[] | undefined> {
  const [records] = plan.inputs;
  if (plan.kind !== "fill" || plan.rank !== 1 || records.kind !== "file") return undefined;
  if (!hasLongSlices(records, scheduler)) return undefined;
  scheduler.checkSize(plan);
  const slices = await parseFiles(
    { ...records, tiling: { attributes, tileCells: scheduler.blockCells(plan) } },
    scheduler,
  );
  let [next] = plan.bounds.low;
  return slices.flatMap(({ tiles, records }) => {
    const first = next;
    next += BigInt(records);
    return tiles.map((tile) => ({
      ...tile,
      box: { low: [first + tile.box.low[0]], high: [first + tile.box.high[0]] },
    }));
  });
}
