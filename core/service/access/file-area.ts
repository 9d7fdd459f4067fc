// A server's own files. They are objects under one prefix, never the host's disk.

import { Buffer } from "node:buffer";
import { fail, HyperslabError } from "../../model/errors.ts";
import { isUrl } from "../../model/paths.ts";
import { isNotFound, type ObjectStore } from "../../ports.ts";

export const FILES_PREFIX = "files/";
/** The folder that takes uploads, and nothing from a query. */
export const INCOMING = "incoming/";

const NULL_DEVICE_KEY = `${FILES_PREFIX}dev/null`;
// Scripts that were written for a host count on these, so no file may take their names.
const STANDING_FOLDERS = [`${FILES_PREFIX}dev`, `${FILES_PREFIX}tmp`];
// An S3 key has at most 1,024 bytes.
const MAX_PATH_BYTES = 1000;

/** Maps '/PATH' and 'PATH' to the object `files/PATH`. `/dev/null` is always there, and always empty. */
export function fileArea(objects: ObjectStore): ObjectStore {
  return {
    async stat(path) {
      const key = keyOf(path);
      const info = key === NULL_DEVICE_KEY ? { size: 0, modified: 0 } : await objects.stat(key);
      return info && { ...info, key: path };
    },
    async get(path, range, signal) {
      const key = keyOf(path);
      if (key === NULL_DEVICE_KEY) return new Uint8Array();
      return objects.get(key, range, signal).catch((error: unknown) => {
        throw isNotFound(error) ? noSuchFile(path) : error;
      });
    },
    async put(path, bytes) {
      const key = keyOf(path);
      return key !== NULL_DEVICE_KEY && objects.put(key, bytes);
    },
    async putStream(path, chunks) {
      const key = keyOf(path);
      if (await isFolder(key, objects)) fail("argument", `Cannot write '${path}': it is a folder`);
      if (key !== NULL_DEVICE_KEY) return objects.putStream(key, chunks);
      for await (const _ of chunks);
    },
    async *list(prefix) {
      const start = FILES_PREFIX + normalize(prefix);
      for await (const info of objects.list(start)) yield { ...info, key: prefix + info.key.slice(start.length) };
    },
    async delete(paths) {
      await objects.delete(paths.map(keyOf));
    },
    async presign(path, method, seconds) {
      const key = keyOf(path);
      return key === NULL_DEVICE_KEY ? undefined : objects.presign(key, method, seconds);
    },
  };
}

export function noSuchFile(path: string): HyperslabError {
  return new HyperslabError("not-found", `There is no file '${path}' in the database's file area`);
}

async function isFolder(key: string, objects: ObjectStore): Promise<boolean> {
  for await (const _ of objects.list(`${key}/`)) return true;
  return STANDING_FOLDERS.includes(key);
}

function keyOf(path: string): string {
  if (path === "") fail("argument", "The file's path is empty");
  const normal = normalize(path);
  if (/(^|\/)\.?$/.test(normal)) fail("argument", `The path '${path}' names a folder, not a file`);
  return FILES_PREFIX + normal;
}

export function isIncoming(path: string): boolean {
  return normalize(path).startsWith(INCOMING);
}

/** Refuses what no path on a server may have, wherever it leads. */
export function checkPath(path: string): void {
  const bytes = Buffer.byteLength(path);
  if (bytes > MAX_PATH_BYTES) fail("limit", `A path may have ${MAX_PATH_BYTES} bytes, and this one has ${bytes}`);
  if (/[\p{Cc}\p{Cs}]/u.test(path)) {
    fail("argument", `The path ${JSON.stringify(path)} contains a control character or is not valid Unicode`);
  }
  if (path.split("/").includes("..")) fail("argument", `The path '${path}' contains '..', which is not allowed`);
}

/** Drops the empty and `.` folders, so that a file has one key however it is spelled. */
export function normalize(path: string): string {
  checkPath(path);
  if (isUrl(path)) {
    fail("argument", `'${path}' is a URL, but a path must name a file in the database's file area`);
  }
  const names = path.split("/");
  return names.filter((name, i) => i === names.length - 1 || (name !== "" && name !== ".")).join("/");
}
