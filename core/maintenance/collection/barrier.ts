// The collector's side of leases.

import { setTimeout as sleep } from "node:timers/promises";
import { raiseFloor } from "../../catalog/gate.ts";
import type { Stores } from "../../catalog/items.ts";
import { type WrittenLease, writtenLeases } from "../../catalog/lease.ts";
import type { RunContext } from "../run-context.ts";

const FIRST_POLL_MS = 5;
const LONGEST_POLL_MS = 1000;

/** Revokes the leases that have expired, and gives the others. */
export async function liveLeases({ table }: Stores): Promise<WrittenLease[]> {
  const live: WrittenLease[] = [];
  for (const { item, lease } of await writtenLeases(table)) {
    const revoke = { partition: item.partition, key: item.key, expect: item.revision, action: "delete" } as const;
    if (lease.expires >= Date.now() || !(await table.transact([revoke]))) live.push(lease);
  }
  return live;
}

/** Waits until no lease from before `epoch` lives, or can come to life. After `waitMs` it tells how many still do. */
export async function waitOutLeases(context: RunContext, epoch: number, waitMs: number): Promise<number> {
  const deadline = performance.now() + waitMs;
  const wait = async (): Promise<number> => {
    for (let pause = FIRST_POLL_MS; ; pause = Math.min(2 * pause, LONGEST_POLL_MS)) {
      const { length } = (await liveLeases(context)).filter((lease) => lease.epoch < epoch);
      if (length === 0 || performance.now() >= deadline) return length;
      await sleep(pause, undefined, { signal: context.signal });
    }
  };
  // While the floor is low, a holder that was slow or missed a renewal can still write its lease down.
  const holding = await wait();
  if (holding > 0) return holding;
  await raiseFloor(context.table, epoch);
  return wait();
}
