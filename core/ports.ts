// Everything that the engine knows of the world outside it. Caching, retries and metering wrap these.

import type { Borrow } from "./model/columns/borrowing.ts";
import { HyperslabError } from "./model/errors.ts";

export interface ByteRange {
  readonly offset: number;
  readonly length: number;
  /** If given, the read fails with `conflict` unless the object has this tag. */
  readonly tag?: string;
  /** A store may take the memory for the bytes from here, if it fills that memory without a wait. */
  readonly borrow?: Borrow;
}

export interface ObjectInfo {
  readonly key: string;
  readonly size: number;
  /** Milliseconds since 1970. */
  readonly modified: number;
  /** Changes when the contents do, like an ETag. */
  readonly tag?: string;
}

/** Parts stand for their bytes end to end, which spares a copy where the store can write them so. */
export type Contents = Uint8Array | readonly Uint8Array[];

export const partsOf = (contents: Contents): readonly Uint8Array[] =>
  contents instanceof Uint8Array ? [contents] : contents;
export const sizeOfContents = (contents: Contents): number =>
  partsOf(contents).reduce((size, { length }) => size + length, 0);

export const SCRATCH_PREFIX = "scratch/";

/** Whether a store failed because it has no such object. */
export function isNotFound(error: unknown): boolean {
  return error instanceof HyperslabError && error.kind === "not-found";
}

/**
 * Objects by key. A reader sees a whole object or none of it, and a writer may reuse its bytes once they are stored.
 * Keys under `scratch/` hold a running query's exchanges and results, and need not survive a crash.
 */
export interface ObjectStore {
  stat(key: string): Promise<ObjectInfo | undefined>;
  /** Fails with `not-found` if there is no such object. A range that runs past the end is cut short, even to nothing. */
  get(key: string, range?: ByteRange, signal?: AbortSignal): Promise<Uint8Array>;
  /** Writes once: an object that is already there stays, and the answer is false. */
  put(key: string, bytes: Contents): Promise<boolean>;
  /** Writes in bounded memory, replacing any object. If `chunks` throws, the old object stays. */
  putStream(key: string, chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<void>;
  /** In the order of the keys. */
  list(prefix: string): AsyncIterable<ObjectInfo>;
  /** Keys that do not exist count as deleted. */
  delete(keys: readonly string[]): Promise<void>;
  /** A URL that lets its holder do this one thing, or nothing where the store has no URLs. */
  presign(key: string, method: "GET" | "PUT", seconds: number): Promise<string | undefined>;
}

export interface ItemKey {
  readonly partition: string;
  readonly key: string;
}

export interface Item extends ItemKey {
  /** Chosen by the writer, and different for every write. */
  readonly revision: string;
  /** At most `MAX_ITEM_BYTES` as UTF-8. */
  readonly value: string;
}

export interface TableWrite extends ItemKey {
  /** The revision that the item must have, or null if it must be absent. Left out, anything goes. */
  readonly expect?: string | null;
  readonly action: { readonly revision: string; readonly value: string } | "delete" | "check";
}

// DynamoDB allows 400 KB an item, keys included, and 100 items or 4 MB a transaction.
export const MAX_ITEM_BYTES = 390_000;
export const MAX_TRANSACTION_ITEMS = 100;

/** Small items with strongly consistent reads. */
export interface Table {
  get(key: ItemKey): Promise<Item | undefined>;
  /** The partition's items whose keys start with `prefix`, in the order of their keys. */
  query(partition: string, prefix: string): Promise<Item[]>;
  /** All of the writes or none. False means that an expectation failed; a throw leaves the outcome unknown. */
  transact(writes: readonly TableWrite[]): Promise<boolean>;
}

/** Requests and replies are plain data that survives a structured clone, and may be of any size. */
export interface Workers<Request, Reply> {
  /** How many requests are worth having in flight. */
  readonly concurrency: number;
  /** Makes one attempt. */
  run(request: Request, options: RunOptions): Promise<Reply>;
}

export interface RunOptions {
  readonly signal: AbortSignal;
  /** Requests of equal affinity tend to read the same tiles, so they do best on the same worker. */
  readonly affinity: number;
  /** Requests with the same one should take about as long as each other. */
  readonly stage?: object;
}

/** No worker was to be had just then, or the request took more memory or time than one has. */
export class WorkerRefusal extends HyperslabError {
  readonly reason: "throttled" | "exhausted";

  constructor(reason: WorkerRefusal["reason"], message: string, options?: ErrorOptions) {
    super("limit", message, undefined, options);
    this.reason = reason;
  }
}
