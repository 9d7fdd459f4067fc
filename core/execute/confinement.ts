// The stores as one query sees them. Planner and workers both look through these, so no operator or job has to check.

import { fail, failReplaced } from "../model/errors.ts";
import { demandRole, type Rights } from "../model/rights.ts";
import { type ObjectStore, SCRATCH_PREFIX } from "../ports.ts";

/** `session://ID/NAME` is a private file of the session ID. */
export const SESSION_SCHEME = "session://";

/** Files can be written only with the write role, and a session's files reached only from that session. */
export function confinedFiles(files: ObjectStore, rights: Rights): ObjectStore {
  return guarded(rights.pin ? pinned(files, rights.pin) : files, (path, isWrite) => {
    const isOwn = rights.session !== undefined && path.startsWith(`${SESSION_SCHEME}${rights.session}/`);
    if (path.startsWith(SESSION_SCHEME) && !isOwn) fail("forbidden", `'${path}' is not a file of this session`);
    if (isWrite) demandRole(rights, "write", `Writing '${path}'`);
  });
}

/** Without the write role, only scratch objects can be written. */
export function confinedObjects(objects: ObjectStore, rights: Rights): ObjectStore {
  return guarded(objects, (key, isWrite) => {
    if (isWrite && !key.startsWith(SCRATCH_PREFIX)) demandRole(rights, "write", "Storing cells");
  });
}

/** Every read is conditional, so no two tasks can see different editions of the file. */
function pinned(files: ObjectStore, { path, tag, size }: NonNullable<Rights["pin"]>): ObjectStore {
  return {
    ...files,
    async stat(key) {
      const info = await files.stat(key);
      return key !== path || info?.tag === tag ? info : failReplaced();
    },
    get: (key, range, signal) =>
      files.get(key, key === path ? { offset: 0, length: size, ...range, tag } : range, signal),
  };
}

function guarded(store: ObjectStore, check: (key: string, isWrite: boolean) => void): ObjectStore {
  function checked(keys: readonly string[], isWrite: boolean): ObjectStore {
    for (const key of keys) check(key, isWrite);
    return store;
  }
  return {
    stat: async (key) => checked([key], false).stat(key),
    get: async (key, range, signal) => checked([key], false).get(key, range, signal),
    put: async (key, bytes) => checked([key], true).put(key, bytes),
    putStream: async (key, chunks) => checked([key], true).putStream(key, chunks),
    async *list(prefix) {
      yield* checked([prefix], false).list(prefix);
    },
    delete: async (keys) => checked(keys, true).delete(keys),
    presign: async (key, method, seconds) => checked([key], method === "PUT").presign(key, method, seconds),
  };
}
