import { randomInt } from "node:crypto";
import { underLease } from "../../catalog/lease.ts";
import { collect, mapAhead } from "../../execute/ahead.ts";
import type { Item } from "../../ports.ts";
import { damageIn } from "../../storage/stored-object.ts";
import { headIn, headItems } from "../entries.ts";
import type { RunContext } from "../run-context.ts";
import { mergeSmallTiles } from "./merge.ts";
import { repackObjects } from "./repack.ts";
import { Rewriter } from "./rewrite.ts";

export interface Compacted {
  arrays: number;
  versions: number;
}

const ARRAYS_UNDER_WAY = 4;

/** Compacts every array that needs it. It adds to `compacted` as it goes, and to `problems` the damage that it meets. */
export async function compactArrays(context: RunContext, compacted: Compacted, problems: Set<string>): Promise<void> {
  const items = await headItems(context);
  // A run may be out of time before the last array, so each run starts somewhere else.
  const start = randomInt(items.length + 1);
  const compact = async (item: Item): Promise<void> => {
    context.signal?.throwIfAborted();
    const damage = await damageIn(() => compactArray(context, item, compacted));
    if (damage) problems.add(damage);
  };
  await collect(mapAhead([...items.slice(start), ...items.slice(0, start)], ARRAYS_UNDER_WAY, compact));
}

function compactArray(context: RunContext, { partition, key }: Item, compacted: Compacted): Promise<void> {
  return underLease(context.table, async (lease) => {
    const rewriter = new Rewriter(context, lease);
    try {
      for (const step of [mergeSmallTiles, repackObjects]) {
        // The lease covers only what is read after it began.
        const item = await context.table.get({ partition, key });
        const head = item && (await headIn(context, item)).record;
        const rewrite = head && (await step(context, head));
        if (rewrite) await rewriter.apply(rewrite, head);
      }
    } finally {
      compacted.arrays += Math.sign(rewriter.rewritten.size);
      compacted.versions += rewriter.rewritten.size;
    }
  });
}
