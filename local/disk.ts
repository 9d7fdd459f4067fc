// What the two stores on disk have in common.

import { Buffer } from "node:buffer";
import { closeSync, constants, fstatSync, openSync, read, readSync, type Stats } from "node:fs";
import { open } from "node:fs/promises";
import { promisify } from "node:util";
import { borrowBytes } from "../core/model/columns/borrowing.ts";
import { failReplaced } from "../core/model/errors.ts";
import type { ByteRange, ObjectInfo } from "../core/ports.ts";

// One system call moves less than 2 GiB.
export const MAX_TRANSFER = 1 << 30;

export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** A `catch` handler that turns the given system errors into `undefined`. */
export function ignoring(...codes: string[]): (error: unknown) => undefined {
  return (error) => {
    if (!codes.includes(codeOf(error) ?? "")) throw error;
    return undefined;
  };
}

export function infoOf(key: string, stats: Stats): ObjectInfo {
  return { key, size: stats.size, modified: Math.floor(stats.mtimeMs), tag: tagOf(stats) };
}

/** An object is replaced by another file, never changed in place. */
function tagOf({ ino, size, mtimeMs }: Stats): string {
  return `${ino}-${size}-${mtimeMs}`;
}

export function inKeyOrder(objects: ObjectInfo[]): ObjectInfo[] {
  return objects
    .map((object) => ({ object, bytes: Buffer.from(object.key) }))
    .sort((a, b) => Buffer.compare(a.bytes, b.bytes))
    .map(({ object }) => object);
}

/** Up to this size a read is over sooner than Node's thread pool could be asked to do it. */
const LARGEST_DIRECT_READ = 1 << 20;
const readInPool = promisify(read);

/**
 * The bytes start at a multiple of eight, so any typed array can view them without a copy. Borrowed memory is filled
 * at once, since a read that was given up could otherwise write to it after its return.
 */
export async function readRange(path: string, range?: ByteRange, signal?: AbortSignal): Promise<Uint8Array> {
  signal?.throwIfAborted();
  // Without the flag, opening a named pipe would stop the whole thread until it has a writer.
  const file = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const stats = fstatSync(file);
    const { size } = stats;
    if (range?.tag !== undefined && range.tag !== tagOf(stats)) failReplaced();
    const { offset, length } = range ?? { offset: 0, length: size };
    const count = Math.max(0, Math.min(length, size - offset));
    const bytes = range?.borrow
      ? borrowBytes(count, range.borrow)
      : new Uint8Array(Buffer.allocUnsafeSlow(count).buffer);
    const isDirect = count <= LARGEST_DIRECT_READ || range?.borrow;
    for (let at = 0; at < bytes.length; ) {
      const part = [file, bytes, at, Math.min(bytes.length - at, MAX_TRANSFER), offset + at] as const;
      const bytesRead = isDirect ? readSync(...part) : (await readInPool(...part)).bytesRead;
      if (bytesRead === 0) return bytes.slice(0, at);
      at += bytesRead;
    }
    return bytes;
  } finally {
    closeSync(file);
  }
}

/** Makes the names in a folder survive a crash, where the system has a way to. */
export async function syncFolder(path: string): Promise<void> {
  if (process.platform === "win32") return;
  const folder = await open(path, "r");
  try {
    await folder.sync();
  } finally {
    await folder.close();
  }
}
