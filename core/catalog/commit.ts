// One conditional transaction whose outcome is found out even when replies are lost.

import { fail, HyperslabError } from "../model/errors.ts";
import { type ItemKey, MAX_TRANSACTION_ITEMS, type Table, type TableWrite } from "../ports.ts";
import { randomId } from "../storage/stored-object.ts";
import { type Change, inlineWrite, prepareWrites, readItem, type Stores } from "./items.ts";
import { commitKey } from "./keys.ts";
import type { Lease } from "./lease.ts";
import type { References, VersionRange } from "./references.ts";

export type Outcome = "committed" | "conflict" | "lapsed";

/** What a commit leaves to the collector. */
interface Superseded {
  /** Versions that their head no longer leads to. Their items stay until no statement can be reading them. */
  readonly dropped?: readonly VersionRange[];
  /** What the items that it overwrote or deleted led to. */
  readonly replaced?: readonly References[];
}

export interface Commit extends Superseded {
  readonly timestamp: number;
  readonly changes: readonly Change[];
}

export interface CommitRecord extends Superseded {
  readonly committed: boolean;
}

/** A transaction also holds the commit's record, and the check of its lease. */
export const MOST_CHANGES = MAX_TRANSACTION_ITEMS - 2;

const ATTEMPTS = 3;

export async function commit(stores: Stores, plan: Commit, lease: Lease): Promise<Outcome> {
  const { timestamp, changes, dropped, replaced } = plan;
  if (changes.length > MOST_CHANGES) {
    fail("limit", `One statement can make ${Math.floor(MOST_CHANGES / 3)} writes to arrays; split it up`);
  }
  const id = randomId();
  const key = commitKey(timestamp, id);
  const body: CommitRecord = { committed: true, dropped, replaced };
  const writes = await prepareWrites(stores.objects, [{ ...key, expect: null, action: { body } }, ...changes], id);
  const answer = await lease.guard((isAlive) => send(stores.table, [...writes, isAlive]));
  if (answer === "lapsed") return answer;
  // Even a refusal may be the answer to a retry, made here or inside the port, of an attempt that got through.
  if (answer === true || (await settle(stores, key, lease))) return "committed";
  if (answer === false) return "conflict";
  throw answer.error;
}

/** Repeating is safe: the commit's record must be absent, so the writes apply once at most. */
async function send(table: Table, writes: readonly TableWrite[]): Promise<boolean | { error: unknown }> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await table.transact(writes);
    } catch (error) {
      if (attempt === ATTEMPTS) return { error };
    }
  }
}

/** Whether the commit happened. If it has not, its record is taken, so that no attempt still under way can land. */
async function settle({ table, objects }: Stores, key: ItemKey, lease: Lease): Promise<boolean> {
  const fence = { ...inlineWrite(key, { committed: false } satisfies CommitRecord), expect: null };
  const isRecorded = async (): Promise<boolean | undefined> => {
    if ((await send(table, [fence])) === true) return false;
    const item = await table.get(key);
    return item && readItem(objects, item, (record: CommitRecord) => record.committed);
  };
  let reason = "The catalog stopped answering";
  let cause: unknown;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    try {
      const isCommitted = await isRecorded();
      if (isCommitted === undefined) continue;
      // Only the lease keeps the collector from the record of a success.
      if (isCommitted || !(await lease.hasLapsed())) return isCommitted;
      reason = "The commit stalled for so long that its lease lapsed";
      break;
    } catch (error) {
      cause = error;
    }
  }
  const message = `${reason}, so the statement may or may not have been committed`;
  throw new HyperslabError("internal", message, undefined, { cause });
}
