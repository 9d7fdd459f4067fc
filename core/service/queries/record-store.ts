// The records in the table. One moves from `live/` to `ended/` as its query ends, and never changes again.

import { inlineValue, readInline } from "../../catalog/items.ts";
import { fail } from "../../model/errors.ts";
import { type ItemKey, MAX_TRANSACTION_ITEMS, type Table } from "../../ports.ts";
import { randomId } from "../../storage/stored-object.ts";
import { failed, hasEnded, type QueryRecord } from "./record.ts";

type Shelf = "live" | "ended";

/** Gives the record as it is to be, or nothing to leave it. It may be called again, even after it took effect. */
type Change = (current: QueryRecord | undefined) => QueryRecord | undefined;

export const QUERIES_PARTITION = "queries";
const MOST_RACES = 100;
const MOST_FAULTS = 3;
const LONGEST_MESSAGE = 4000;

const keyOf = (shelf: Shelf, id: string): ItemKey => ({ partition: QUERIES_PARTITION, key: `${shelf}/${id}` });

export class RecordStore {
  private readonly table: Table;

  constructor({ table }: { readonly table: Table }) {
    this.table = table;
  }

  /** The query's record. If its planner has fallen silent, it is first marked as failed. */
  find(id: string): Promise<QueryRecord | undefined> {
    return this.update(id, (record) => (record && isOverdue(record) ? givenUp(record) : undefined));
  }

  /** The queries that are queued or running, oldest first, with those that turn out to be dead. */
  async live(knownAlive?: { has(id: string): boolean }): Promise<QueryRecord[]> {
    const confirm = async (record: QueryRecord) =>
      (isOverdue(record) && !knownAlive?.has(record.id) && (await this.find(record.id))) || record;
    return Promise.all((await this.onShelf("live")).map(confirm));
  }

  ended(): Promise<QueryRecord[]> {
    return this.onShelf("ended");
  }

  /** Changes a record unless its query has ended, and gives it as it then stands. */
  async update(id: string, change: Change): Promise<QueryRecord | undefined> {
    for (let races = 0, faults = 0; races < MOST_RACES; races++) {
      try {
        // In this order, a record that moves meanwhile is still found.
        const item = (await this.table.get(keyOf("live", id))) ?? (await this.table.get(keyOf("ended", id)));
        const current = item && readInline<QueryRecord>(item);
        const next = current && hasEnded(current) ? undefined : change(current);
        if (!next) return current;
        if (await this.replace(item?.revision ?? null, next)) return next;
      } catch (error) {
        if (++faults === MOST_FAULTS) throw error;
      }
    }
    return fail("conflict", `The record of query ${id} keeps changing; try again`);
  }

  async deleteEnded(ids: readonly string[]): Promise<void> {
    for (let start = 0; start < ids.length; start += MAX_TRANSACTION_ITEMS) {
      const some = ids.slice(start, start + MAX_TRANSACTION_ITEMS);
      await this.table.transact(some.map((id) => ({ ...keyOf("ended", id), action: "delete" })));
    }
  }

  private replace(expect: string | null, record: QueryRecord): Promise<boolean> {
    const error = record.error && { ...record.error, message: record.error.message.slice(0, LONGEST_MESSAGE) };
    const put = { revision: randomId(), value: inlineValue({ ...record, error }) };
    const live = { ...keyOf("live", record.id), expect };
    if (!hasEnded(record)) return this.table.transact([{ ...live, action: put }]);
    return this.table.transact([
      { ...live, action: "delete" },
      { ...keyOf("ended", record.id), action: put },
    ]);
  }

  private async onShelf(shelf: Shelf): Promise<QueryRecord[]> {
    return (await this.table.query(QUERIES_PARTITION, `${shelf}/`)).map(readInline<QueryRecord>);
  }
}

function isOverdue({ expires }: QueryRecord): boolean {
  return expires < Date.now();
}

function givenUp(record: QueryRecord): QueryRecord {
  const message =
    record.state === "queued"
      ? "No planner took the query up in time"
      : "The query's planner stopped answering. Writes that it had yet to report may or may not have been committed";
  return failed(record, { kind: "internal", message });
}
