import { expect, onTestFinished, vi } from "vitest";
import { Transaction } from "../../core/catalog/transaction.ts";
import { Engine, type Ports } from "../../core/engine/engine.ts";
import { collect } from "../../core/execute/ahead.ts";
import type { Settings } from "../../core/execute/settings.ts";
import { check } from "../../core/maintenance/check/check.ts";
import { gc } from "../../core/maintenance/gc.ts";
import { ManifestReader } from "../../core/storage/manifest.ts";
import type { Tile } from "../../core/storage/tile.ts";
import { queryText } from "../../local/library/outputs.ts";
import { memoryPorts } from "../support/engine.ts";

export type MemoryPorts = ReturnType<typeof memoryPorts>;

/** Tiles of up to three cells are small, and every task goes to a worker. */
export const SETTINGS: Partial<Settings> = { regionCells: 64, inlineCells: 0, cacheBytes: 0, compiler: "js" };
export const LAPSED = { kind: "conflict", message: expect.stringContaining("lease lapsed") };

/** Every call has a planner of its own, so nothing is served from its caches. By default, no retry hides a fault. */
export function on<Given extends Ports>(ports: Given, given = SETTINGS) {
  const settings = { mostAttempts: 1, retryPauseMs: 0, ...given };
  const maintained = { ...ports, settings };
  return {
    ...maintained,
    run: (query: string, format = "csv+") => queryText(new Engine(ports, settings), query, { format }),
    gc: (options?: Parameters<typeof gc>[1]) => gc(maintained, { graceMs: 0, waitMs: 0, ...options }),
    check: (options?: Parameters<typeof check>[1]) => check(maintained, options),
  };
}

export async function databaseWith(query: string, settings = SETTINGS) {
  const database = on(memoryPorts(), settings);
  await database.run(query);
  return database;
}

export function cloneOf({ objects, files, table }: MemoryPorts): MemoryPorts {
  const clone = memoryPorts();
  for (const [key, object] of objects.objects) clone.objects.objects.set(key, object);
  for (const [key, file] of files.objects) clone.files.objects.set(key, file);
  for (const [key, item] of table.items) clone.table.items.set(key, item);
  return clone;
}

/** Stops the clock for this test, and gives a function that moves it on. */
export function stoppedClock(): (milliseconds: number) => void {
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => void vi.useRealTimers());
  return (milliseconds) => vi.setSystemTime(Date.now() + milliseconds);
}

export const appends = (count: number, array = "A", first = 0): string =>
  Array.from({ length: count }, (_, n) => `append(build(<v:int64>[k=0:0], ${first + n}), ${array})`).join(";");

/** All that queries can learn of each array: its schema, and the numbers and cells of its versions. */
export async function contentsOf(ports: Ports): Promise<string> {
  const arrays = await new Transaction(ports.table, ports.objects, 0).list();
  const queries = arrays.flatMap(({ schema: { name }, temporary }) => [
    `show(${name})`,
    temporary ? `scan(${name})` : `project(versions(${name}), version_id); allversions(${name})`,
  ]);
  return arrays.length === 0 ? "" : on(ports, { cacheBytes: 0, compiler: "js" }).run(queries.join(";"));
}

/** Each version of each array, with the keys of its manifests and their tiles. */
export async function layoutOf({ table, objects }: Pick<Ports, "table" | "objects">) {
  const [catalog, manifests] = [new Transaction(table, objects, 0), new ManifestReader(objects)];
  const layout: { name: string; number: number; manifests: string[]; tiles: Tile[] }[] = [];
  for (const array of await catalog.list()) {
    for (const { number } of await catalog.versions(array)) {
      const parts = (await catalog.version(array, number))?.parts ?? [];
      const tiles = (await Promise.all(parts.map((part) => manifests.read(part)))).flat();
      layout.push({ name: array.schema.name, number, manifests: parts.map(({ key }) => key), tiles });
    }
  }
  return layout;
}

/** The objects and items that no version needs. */
export async function garbageIn(
  ports: Pick<Ports, "objects"> & { table: Ports["table"] & Partial<MemoryPorts["table"]> },
) {
  const layout = await layoutOf(ports);
  const needed = new Set(layout.flatMap(({ manifests, tiles }) => [...manifests, ...tiles.map(({ key }) => key)]));
  const objects = (await collect(ports.objects.list(""))).map(({ key }) => key).filter((key) => !needed.has(key));
  const items = [...(await ports.table.query("commits", "")), ...(await ports.table.query("leases", ""))];
  const history = [...(ports.table.items?.values() ?? [])].filter(({ partition }) => partition.startsWith("array/"));
  const superseded = layout.length - new Set(layout.map(({ name }) => name)).size;
  return [
    ...objects,
    ...[...items, ...history.slice(2 * superseded)].map(({ partition, key }) => `${partition} ${key}`),
  ];
}
