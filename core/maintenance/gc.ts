// One run of the janitor: it compacts, and then collects, so that what compaction lets go is freed at once.

import { GRACE_MS, TERM_MS } from "../catalog/lease.ts";
import { expireQueries } from "../service/queries/expiry.ts";
import { timeUpIn } from "../service/queries/signals.ts";
import { expireSessions } from "../service/sessions/expiry.ts";
import { damageIn } from "../storage/stored-object.ts";
import { type CollectorOptions, collectGarbage } from "./collection/collector.ts";
import type { Freed } from "./collection/sweep.ts";
import { type Compacted, compactArrays } from "./compaction/compactor.ts";
import { type DatabasePorts, newRunContext, type RunContext } from "./run-context.ts";

export interface Allowance {
  /** Fails the run. */
  readonly signal?: AbortSignal;
  /** Ends it early, with a report. */
  readonly timeMs?: number;
}

export interface GcReport {
  readonly compacted: Readonly<Compacted>;
  readonly freed: Readonly<Freed>;
  /** How many leases it gave up waiting for. What they may need stays marked, for the next run. */
  readonly heldBy: number;
  readonly isOutOfTime: boolean;
  /** The damage that it met. Nothing is collected while a manifest or an item cannot be read. */
  readonly problems: readonly string[];
}

/** Long enough for the lease of a killed process to expire. */
const DEFAULT_WAIT_MS = 2 * TERM_MS;
/** Their keys take some hundred megabytes. */
const WINDOW_OBJECTS = 500_000;
/** Of the time that a run has. The rest is left for collecting. */
const COMPACTION_SHARE = 1 / 3;

export async function gc(ports: DatabasePorts, options: Partial<CollectorOptions> & Allowance = {}): Promise<GcReport> {
  const { signal, timeMs, waitMs = DEFAULT_WAIT_MS, graceMs = GRACE_MS, windowObjects = WINDOW_OBJECTS } = options;
  const timeUpAfter = (share: number) => (timeMs === undefined ? undefined : timeUpIn(share * timeMs));
  const compactionOver = timeUpAfter(COMPACTION_SHARE);
  const runOver = timeUpAfter(1);
  const compacted = { arrays: 0, versions: 0 };
  const freed = { objects: 0, bytes: 0, items: 0 };
  const problems = new Set<string>();
  let heldBy = 0;
  let isOutOfTime = false;

  async function until(timeUp: AbortSignal | undefined, work: (context: RunContext) => Promise<void>): Promise<void> {
    try {
      await work(newRunContext(ports, AbortSignal.any([signal ?? [], timeUp ?? []].flat())));
    } catch (error) {
      if (!timeUp?.aborted) throw error;
      isOutOfTime = true;
    }
  }

  for (const expire of [expireQueries, expireSessions]) {
    const { objects, bytes, records } = await expire(ports);
    freed.objects += objects;
    freed.bytes += bytes;
    freed.items += records;
  }
  await until(compactionOver, (context) => compactArrays(context, compacted, problems));
  await until(runOver, async (context) => {
    const damage = await damageIn(async () => {
      heldBy = await collectGarbage(context, { waitMs, graceMs, windowObjects }, freed);
    });
    if (damage) problems.add(damage);
  });
  return { compacted, freed, heldBy, isOutOfTime, problems: [...problems] };
}
