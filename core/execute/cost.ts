// What a query uses, and what AWS would charge for that in us-east-1. The stores are metered by wrapping them.

import { type Item, type ObjectStore, sizeOfContents, type Table } from "../ports.ts";

/** Every field is a sum, so the costs of a query's parts add up to its own. */
export interface Cost {
  tasks: number;
  /** The tasks that did not run in the planner. */
  workerTasks: number;
  /** Of objects and files. What a cache serves is not read. */
  bytesRead: number;
  bytesWritten: number;
  /** To the object store, the table and the workers. */
  requests: number;
  gbSeconds: number;
  dollars: number;
}

export const NO_COST: Readonly<Cost> = {
  tasks: 0,
  workerTasks: 0,
  bytesRead: 0,
  bytesWritten: 0,
  requests: 0,
  gbSeconds: 0,
  dollars: 0,
};

export const COST_FIELDS = Object.keys(NO_COST) as (keyof Cost)[];

/** In dollars. */
export const PRICES = {
  objectRead: 0.0004 / 1000,
  objectWrite: 0.005 / 1000,
  tableReadUnit: 0.125 / 1e6,
  tableWriteUnit: 0.625 / 1e6,
  invocation: 0.2 / 1e6,
  gbSecond: { arm64: 0.0000133334, x86_64: 0.0000166667 },
};

const UPLOAD_PART_BYTES = 8 * 2 ** 20;
/** A list of chunks is at hand, so up to this size it is one request. A request costs as much as moving 17 MB. */
export const WHOLE_UPLOAD_BYTES = 2 ** 30;
const KEYS_PER_PAGE = 1000;
const READ_UNIT_BYTES = 4096;
const WRITE_UNIT_BYTES = 1024;

export function addCost(total: Cost, part: Partial<Cost>): void {
  for (const field of COST_FIELDS) total[field] += part[field] ?? 0;
}

function charge(cost: Cost, price: number, requests = 1): void {
  cost.requests += requests;
  cost.dollars += requests * price;
}

/** `store`, adding what it is asked to do to `cost`. */
export function meteredStore(store: ObjectStore, cost: Cost): ObjectStore {
  return {
    stat(key) {
      charge(cost, PRICES.objectRead);
      return store.stat(key);
    },
    async get(key, range, signal) {
      charge(cost, PRICES.objectRead);
      const bytes = await store.get(key, range, signal);
      cost.bytesRead += bytes.length;
      return bytes;
    },
    put(key, bytes) {
      charge(cost, PRICES.objectWrite);
      cost.bytesWritten += sizeOfContents(bytes);
      return store.put(key, bytes);
    },
    async putStream(key, chunks) {
      let size = 0;
      const count = ({ length }: Uint8Array): void => {
        size += length;
        cost.bytesWritten += length;
      };
      async function* counted(): AsyncGenerator<Uint8Array> {
        for await (const chunk of chunks) {
          count(chunk);
          yield chunk;
        }
      }
      // A list stays a list, which a store can write in one call.
      if (Array.isArray(chunks)) chunks.forEach(count);
      await store.putStream(key, Array.isArray(chunks) ? chunks : counted());
      // An upload in parts also has to be opened and completed.
      const isWhole = size < (Array.isArray(chunks) ? WHOLE_UPLOAD_BYTES : UPLOAD_PART_BYTES);
      charge(cost, PRICES.objectWrite, isWhole ? 1 : 2 + Math.ceil(size / UPLOAD_PART_BYTES));
    },
    async *list(prefix) {
      // A page of a listing is priced as a write.
      charge(cost, PRICES.objectWrite);
      let count = 0;
      for await (const object of store.list(prefix)) {
        if (++count % KEYS_PER_PAGE === 0) charge(cost, PRICES.objectWrite);
        yield object;
      }
    },
    delete(keys) {
      cost.requests += Math.ceil(keys.length / KEYS_PER_PAGE);
      return store.delete(keys);
    },
    presign: (key, method, seconds) => store.presign(key, method, seconds),
  };
}

export function meteredTable(table: Table, cost: Cost): Table {
  const unitsOf = (bytes: number, unitBytes: number): number => Math.max(1, Math.ceil(bytes / unitBytes));
  const chargeRead = (items: readonly Item[]): void => {
    const bytes = items.reduce((total, { value }) => total + value.length, 0);
    charge(cost, unitsOf(bytes, READ_UNIT_BYTES) * PRICES.tableReadUnit);
  };
  return {
    async get(key) {
      const item = await table.get(key);
      chargeRead(item ? [item] : []);
      return item;
    },
    async query(partition, prefix) {
      const items = await table.query(partition, prefix);
      chargeRead(items);
      return items;
    },
    transact(writes) {
      const sizes = writes.map(({ action }) => (typeof action === "string" ? 0 : action.value.length));
      const units = sizes.reduce((total, bytes) => total + unitsOf(bytes, WRITE_UNIT_BYTES), 0);
      // A transaction prepares each item and then commits it, and pays for both.
      charge(cost, 2 * units * PRICES.tableWriteUnit);
      return table.transact(writes);
    },
  };
}
