// Deleting what has been found to be garbage. It stays garbage, so this may be late, repeated or cut short.

import { historyPartition, SUMMARY_PREFIX, versionKey } from "../../catalog/keys.ts";
import type { VersionRange } from "../../catalog/references.ts";
import { collect, mapAhead } from "../../execute/ahead.ts";
import { type ItemKey, MAX_TRANSACTION_ITEMS } from "../../ports.ts";
import { inBatches } from "../batches.ts";
import type { RunContext } from "../run-context.ts";
import type { DeadItems } from "./reach.ts";

export interface Garbage extends DeadItems {
  /** Sizes, by key. */
  readonly objects: ReadonlyMap<string, number>;
}

export interface Freed {
  objects: number;
  bytes: number;
  /** Of the table. */
  items: number;
}

const KEYS_PER_DELETE = 1000;
const DELETES_UNDER_WAY = 4;

/** Adds to `freed` as it goes. */
export async function sweep(context: RunContext, { objects, versions, records }: Garbage, freed: Freed): Promise<void> {
  const deleteObjects = async (some: [string, number][]): Promise<void> => {
    await context.objects.delete(some.map(([key]) => key));
    freed.objects += some.length;
    freed.bytes += some.reduce((total, [, bytes]) => total + bytes, 0);
  };
  const deleteItems = async (some: ItemKey[]): Promise<void> => {
    await context.table.transact(some.map(({ partition, key }) => ({ partition, key, action: "delete" })));
    freed.items += some.length;
  };
  const inParallel = <T>(batches: Iterable<T>, act: (batch: T) => Promise<void>) =>
    collect(
      mapAhead(batches, DELETES_UNDER_WAY, async (batch) => {
        context.signal?.throwIfAborted();
        await act(batch);
      }),
    );

  await inParallel(inBatches(objects, KEYS_PER_DELETE), deleteObjects);
  // Only the commits' records lead to the versions that they dropped, so the records go last.
  for (const range of versions) {
    await inParallel(inBatches(await itemsOf(context, range), MAX_TRANSACTION_ITEMS), deleteItems);
  }
  await inParallel(inBatches(records, MAX_TRANSACTION_ITEMS), deleteItems);
}

/** In pairs, so that no batch parts a version from the summary by which it is found. */
async function itemsOf({ table }: RunContext, { id, from, to }: VersionRange): Promise<ItemKey[]> {
  return (await table.query(historyPartition(id), SUMMARY_PREFIX)).flatMap((summary) => {
    const number = Number(summary.key.slice(SUMMARY_PREFIX.length));
    return from <= number && number < to ? [versionKey(id, number), summary] : [];
  });
}
