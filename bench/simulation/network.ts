// The ports as a Lambda sees them: far away, and behind a narrow link.

import { collect } from "../../core/execute/ahead.ts";
import { concatBytes } from "../../core/model/columns/moves.ts";
import type { ObjectStore, Table } from "../../core/ports.ts";
import type { VirtualClock } from "./clock.ts";

export const OBJECT_LATENCY_MS = 30;
const TABLE_LATENCY_MS = 5;
export const LINK_BYTES_PER_MS = 78_000;
const KEYS_PER_PAGE = 1000;

/** One Lambda's link. Transfers take turns, in each direction or, if it is half duplex, in both together. */
export class Link {
  private readonly freeAt = { in: 0, out: 0 };

  constructor(
    readonly clock: VirtualClock,
    private readonly isHalfDuplex: boolean,
  ) {}

  carry(direction: "in" | "out", bytes: number, signal?: AbortSignal): Promise<void> {
    // Bytes cannot leave before they have been computed.
    if (direction === "out") this.clock.catchUp();
    const [lane, now] = [this.isHalfDuplex ? "in" : direction, this.clock.now()];
    this.freeAt[lane] = Math.max(now, this.freeAt[lane]) + bytes / LINK_BYTES_PER_MS;
    return this.clock.sleep(this.freeAt[lane] - now, signal);
  }
}

/** `store` must do its work at once. Keeping what is put is no part of the time. */
export function distantStore(store: ObjectStore, link: Link): ObjectStore {
  const roundTrip = (signal?: AbortSignal) => link.clock.sleep(OBJECT_LATENCY_MS, signal);
  /** Like the real port, it joins the parts for a single request. */
  async function upload(parts: readonly Uint8Array[]): Promise<Uint8Array> {
    const bytes = parts.length === 1 ? parts[0] : concatBytes(parts);
    await link.carry("out", bytes.length);
    await roundTrip();
    return bytes;
  }
  return {
    stat: (key) => roundTrip().then(() => store.stat(key)),
    async get(key, range, signal) {
      await roundTrip(signal);
      const bytes = await store.get(key, range, signal);
      await link.carry("in", bytes.length, signal);
      return bytes;
    },
    async put(key, contents) {
      const bytes = await upload(contents instanceof Uint8Array ? [contents] : contents);
      return link.clock.offstage(() => store.put(key, bytes));
    },
    async putStream(key, chunks) {
      const all: Uint8Array[] = [];
      for await (const chunk of chunks) all.push(chunk);
      const bytes = await upload(all);
      await link.clock.offstage(() => Promise.all([store.delete([key]), store.put(key, bytes)]));
    },
    async *list(prefix) {
      const objects = await collect(store.list(prefix));
      for (let listed = 0; listed <= objects.length; listed += KEYS_PER_PAGE) await roundTrip();
      yield* objects;
    },
    delete: (keys) => roundTrip().then(() => store.delete(keys)),
    presign: (...request) => store.presign(...request),
  };
}

export function distantTable(table: Table, clock: VirtualClock): Table {
  const roundTrip = () => clock.sleep(TABLE_LATENCY_MS);
  return {
    get: (key) => roundTrip().then(() => table.get(key)),
    query: (...range) => roundTrip().then(() => table.query(...range)),
    transact: (writes) => roundTrip().then(() => table.transact(writes)),
  };
}
