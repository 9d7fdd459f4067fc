import { access, constants, mkdir } from "node:fs/promises";
import { availableParallelism, totalmem } from "node:os";
import { join, resolve } from "node:path";
import { Engine, type Ports, type QueryOptions, type StatementResult } from "../core/engine/engine.ts";
import type { Settings } from "../core/execute/settings.ts";
import type { Task, TaskOutcome } from "../core/execute/task.ts";
import { fail } from "../core/model/errors.ts";
import { Tokens } from "../core/service/access/tokens.ts";
import { Queries } from "../core/service/queries/queries.ts";
import { LmdbTable } from "./lmdb-table.ts";
import { openStores, type WorkerSetup } from "./stores.ts";
import { explained } from "./system-errors.ts";
import { ThreadPool } from "./thread-pool.ts";

const LIMIT_NAMES = ["maxQueryCells", "maxQueryDollars", "scriptSeconds", "scriptMegabytes"] as const;

/** The engine's other settings are for tuning and tests, and may change. */
export interface DatabaseOptions extends Partial<Pick<Settings, "cacheBytes" | (typeof LIMIT_NAMES)[number]>> {
  /** Where the paths in queries lead: to the host's disk (the default), or to the database's own file area. */
  readonly paths?: "host" | "file-area";
  /** By default, one for each core. */
  readonly threads?: number;
}

/** The members that are marked as internal are left out of the package's types. */
export interface Database {
  /** Runs statements one after another. Read each result's body before asking for the next result. */
  query(text: string, options?: QueryOptions): AsyncGenerator<StatementResult>;
  /** Stops the queries, ends the threads and closes the catalog. */
  close(): Promise<void>;
  /** @internal */
  readonly ports: Ports;
  /** @internal */
  readonly settings: Settings;
  /** @internal Runs queries that every process on the folder can list and cancel. */
  readonly queries: Queries;
  /** @internal Those that a server on this folder asks for. */
  readonly tokens: Tokens;
}

// worker.ts beside the sources, worker.js beside the bundle.
const WORKER_ENTRY = new URL(import.meta.url.endsWith(".ts") ? "./worker.ts" : "./worker.js", import.meta.url);
const MAX_TOTAL_CACHE_BYTES = 2 * 2 ** 30;

/** Opens the database in `folder`, creating it if need be. Several processes may have it open at once. */
export async function openDatabase(folder: string, options: DatabaseOptions = {}): Promise<Database> {
  checkOptions(options);
  const { paths = "host", threads = availableParallelism(), ...settings } = options;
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
  const tokens = new Tokens(queries.service);
  return { query: engine.query.bind(engine), close, ports: engine.ports, settings: engine.settings, queries, tokens };
}

/** A limit that is no number would compare as false with everything, and so be no limit. */
function checkOptions(options: DatabaseOptions): void {
  const { paths = "host", threads = 1, cacheBytes = 0 } = options;
  if (paths !== "host" && paths !== "file-area") fail("argument", "The option paths takes 'host' or 'file-area'");
  if (!Number.isInteger(threads) || threads < 1) fail("argument", "A database needs a whole number of threads, from 1");
  if (!(Number.isFinite(cacheBytes) && cacheBytes >= 0))
    fail("argument", "The option cacheBytes takes a number from 0");
  for (const name of LIMIT_NAMES) {
    const limit = options[name];
    if (limit === undefined || (typeof limit === "number" && limit > 0)) continue;
    fail("argument", `The option ${name} takes a number above 0`);
  }
}

function totalCacheBytes(): number {
  // In a container, the limit is below the machine's memory.
  const memory = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
  return Math.min(memory / 4, MAX_TOTAL_CACHE_BYTES);
}
