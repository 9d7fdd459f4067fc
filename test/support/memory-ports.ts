// The ports in memory. They keep the limits of the real ones, and copy bytes so that no caller can share them.

import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { borrowBytes } from "../../core/model/columns/borrowing.ts";
import { concatBytes, concatInto } from "../../core/model/columns/moves.ts";
import { fail, failReplaced } from "../../core/model/errors.ts";
import { compareText } from "../../core/model/types.ts";
import {
  type ByteRange,
  type Contents,
  type Item,
  type ItemKey,
  MAX_ITEM_BYTES,
  MAX_TRANSACTION_ITEMS,
  type ObjectInfo,
  type ObjectStore,
  partsOf,
  type Table,
  type TableWrite,
} from "../../core/ports.ts";

const MAX_TRANSACTION_BYTES = 4_000_000;

const tags = new WeakMap<Uint8Array, string>();

function tagOf(bytes: Uint8Array): string {
  const tag = tags.get(bytes) ?? createHash("md5").update(bytes).digest("hex");
  tags.set(bytes, tag);
  return tag;
}

export class MemoryObjectStore implements ObjectStore {
  readonly objects = new Map<string, { bytes: Uint8Array; modified: number }>();

  async stat(key: string): Promise<ObjectInfo | undefined> {
    const object = this.objects.get(key);
    return object && { key, size: object.bytes.length, modified: object.modified, tag: tagOf(object.bytes) };
  }

  async get(key: string, range?: ByteRange, signal?: AbortSignal): Promise<Uint8Array> {
    signal?.throwIfAborted();
    const { bytes } = this.objects.get(key) ?? fail("not-found", `There is no object '${key}'`);
    if (range?.tag !== undefined && range.tag !== tagOf(bytes)) failReplaced();
    const part = range ? bytes.subarray(range.offset, range.offset + range.length) : bytes;
    return range?.borrow ? concatInto(borrowBytes(part.length, range.borrow), [part]) : part.slice();
  }

  async put(key: string, bytes: Contents): Promise<boolean> {
    if (this.objects.has(key)) return false;
    this.objects.set(key, { bytes: concatBytes(partsOf(bytes)), modified: Date.now() });
    return true;
  }

  async putStream(key: string, chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<void> {
    const parts: Uint8Array[] = [];
    for await (const chunk of chunks) parts.push(new Uint8Array(chunk));
    this.objects.set(key, { bytes: concatBytes(parts), modified: Date.now() });
  }

  async *list(prefix: string): AsyncIterable<ObjectInfo> {
    for (const key of [...this.objects.keys()].filter((key) => key.startsWith(prefix)).sort(compareText)) {
      const info = await this.stat(key);
      if (info) yield info;
    }
  }

  async delete(keys: readonly string[]): Promise<void> {
    for (const key of keys) this.objects.delete(key);
  }

  async presign(): Promise<undefined> {
    return undefined;
  }
}

const addressOf = ({ partition, key }: ItemKey): string => JSON.stringify([partition, key]);

export class MemoryTable implements Table {
  readonly items = new Map<string, Item>();

  async get(key: ItemKey): Promise<Item | undefined> {
    return this.items.get(addressOf(key));
  }

  async query(partition: string, prefix: string): Promise<Item[]> {
    return [...this.items.values()]
      .filter((item) => item.partition === partition && item.key.startsWith(prefix))
      .sort((a, b) => compareText(a.key, b.key));
  }

  async transact(writes: readonly TableWrite[]): Promise<boolean> {
    checkLimits(writes);
    const holds = (write: TableWrite) =>
      write.expect === undefined || write.expect === (this.items.get(addressOf(write))?.revision ?? null);
    if (!writes.every(holds)) return false;
    for (const write of writes) {
      const { partition, key, action } = write;
      if (action === "delete") this.items.delete(addressOf(write));
      else if (action !== "check") this.items.set(addressOf(write), { partition, key, ...action });
    }
    return true;
  }
}

function checkLimits(writes: readonly TableWrite[]): void {
  const sizes = writes.map(({ action }) => (typeof action === "string" ? 0 : Buffer.byteLength(action.value)));
  if (writes.length === 0 || writes.length > MAX_TRANSACTION_ITEMS) {
    throw new Error(`A transaction cannot have ${writes.length} items`);
  }
  if (new Set(writes.map(addressOf)).size < writes.length) throw new Error("A transaction names an item twice");
  if (sizes.some((size) => size > MAX_ITEM_BYTES)) throw new Error("An item is too large");
  if (sizes.reduce((a, b) => a + b) > MAX_TRANSACTION_BYTES) throw new Error("A transaction is too large");
}
