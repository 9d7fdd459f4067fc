// A lease keeps the collector from all that its holder can see or write. It starts in memory only, which costs a
// short read nothing: the collector allows `GRACE_MS` for every lease to end or to be written down.

import { fail, HyperslabError } from "../model/errors.ts";
import type { Item, ItemKey, Table, TableWrite } from "../ports.ts";
import { randomId } from "../storage/stored-object.ts";
import { readGate } from "./gate.ts";
import { inlineWrite, readInline } from "./items.ts";
import { LEASES_PARTITION, leaseKey } from "./keys.ts";

const UNWRITTEN_MS = 1000;
export const GRACE_MS = 3 * UNWRITTEN_MS;
const RENEWAL_MS = 3000;
/** So also how long a killed process holds up the collector. */
export const TERM_MS = 5 * RENEWAL_MS;
const ATTEMPTS = 3;

/** All that it takes to hold the same lease in another process. */
export interface LeaseTicket {
  readonly id: string;
  readonly epoch: number;
}

export interface WrittenLease extends LeaseTicket {
  /** Milliseconds since 1970, after which the collector may revoke it. */
  readonly expires: number;
}

export async function newLeaseTicket(table: Table): Promise<LeaseTicket> {
  return { id: randomId(), epoch: (await readGate(table)).epoch };
}

export async function findLease(table: Table, id: string): Promise<WrittenLease | undefined> {
  const item = await table.get(leaseKey(id));
  return item && readInline(item);
}

export async function writtenLeases(table: Table): Promise<{ item: Item; lease: WrittenLease }[]> {
  return (await table.query(LEASES_PARTITION, "")).map((item) => ({ item, lease: readInline(item) }));
}

/** Runs `work` under a lease of its own. */
export async function underLease<T>(table: Table, work: (lease: Lease) => Promise<T>): Promise<T> {
  const lease = new Lease(table, await newLeaseTicket(table));
  try {
    return await work(lease.keepAlive()).catch((error: unknown) => lease.rethrow(error));
  } finally {
    await lease.release();
  }
}

export function failLapsed(): never {
  const cause = "The work stalled for so long that its lease lapsed, and what it needs may have been collected";
  return fail("conflict", `${cause}. Run it again`);
}

export class Lease {
  private readonly table: Table;
  private readonly ticket: LeaseTicket;
  private readonly key: ItemKey;
  private mayBeWritten: boolean;
  /** The last write of the item that the collector is bound to honour. */
  private written?: { readonly revision: string; readonly time: number };
  private timer?: ReturnType<typeof setTimeout>;
  private lastTurn: Promise<unknown> = Promise.resolve();

  /** `isResumed` if another process may have held it before. */
  constructor(table: Table, { id, epoch }: LeaseTicket, isResumed = false) {
    this.table = table;
    this.ticket = { id, epoch };
    this.key = leaseKey(id);
    this.mayBeWritten = isResumed;
  }

  /** Writes it down and renews it in the background, until it is released or suspended. */
  keepAlive(afterMs = UNWRITTEN_MS): this {
    this.timer = setTimeout(async () => {
      // A renewal that fails does no harm before the term is over, and the next may succeed.
      const isAlive = await this.inTurn(() => this.write(TERM_MS)).catch(() => undefined);
      if (this.timer && isAlive !== false) this.keepAlive(isAlive ? RENEWAL_MS : UNWRITTEN_MS);
    }, afterMs).unref();
    return this;
  }

  /** Calls `send` with a condition that holds only while the lease lives, unless it has lapsed already. */
  guard<T>(send: (condition: TableWrite) => Promise<T>): Promise<T | "lapsed"> {
    return this.inTurn(async () => {
      if (!this.written || Date.now() - this.written.time > RENEWAL_MS) await this.write(TERM_MS);
      return this.written ? send({ ...this.key, expect: this.written.revision, action: "check" }) : "lapsed";
    });
  }

  /** False means that the collector has so far taken nothing that the lease covers. */
  hasLapsed(): Promise<boolean> {
    return this.inTurn(async () => {
      if (this.written && (await this.table.get(this.key))?.revision === this.written.revision) return false;
      this.written = undefined;
      return this.isBelowFloor();
    });
  }

  /** Throws `error`, unless it is about something missing and the collector may be the cause. */
  async rethrow(error: unknown): Promise<never> {
    const isMissing = error instanceof HyperslabError && (error.kind === "damaged" || error.kind === "not-found");
    if (isMissing && (await this.hasLapsed().catch(() => false))) failLapsed();
    throw error;
  }

  /** Leaves it to last `forMs` untended, for a holder in another process. Tells whether it still lives. */
  suspend(forMs: number): Promise<boolean> {
    this.stopRenewing();
    return this.inTurn(() => this.write(forMs));
  }

  /** Never throws: a lease that stays behind expires. */
  async release(): Promise<void> {
    this.stopRenewing();
    const remove = async () => this.mayBeWritten && this.table.transact([{ ...this.key, action: "delete" }]);
    await this.inTurn(remove).catch(() => undefined);
  }

  private async write(termMs: number): Promise<boolean> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.tryWrite(termMs);
      } catch (error) {
        if (attempt === ATTEMPTS) throw error;
      }
    }
  }

  private async tryWrite(termMs: number): Promise<boolean> {
    const previous = this.written;
    const time = Date.now();
    const put = async (expect?: string) => {
      const write = inlineWrite(this.key, { ...this.ticket, expires: time + termMs } satisfies WrittenLease);
      return (await this.table.transact([{ ...write, expect }])) ? write.action.revision : undefined;
    };
    this.written = undefined;
    this.mayBeWritten = true;
    const renewed = previous && (await put(previous.revision));
    const revision = renewed ?? (await put());
    // We write and then read the floor; the collector raises the floor and then reads the leases. One sees the other.
    if (!revision || (!renewed && (await this.isBelowFloor()))) return false;
    this.written = { revision, time };
    return true;
  }

  private async isBelowFloor(): Promise<boolean> {
    return this.ticket.epoch < (await readGate(this.table)).floor;
  }

  private stopRenewing(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  /** A renewal changes the item's revision, so it must not overlap a commit that counts on it. */
  private inTurn<T>(step: () => Promise<T>): Promise<T> {
    const turn = this.lastTurn.then(step);
    this.lastTurn = turn.catch(() => undefined);
    return turn;
  }
}
