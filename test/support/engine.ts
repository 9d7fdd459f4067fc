// A whole database in memory, with workers that see only what survives a structured clone.

import { Engine, type Ports, type QueryOptions } from "../../core/engine/engine.ts";
import { createTaskRunner } from "../../core/execute/runner.ts";
import type { Settings } from "../../core/execute/settings.ts";
import { queryText } from "../../local/library/outputs.ts";
import { MemoryObjectStore, MemoryTable } from "./memory-ports.ts";

export interface Setup extends Partial<Settings> {
  readonly workers?: number;
}

/** Turns a handful of cells into many tiles, tasks and exchanges. */
export const TINY_TASKS: Setup = { regionCells: 4, inlineCells: 0, sliceBytes: 16, workers: 3, compiler: "js" };

export function memoryPorts(concurrency = 2) {
  const stores = { objects: new MemoryObjectStore(), files: new MemoryObjectStore() };
  return { ...stores, table: new MemoryTable(), workers: memoryWorkers(stores, concurrency, 2 ** 24) };
}

export function memoryWorkers(
  stores: Pick<Ports, "objects" | "files">,
  concurrency = 2,
  cacheBytes = 0,
): Ports["workers"] {
  const runTask = createTaskRunner({ ...stores, cacheBytes });
  return {
    concurrency,
    run: async (task, { signal }) => structuredClone(await runTask(structuredClone(task), signal)),
  };
}

/** The engine sees the ports through `wrap`, and the test sees them as they are. */
export function memoryDatabase({ workers, ...settings }: Setup = {}, wrap = (ports: Ports): Ports => ports) {
  const ports = memoryPorts(workers);
  const engine = new Engine(wrap(ports), settings);
  return {
    ...ports,
    engine,
    /** The results of all the statements, end to end. */
    run: (query: string, options?: QueryOptions) => queryText(engine, query, options),
    putFile: (path: string, contents: string | Uint8Array) =>
      ports.files.putStream(path, [typeof contents === "string" ? new TextEncoder().encode(contents) : contents]),
  };
}
