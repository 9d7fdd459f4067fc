// The collector marks, waits out the leases, checks again, then deletes. docs/storage.md says why that is safe.

import { setTimeout as sleep } from "node:timers/promises";
import { beginEpoch } from "../../catalog/gate.ts";
import { underLease } from "../../catalog/lease.ts";
import { toErrorData } from "../../model/errors.ts";
import { SCRATCH_PREFIX } from "../../ports.ts";
import type { RunContext } from "../run-context.ts";
import { liveLeases, waitOutLeases } from "./barrier.ts";
import { objectsAfter } from "./listing.ts";
import { commitItems, Reach } from "./reach.ts";
import { isLeftOver, keptByQueries } from "./scratch.ts";
import { type Marks, type Progress, readState, replaceState, type State } from "./state.ts";
import { type Freed, type Garbage, sweep } from "./sweep.ts";

export interface CollectorOptions {
  /** How long to wait for leases, before leaving the marks to a later run. */
  readonly waitMs: number;
  /** How long leases have to get written down. Less harms no data, but makes statements fail or run again. */
  readonly graceMs: number;
  /** The most objects to consider at once, which bounds the memory. */
  readonly windowObjects: number;
}

/** Ends once every object that existed at its start has been considered, or else tells how many leases held it up. */
export async function collectGarbage(context: RunContext, options: CollectorOptions, freed: Freed): Promise<number> {
  await liveLeases(context);
  for (let hasStartedOver = false; ; ) {
    const found = await readState(context);
    hasStartedOver ||= found.after === "" && !found.marks;
    const state = found.marks ? found : await advance(context, found, await mark(context, found.after, options));
    if (state?.marks) {
      const { epoch, time } = state.marks;
      const grace = Math.min(options.graceMs, time + options.graceMs - Date.now());
      if (grace > 0) await sleep(grace, undefined, { signal: context.signal });
      const holding = await waitOutLeases(context, epoch, options.waitMs);
      if (holding > 0) return holding;
      await conclude(context, state, state.marks, freed);
    }
    if (hasStartedOver && state?.after === "") return 0;
  }
}

async function advance(context: RunContext, state: State, next: Progress): Promise<State | undefined> {
  return next.marks || next.after !== state.after ? replaceState(context, state, next) : state;
}

async function mark(context: RunContext, after: string, { windowObjects }: CollectorOptions): Promise<Progress> {
  const suspects = new Map<string, number>();
  let last = "";
  for await (const object of objectsAfter(context.objects, after)) {
    context.signal?.throwIfAborted();
    if (object.key.startsWith(SCRATCH_PREFIX) && !isLeftOver(object)) continue;
    if (suspects.set(object.key, object.size).size < windowObjects) continue;
    last = object.key;
    break;
  }
  const commits = (await commitItems(context)).map(({ key }) => key);
  await underLease(context.table, async () => {
    const reach = new Reach(context, suspects);
    await reach.addLive();
    await reach.finish();
  });
  if (suspects.size + commits.length === 0) return { after: last };
  return {
    after: last,
    marks: { epoch: await beginEpoch(context.table), time: Date.now(), objects: [...suspects], commits },
  };
}

async function conclude(context: RunContext, state: State, marks: Marks, freed: Freed): Promise<void> {
  const clear = () => replaceState(context, state, { after: state.after });
  const garbage = await underLease(context.table, () => checkAgain(context, marks)).catch(async (error: unknown) => {
    // These marks would go on leading to a damaged array even after it was removed.
    if (toErrorData(error).kind === "damaged") await clear();
    throw error;
  });
  // If the marks are still the current ones, no later round has deleted a record that the check relied on.
  if (await clear()) await sweep(context, garbage, freed);
}

async function checkAgain(context: RunContext, marks: Marks): Promise<Garbage> {
  const objects = new Map(marks.objects);
  for (const key of await keptByQueries(context, objects.keys())) objects.delete(key);
  const reach = new Reach(context, objects);
  await reach.addLive();
  const items = await reach.addReplaced(new Set(marks.commits));
  await reach.finish();
  return { ...items, objects };
}
