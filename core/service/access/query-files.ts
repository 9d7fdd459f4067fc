// Where the paths in a server's queries lead: to the file area, to a session's files, or into a listed bucket.

import { SESSION_SCHEME } from "../../execute/confinement.ts";
import { fail } from "../../model/errors.ts";
import { isNotFound, type ObjectStore } from "../../ports.ts";
import { checkPath, FILES_PREFIX, fileArea, INCOMING, isIncoming } from "./file-area.ts";

export const SESSIONS_PREFIX = "sessions/";

/** Each entry is `BUCKET` or `BUCKET/FOLDER`. */
export interface BucketLists {
  readonly readBuckets: readonly string[];
  /** These can be read too. */
  readonly writeBuckets: readonly string[];
}

export interface Buckets extends BucketLists {
  /** The name of the bucket that holds the database. */
  readonly own: string;
  open(name: string): ObjectStore;
}

type Use = "read" | "write" | "list";

interface Place {
  readonly store: ObjectStore;
  readonly key: string;
}

const S3_SCHEME = "s3://";

/** `BUCKET/` or `BUCKET/FOLDER/`: how all that a listed entry covers starts. */
export function rootOf(entry: string): string {
  return entry.replace(/\/?$/, "/");
}

export function queryFiles(objects: ObjectStore, buckets?: Buckets): ObjectStore {
  const area = fileArea(objects);

  function inArea(key: string, use: Use): Place {
    if (use === "write" && isIncoming(key)) {
      fail("forbidden", `A query cannot write '${key}': '${INCOMING}' is only for uploads`);
    }
    return { store: area, key };
  }

  function inBucket(path: string, use: Use): Place {
    const address = path.slice(S3_SCHEME.length);
    const covers = (entry: string) => address.startsWith(rootOf(entry));
    const [name] = address.split("/", 1);
    const key = address.slice(name.length + 1);
    if (key === "" && use !== "list") fail("argument", `The path '${path}' names a bucket, not a file`);
    if (!buckets?.writeBuckets.some(covers)) {
      if (!buckets?.readBuckets.some(covers)) fail("forbidden", `'${path}' is in no bucket that this server lists`);
      if (use === "write") fail("forbidden", `'${path}' is in a bucket that this server lists only for reading`);
    }
    if (name !== buckets.own) return { store: buckets.open(name), key };
    if (key.startsWith(FILES_PREFIX)) return inArea(key.slice(FILES_PREFIX.length), use);
    return fail("forbidden", `'${path}' is in the database's own bucket, where a query reaches only '${FILES_PREFIX}'`);
  }

  return routed((path, use) => {
    checkPath(path);
    if (path.startsWith(S3_SCHEME)) return inBucket(path, use);
    if (!path.startsWith(SESSION_SCHEME)) return inArea(path, use);
    return { store: objects, key: SESSIONS_PREFIX + path.slice(SESSION_SCHEME.length) };
  });
}

/** One store out of several. It answers in paths, never in their keys. */
function routed(placeOf: (path: string, use: Use) => Place): ObjectStore {
  async function at<T>(path: string, use: Use, act: (store: ObjectStore, key: string) => Promise<T>): Promise<T> {
    const { store, key } = placeOf(path, use);
    return act(store, key).catch((error: unknown) => {
      if (isNotFound(error) && use === "read" && key !== path) fail("not-found", `There is no file '${path}'`);
      throw error;
    });
  }
  return {
    async stat(path) {
      const info = await at(path, "read", (store, key) => store.stat(key));
      return info && { ...info, key: path };
    },
    get: (path, range, signal) => at(path, "read", (store, key) => store.get(key, range, signal)),
    put: (path, bytes) => at(path, "write", (store, key) => store.put(key, bytes)),
    putStream: (path, chunks) => at(path, "write", (store, key) => store.putStream(key, chunks)),
    async *list(prefix) {
      const { store, key } = placeOf(prefix, "list");
      for await (const info of store.list(key)) yield { ...info, key: prefix + info.key.slice(key.length) };
    },
    async delete(paths) {
      const keysByStore = new Map<ObjectStore, string[]>();
      for (const { store, key } of paths.map((path) => placeOf(path, "write"))) {
        if (!keysByStore.has(store)) keysByStore.set(store, []);
        keysByStore.get(store)?.push(key);
      }
      for (const [store, keys] of keysByStore) await store.delete(keys);
    },
    presign: (path, method, seconds) =>
      at(path, method === "PUT" ? "write" : "read", (store, key) => store.presign(key, method, seconds)),
  };
}
