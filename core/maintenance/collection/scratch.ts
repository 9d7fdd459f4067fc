// Nothing refers to scratch objects, so who may still need one is told from its key.

import type { Stores } from "../../catalog/items.ts";
import type { ObjectInfo } from "../../ports.ts";
import { RETENTION_MS } from "../../service/queries/expiry.ts";
import { hasEnded } from "../../service/queries/record.ts";
import { RecordStore } from "../../service/queries/record-store.ts";
import { RESULT_PREFIX } from "../../service/queries/spool.ts";

/** Under the id of a query, a copy or an invocation's parcel. */
const UNDER_AN_ID = /^scratch\/[\da-f-]{19,}\//;
/** A query's checkpoints and journals, as opposed to the exchanges of its statements, which lie a level deeper. */
const OF_A_WHOLE_QUERY = /^scratch\/(\d+)\/[^/]+$/;

/** Whether it is garbage once the leases that now exist have ended. Results expire with their queries' records. */
export function isLeftOver({ key, modified }: ObjectInfo): boolean {
  return UNDER_AN_ID.test(key) || (!key.startsWith(RESULT_PREFIX) && modified < Date.now() - RETENTION_MS);
}

/** Between two statements a query has no lease, and its record speaks for it. */
export async function keptByQueries(stores: Stores, keys: Iterable<string>): Promise<string[]> {
  const live = (await new RecordStore(stores).live()).filter((record) => !hasEnded(record));
  const ids = new Set<string | undefined>(live.map(({ id }) => id));
  return [...keys].filter((key) => ids.has(OF_A_WHOLE_QUERY.exec(key)?.[1]));
}
