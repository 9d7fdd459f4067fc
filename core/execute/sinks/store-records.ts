// A tile's bytes do not say where it lies. So records that fill one dimension can be stored by the tasks that parse
// them, before anyone knows their numbers, and need no exchange.

import type { Plan } from "../../plan/plan.ts";
import type { FileNode } from "../../plan/primitives/file.ts";
import type { FillNode } from "../../plan/primitives/fill.ts";
import type { Tile } from "../../storage/tile.ts";
import type { Tiling } from "../jobs/write-tiles.ts";
import type { Scheduler } from "../scheduler.ts";
import { hasLongSlices, parseFiles } from "../stages/file.ts";

type FilledByFile = FillNode & { readonly inputs: readonly [FileNode] };

/** Short slices would make small tiles. */
export function isStoredAsParsed(plan: Plan, scheduler: Scheduler): plan is FilledByFile {
  const [records] = plan.inputs;
  return plan.kind === "fill" && plan.rank === 1 && records.kind === "file" && hasLongSlices(records, scheduler);
}

export async function storeRecords(
  plan: FilledByFile,
  attributes: Tiling["attributes"],
  scheduler: Scheduler,
): Promise<Tile[]> {
  const [records] = plan.inputs;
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
