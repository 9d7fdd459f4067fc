import { randomUUID } from "node:crypto";
import { openSync } from "node:fs";
import { link, mkdir, readdir, rename, rmdir, stat, unlink } from "node:fs/promises";
import { hostname } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fail } from "../core/model/errors.ts";
import {
  type ByteRange,
  type Contents,
  type ObjectInfo,
  type ObjectStore,
  partsOf,
  SCRATCH_PREFIX,
} from "../core/ports.ts";
import { codeOf, ignoring, infoOf, inKeyOrder, readRange, syncFolder } from "./disk.ts";
import { isFolderName, isObjectName, keyOfNames, namesOfKey, namesOfPrefix } from "./key-paths.ts";
import { type Chunks, writeChunks } from "./write-chunks.ts";

const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;
/** A draft is named for its process, whose number means something only on this host. */
const DRAFT_PREFIX = `${encodeURIComponent(hostname())}@`;
const PUBLISH_ATTEMPTS = 20;

/** Objects as files. Each is written under a temporary name, so that it appears whole or not at all. */
export class FolderStore implements ObjectStore {
  private readonly root: string;
  private readonly drafts: string;

  constructor(root: string) {
    this.root = resolve(root);
    this.drafts = join(this.root, "drafts");
  }

  async stat(key: string): Promise<ObjectInfo | undefined> {
    const stats = await stat(this.pathOf(key)).catch(ignoring("ENOENT"));
    return stats && infoOf(key, stats);
  }

  async get(key: string, range?: ByteRange, signal?: AbortSignal): Promise<Uint8Array> {
    const bytes = await readRange(this.pathOf(key), range, signal).catch(ignoring("ENOENT"));
    return bytes ?? fail("not-found", `There is no object '${key}'`);
  }

  async put(key: string, bytes: Contents): Promise<boolean> {
    // Unlike `rename`, `link` refuses to replace a file.
    const written = this.write(key, partsOf(bytes), link).then(() => true);
    return (await written.catch(ignoring("EEXIST"))) ?? false;
  }

  putStream(key: string, chunks: Chunks): Promise<void> {
    return this.write(key, chunks, rename);
  }

  async *list(prefix: string): AsyncIterable<ObjectInfo> {
    const keys = (await this.keysBelow(namesOfPrefix(prefix))).filter((key) => key.startsWith(prefix));
    const objects = await Promise.all(keys.map((key) => this.stat(key)));
    yield* inKeyOrder(objects.filter((object) => object !== undefined));
  }

  async delete(keys: readonly string[]): Promise<void> {
    const paths = keys.map((key) => this.pathOf(key));
    await Promise.all(paths.map((path) => unlink(path).catch(ignoring("ENOENT"))));
    for (const folder of new Set(paths.map((path) => dirname(path)))) await this.removeIfEmpty(folder);
  }

  async presign(): Promise<undefined> {
    return undefined;
  }

  /** Deletes the half-written files of processes that died. */
  async removeAbandonedDrafts(): Promise<void> {
    for (const name of await namesIn(this.drafts)) {
      const path = join(this.drafts, name);
      const stats = await stat(path).catch(ignoring("ENOENT"));
      const isOld = stats && stats.mtimeMs < Date.now() - ABANDONED_AFTER_MS;
      if (isOld || isOfDeadProcess(name)) await unlink(path).catch(ignoring("ENOENT"));
    }
  }

  private pathOf(key: string): string {
    return join(this.root, ...namesOfKey(key));
  }

  private async write(key: string, chunks: Chunks, publish: typeof link): Promise<void> {
    const draft = join(this.drafts, `${DRAFT_PREFIX}${process.pid}@${randomUUID()}`);
    const path = this.pathOf(key);
    const durable = !key.startsWith(SCRATCH_PREFIX);
    try {
      await writeChunks(await inFolder(this.drafts, async () => openSync(draft, "wx")), chunks, { durable });
      await inFolder(dirname(path), () => publish(draft, path));
    } finally {
      await unlink(draft).catch(ignoring("ENOENT"));
    }
    // Any folder on the way may be new, and made by a writer who has yet to sync it.
    if (durable) await Promise.all(this.foldersAbove(path).map((it) => syncFolder(it).catch(ignoring("ENOENT"))));
  }

  private foldersAbove(path: string): string[] {
    return path === this.root ? [] : [dirname(path), ...this.foldersAbove(dirname(path))];
  }

  private async keysBelow(names: readonly string[]): Promise<string[]> {
    const entries = await namesIn(join(this.root, ...names));
    const deeper = await Promise.all(entries.filter(isFolderName).map((name) => this.keysBelow([...names, name])));
    return [...entries.filter(isObjectName).map((name) => keyOfNames([...names, name])), ...deeper.flat()];
  }

  private async removeIfEmpty(folder: string): Promise<void> {
    if (folder === this.root) return;
    const removed = rmdir(folder).then(() => true);
    if (await removed.catch(ignoring("ENOTEMPTY", "EEXIST", "ENOENT"))) await this.removeIfEmpty(dirname(folder));
  }
}

function isOfDeadProcess(draft: string): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    if (draft.startsWith(DRAFT_PREFIX)) process.kill(Number.parseInt(draft.slice(DRAFT_PREFIX.length), 10), 0);
    return false;
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}

async function namesIn(folder: string): Promise<string[]> {
  return (await readdir(folder).catch(ignoring("ENOENT"))) ?? [];
}

/** Makes `folder` if `action` misses it, and again if a concurrent `delete` removes it for being empty. */
async function inFolder<T>(folder: string, action: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await action();
    } catch (error) {
      if (codeOf(error) !== "ENOENT" || attempt === PUBLISH_ATTEMPTS) throw error;
      // Node takes a parent that vanishes under it for a file. A real file in the way fails `action` itself.
      await mkdir(folder, { recursive: true }).catch(ignoring("ENOENT", "ENOTDIR"));
    }
  }
}
