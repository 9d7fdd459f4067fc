import { access, constants, mkdir } from "node:fs/promises";
import { availableParallelism, totalmem } from "node:os";
import { join, resolve } from "node:path";
import { Engine } from "../core/engine/engine.ts";
import type { Settings } from "../core/execute/settings.ts";
import type { Task, TaskOutcome } from "../core/execute/task.ts";
import { fail } from "../core/model/errors.ts";
import type { ObjectStore } from "../core/ports.ts";
import { Tokens } from "../core/service/access/tokens.ts";
import { Queries } from "../core/service/queries/queries.ts";
import { explained } from "./host-files.ts";
import { LmdbTable } from "./lmdb-table.ts";
import { openStores, type WorkerSetup } from "./stores.ts";
import { ThreadPool } from "./thread-pool.ts";

export interface DatabaseOptions extends Partial<Settings> {
  /** Where the paths in queries lead: to the host's disk (the default), or to the database's own file area. */
  readonly paths?: "host" | "file-area";
  /** By default, one for each core. */
  readonly threads?: number;
}

export type Database = Engine & {
  readonly stores: { readonly objects: ObjectStore; readonly files: ObjectStore };
  /** Runs queries that every process on the folder can list and cancel. */
  readonly queries: Queries;
  /** Those that a server on this folder asks for. */
  readonly tokens: Tokens;
  /** Stops the queries, ends the threads and closes the catalog. */
  close(): Promise<void>;
};

// worker.ts beside the sources, worker.js beside the bundle.
const WORKER_ENTRY = new URL(import.meta.url.endsWith(".ts") ? "./worker.ts" : "./worker.js", import.meta.url);
const MAX_TOTAL_CACHE_BYTES = 2 * 2 ** 30;

/** Opens the database in `folder`, creating it if need be. Several processes may have it open at once. */
export async function openDatabase(folder: string, options: DatabaseOptions = {}): Promise<Database> {
  const { paths = "host", threads = availableParallelism(), ...settings } = options;
  if (!Number.isInteger(threads) || threads < 1) fail("argument", "A database needs a whole number of threads, from 1");
  const cacheBytes = settings.cacheBytes ?? Math.floor(totalCacheBytes() / threads);
  const hostDirectory = paths === "host" ? process.cwd() : undefined;
  const setup: WorkerSetup = { folder: resolve(folder), hostDirectory, cacheBytes };

  const stores = openStores(setup);
  const catalog = join(setup.folder, "catalog");
  try {
    await mkdir(catalog, { recursive: true });
    await access(catalog, constants.R_OK | constants.W_OK);
    await stores.objects.removeAbandonedDrafts();
  } catch (error) {
    throw explained(error, `open the database '${folder}'`);
  }
  const table = new LmdbTable(catalog);
  const workers = new ThreadPool<Task, TaskOutcome>(threads, { entry: WORKER_ENTRY, data: setup });
  const engine = new Engine({ ...stores, table, workers }, { ...settings, cacheBytes });
  const queries = new Queries({ engine, table, objects: stores.objects });
  async function close() {
    await queries.close();
    await workers.close();
    await table.close();
  }
  return Object.assign(engine, { stores, queries, tokens: new Tokens(queries.service), close });
}

function totalCacheBytes(): number {
  // In a container, the limit is below the machine's memory.
  const memory = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
  return Math.min(memory / 4, MAX_TOTAL_CACHE_BYTES);
}
