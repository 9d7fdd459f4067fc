import { randomUUID } from "node:crypto";
import { constants, open, type Stats } from "node:fs";
import { access, chmod, link, mkdir, readdir, realpath, rename, stat, unlink } from "node:fs/promises";
import { dirname, isAbsolute, join, resolve, sep } from "node:path";
import { promisify } from "node:util";
import { fail } from "../core/model/errors.ts";
import { isUrl, NULL_DEVICE } from "../core/model/paths.ts";
import { type ByteRange, type Contents, type ObjectInfo, type ObjectStore, partsOf } from "../core/ports.ts";
import { ignoring, infoOf, inKeyOrder, readRange } from "./disk.ts";
import { explained } from "./system-errors.ts";
import { type Chunks, writeChunks } from "./write-chunks.ts";

const openFile = promisify(open);
const ifMissing = ignoring("ENOENT", "ENOTDIR");

/** The user's own files, for an embedded database. A key is a path, absolute or relative to `directory`. */
export class HostFiles implements ObjectStore {
  private readonly directory: string;

  constructor(directory: string) {
    this.directory = resolve(directory);
  }

  async stat(key: string): Promise<ObjectInfo | undefined> {
    if (key === NULL_DEVICE) return { key, size: 0, modified: 0 };
    const stats = await this.attempt("read", key, (path) => stat(path).catch(ifMissing));
    if (stats?.isDirectory()) fail("argument", `Cannot read '${key}': it is a folder`);
    // A pipe has no size and no offsets, and would pass for an empty file.
    if (stats && !stats.isFile()) fail("argument", `Cannot read '${key}': it is a pipe or a device, not a file`);
    return stats && infoOf(key, stats);
  }

  async get(key: string, range?: ByteRange, signal?: AbortSignal): Promise<Uint8Array> {
    if (key === NULL_DEVICE) return new Uint8Array();
    if (!(await this.stat(key))) fail("not-found", `There is no file '${key}'`);
    return this.attempt("read", key, (path) => readRange(path, range, signal));
  }

  put(key: string, bytes: Contents): Promise<boolean> {
    return this.attempt("write", key, (path) =>
      withDraft(path, partsOf(bytes), async (draft) => {
        const linked = link(draft, path).then(() => true);
        return (await linked.catch(ignoring("EEXIST"))) ?? false;
      }),
    );
  }

  async putStream(key: string, chunks: Chunks): Promise<void> {
    if (key === NULL_DEVICE) for await (const _ of chunks);
    else await this.attempt("write", key, (path) => replace(path, chunks));
  }

  async *list(prefix: string): AsyncIterable<ObjectInfo> {
    yield* inKeyOrder(await this.filesStartingWith(prefix));
  }

  async delete(keys: readonly string[]): Promise<void> {
    for (const key of keys) {
      if (key !== NULL_DEVICE) await this.attempt("delete", key, (path) => unlink(path).catch(ifMissing));
    }
  }

  async presign(): Promise<undefined> {
    return undefined;
  }

  private async filesStartingWith(prefix: string): Promise<ObjectInfo[]> {
    const folder = prefix.slice(0, prefix.lastIndexOf("/") + 1);
    const read = (path: string) => readdir(path, { withFileTypes: true }).catch(ifMissing);
    const found: ObjectInfo[][] = [];
    for (const entry of (await this.attempt("list", folder || ".", read)) ?? []) {
      const key = folder + entry.name;
      if (!key.startsWith(prefix)) continue;
      const stats = await this.attempt("read", key, (path) => stat(path).catch(ifMissing));
      if (entry.isDirectory()) found.push(await this.filesStartingWith(`${key}/`));
      else if (stats?.isFile()) found.push([infoOf(key, stats)]);
    }
    return found.flat();
  }

  private async attempt<T>(verb: string, key: string, action: (path: string) => Promise<T>): Promise<T> {
    if (key === "") fail("argument", "The file's path is empty");
    if (key.includes("\0")) fail("argument", `The path ${JSON.stringify(key)} contains a NUL character`);
    if (isUrl(key)) fail("argument", `'${key}' is a URL, but a path must name a local file`);
    if (verb === "write" && key.endsWith("/")) fail("argument", `Cannot write '${key}': it names a folder`);
    try {
      // Not normalised, so that `link/..` means what it does in the user's shell.
      return await action(isAbsolute(key) ? key : this.directory + sep + key);
    } catch (error) {
      throw explained(error, `${verb} '${key}'`);
    }
  }
}

/** Replaces the contents, keeping a file's permissions, the links that lead to it, and a pipe's being a pipe. */
async function replace(path: string, chunks: Chunks): Promise<void> {
  const old: Stats | undefined = await stat(path).catch(ignoring("ENOENT"));
  if (old && !old.isFile()) return writeChunks(await openFile(path, "w"), chunks, { durable: false });
  if (old) await access(path, constants.W_OK);
  const target = old ? await realpath(path) : path;
  await withDraft(target, chunks, async (draft) => {
    if (old) await chmod(draft, old.mode);
    await rename(draft, target);
  });
}

async function withDraft<T>(path: string, chunks: Chunks, publish: (draft: string) => Promise<T>): Promise<T> {
  await mkdir(dirname(path), { recursive: true });
  const draft = join(await realpath(dirname(path)), `.hyperslab-${randomUUID()}`);
  try {
    await writeChunks(await openFile(draft, "wx"), chunks, { durable: true });
    return await publish(draft);
  } finally {
    await unlink(draft).catch(ifMissing);
  }
}
