import { LruCache } from "../model/lru-cache.ts";
import type { Item, ItemKey, ObjectStore, Table } from "../ports.ts";
import { type Change, readItem, spillOf } from "./items.ts";
import { HEADS_PARTITION, headKey } from "./keys.ts";
import type { Head } from "./records.ts";
import { parseHead, storeHead } from "./stored-forms.ts";

/** One name, as a transaction first read it and as it has left it. */
export interface Slot {
  readonly key: ItemKey;
  /** Absent if the name was free. */
  readonly item?: Item;
  readonly before?: Head;
  head?: Head;
}

/** By the text of their items, which every statement still reads. */
const parsed = new LruCache<Head>(2 ** 20);

async function headIn(item: Item, objects: ObjectStore): Promise<Head> {
  const known = parsed.get(item.value);
  if (known) return known;
  const head = await readItem(objects, item, parseHead);
  // An item that only names an object says nothing of the head's size, nor of whether that object is still sound.
  if (!spillOf(item)) parsed.set(item.value, head, item.value.length);
  return head;
}

/** One transaction's view of the names. Each is read once, and changed in memory. */
export class Heads {
  private readonly table: Table;
  private readonly objects: ObjectStore;
  private readonly slots = new Map<string, Slot>();
  /** Those that were asked for by name. Only they can change, and they are few even after a listing. */
  private readonly consulted = new Set<Slot>();
  private listed = false;

  constructor(table: Table, objects: ObjectStore) {
    this.table = table;
    this.objects = objects;
  }

  async named(name: string): Promise<Slot> {
    const key = headKey(name);
    const slot =
      this.slots.get(key.key) ?? (await this.admit(key, this.listed ? undefined : await this.table.get(key)));
    this.consulted.add(slot);
    return slot;
  }

  async all(): Promise<Head[]> {
    if (!this.listed) {
      const items = await this.table.query(HEADS_PARTITION, "");
      await Promise.all(items.map((item) => this.admit({ partition: item.partition, key: item.key }, item)));
      this.listed = true;
    }
    return [...this.slots.values()].flatMap(({ head }) => head ?? []);
  }

  /** Among the names that were asked for, the one that the array has now. */
  holding(id: string): Slot | undefined {
    return [...this.consulted].find(({ head }) => head?.id === id);
  }

  changed(): Slot[] {
    return [...this.consulted].filter(({ before, head }) => head !== before);
  }

  writes(): Change[] {
    return this.changed().map(({ key, item, head }) => ({
      ...key,
      expect: item?.revision ?? null,
      action: head ? { body: storeHead(head) } : "delete",
    }));
  }

  /** Of two reads of a name that overlap, the first to finish counts. */
  private async admit(key: ItemKey, item: Item | undefined): Promise<Slot> {
    const head = item && (await headIn(item, this.objects));
    const slot = this.slots.get(key.key) ?? { key, item, before: head, head };
    this.slots.set(key.key, slot);
    return slot;
  }
}
