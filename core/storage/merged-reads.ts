import type { ObjectStore } from "../ports.ts";
import { LARGEST_MERGED, RangeBatch } from "./ranges.ts";

/** Small reads that are made in one turn of the event loop share a request if they are neighbours. */
export function mergingReads(objects: ObjectStore): ObjectStore {
  const open = new Map<string, { readonly batch: RangeBatch; readonly signal?: AbortSignal }>();
  return {
    ...objects,
    get(key, range, signal) {
      if (!range || 2 * range.length > LARGEST_MERGED) return objects.get(key, range, signal);
      const endOfTurn = () => new Promise(setImmediate).then(() => open.delete(key));
      const round = open.get(key) ?? { signal, batch: new RangeBatch(objects, key, signal, endOfTurn) };
      if (round.signal !== signal) return objects.get(key, range, signal);
      open.set(key, round);
      return round.batch.get(range);
    },
  };
}
