// `DB/incoming/` stands for the file area's `incoming/`. What is put there moves into the area once it is whole.

import { randomUUID } from "node:crypto";
import { createReadStream, type Stats } from "node:fs";
import { lstat, mkdir, readdir, rename, rm, unlink } from "node:fs/promises";
import { dirname, join } from "node:path";
import { collect } from "../../core/execute/ahead.ts";
import { fail } from "../../core/model/errors.ts";
import type { ObjectStore } from "../../core/ports.ts";
import { INCOMING } from "../../core/service/access/file-area.ts";
import { COMPLETE, storeOf, uploadAt } from "../../core/service/loads/uploads.ts";
import { ignoring } from "../disk.ts";
import { filesBeingWritten, identityOf } from "./open-files.ts";

/** How browsers, editors and copying tools name what they have yet to finish. */
const DRAFT = /(\.(tmp|temp|part|partial|filepart|crdownload|download)|~)$/i;
const CHUNK_BYTES = 2 ** 20;

/** A file, or all the files of a Zarr store, by their paths in the file area. */
type Drop = Map<string, Stats>;

const stateOf = ({ ino, size, mtimeMs, ctimeMs }: Stats): string => `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
const stateOfAll = (files: Iterable<[string, Stats]>): string =>
  [...files]
    .map(([path, stats]) => `${path} ${stateOf(stats)}`)
    .sort()
    .join();

export interface DropOptions {
  readonly files: ObjectStore;
  /** How long a drop must stay unchanged. */
  readonly quietMs: number;
  /** Given the file that completes an upload. */
  onMoved(path: string): Promise<unknown>;
  /** The drop stays where it is, and is tried again once it changes. */
  onError(path: string, error: unknown): void;
}

export class DropFolder {
  private readonly root: string;
  private readonly options: DropOptions;
  private watched = new Map<string, { readonly state: string; due: number }>();

  /** `root` is the database's folder. */
  constructor(root: string, options: DropOptions) {
    this.root = root;
    this.options = options;
  }

  async create(): Promise<void> {
    await mkdir(join(this.root, INCOMING), { recursive: true });
  }

  /** Moves what has been quiet since an earlier call, oldest first. */
  async poll(signal: AbortSignal): Promise<void> {
    const drops = await this.drops();
    const now = performance.now();
    const before = this.watched;
    this.watched = new Map();
    let open: Set<string> | undefined;
    for (const [path, drop] of drops) {
      const state = stateOfAll(drop);
      const known = before.get(path);
      const watch = known?.state === state ? known : { state, due: now + this.options.quietMs };
      this.watched.set(path, watch);
      if (watch !== known || now < watch.due || signal.aborted) continue;
      open ??= await filesBeingWritten(join(this.root, INCOMING));
      if ([...drop.values()].some((stats) => open?.has(identityOf(stats)))) continue;
      watch.due = Number.POSITIVE_INFINITY;
      const file = drop.get(path);
      const moved = file ? this.moveFile(path, file) : this.moveStore(path, drop);
      await moved.catch((error: unknown) => this.options.onError(path, error));
    }
  }

  private async drops(): Promise<Map<string, Drop>> {
    const drops = new Map<string, Drop>();
    const found = await this.filesIn(INCOMING);
    for (const [file, stats] of found.sort(([, a], [, b]) => a.mtimeMs - b.mtimeMs)) {
      const store = storeOf(file);
      const isWanted = store === undefined ? uploadAt(file) && !DRAFT.test(file) : uploadAt(`${store}/${COMPLETE}`);
      if (isWanted) drops.set(store ?? file, (drops.get(store ?? file) ?? new Map()).set(file, stats));
    }
    return drops;
  }

  /** Links are left alone: they could lead anywhere on the host. */
  private async filesIn(folder: string): Promise<[string, Stats][]> {
    const ifGone = ignoring("ENOENT", "ENOTDIR", "EACCES");
    const names = (await readdir(join(this.root, folder)).catch(ifGone)) ?? [];
    const found = names.map(async (name): Promise<[string, Stats][]> => {
      const stats = await lstat(join(this.root, folder, name)).catch(ifGone);
      if (stats?.isDirectory()) return this.filesIn(`${folder}${name}/`);
      return stats?.isFile() ? [[folder + name, stats]] : [];
    });
    return (await Promise.all(found)).flat();
  }

  /** Cut short before it deletes, it is done again, and the same bytes are not loaded twice. */
  private async moveFile(path: string, stats: Stats): Promise<void> {
    await this.options.files.putStream(path, this.read(path, stats));
    await this.options.onMoved(path);
    if (await this.isUnchanged(path, stats)) await unlink(join(this.root, path));
  }

  private async moveStore(path: string, drop: Drop): Promise<void> {
    const { files, onMoved } = this.options;
    const marker = `${path}/${COMPLETE}`;
    await files.delete([marker]);
    await files.delete((await collect(files.list(`${path}/`))).map(({ key }) => key));
    for (const [file, stats] of drop) if (file !== marker) await files.putStream(file, this.read(file, stats));
    if (stateOfAll(await this.filesIn(`${path}/`)) !== stateOfAll(drop)) return;
    await files.putStream(marker, []);
    await onMoved(marker);
    // It first takes a name that is passed over, or half of it could be left to pass for a new store.
    const hidden = join(this.root, dirname(path), `.${randomUUID()}`);
    await rename(join(this.root, path), hidden);
    await rm(hidden, { recursive: true });
  }

  private async *read(file: string, stats: Stats): AsyncGenerator<Uint8Array> {
    yield* createReadStream(join(this.root, file), { highWaterMark: CHUNK_BYTES });
    if (!(await this.isUnchanged(file, stats))) fail("conflict", "It changed while it was being read");
  }

  private async isUnchanged(file: string, stats: Stats): Promise<boolean> {
    const now = await lstat(join(this.root, file)).catch(ignoring("ENOENT"));
    return now !== undefined && stateOf(now) === stateOf(stats);
  }
}
