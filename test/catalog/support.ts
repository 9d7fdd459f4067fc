import type { Outcome } from "../../core/catalog/commit.ts";
import { underLease } from "../../core/catalog/lease.ts";
import type { ArrayRecord } from "../../core/catalog/records.ts";
import { Transaction } from "../../core/catalog/transaction.ts";
import { collectGarbage } from "../../core/maintenance/collection/collector.ts";
import { newRunContext } from "../../core/maintenance/run-context.ts";
import { fail } from "../../core/model/errors.ts";
import type { Schema } from "../../core/model/schema.ts";
import type { ManifestPart } from "../../core/storage/tile.ts";
import { memoryPorts } from "../support/engine.ts";
import { MemoryObjectStore, MemoryTable } from "../support/memory-ports.ts";

export const schemaNamed = (name: string): Schema => ({
  name,
  attributes: [{ name: "v", type: "double", nullable: true }],
  dimensions: [{ name: "i", low: 0n, high: 9n, chunk: 5n, overlap: 0n }],
});

export const partOf = (cells: number): ManifestPart => ({
  key: `manifests/${cells}`,
  box: { low: [0n], high: [9n] },
  tiles: 1,
  cells,
  bytes: 8 * cells,
});

export function create(transaction: Transaction, name: string, temporary = false): Promise<ArrayRecord> {
  return transaction.create({ schema: schemaNamed(name), temporary, distribution: "hashed" });
}

export async function get(transaction: Transaction, name: string): Promise<ArrayRecord> {
  return (await transaction.find(name)) ?? fail("not-found", name);
}

/** Adds a version that is known by its number of cells, to an array that is created if need be. */
export async function put(transaction: Transaction, name: string, cells: number): Promise<ArrayRecord> {
  const array = (await transaction.find(name)) ?? (await create(transaction, name));
  return transaction.addVersion(array, { parts: [partOf(cells)] });
}

/** Each array's name, with the cells of each of its versions. */
export async function contentsOf(transaction: Transaction): Promise<[string, number[]][]> {
  const cellsOf = async (array: ArrayRecord) => (await transaction.versions(array)).map(({ cells }) => cells);
  return Promise.all((await transaction.list()).map(async (array) => [array.schema.name, await cellsOf(array)]));
}

export class Catalog {
  readonly table = new MemoryTable();
  readonly objects = new MemoryObjectStore();

  begin(now = 1000): Transaction {
    return new Transaction(this.table, this.objects, now);
  }

  commit(transaction: Transaction): Promise<Outcome> {
    return underLease(this.table, (lease) => transaction.commit(lease));
  }

  /** Commits what `work` does. */
  async change(work: (transaction: Transaction) => Promise<unknown>, now?: number): Promise<void> {
    const transaction = this.begin(now);
    await work(transaction);
    if ((await this.commit(transaction)) === "conflict") fail("conflict", "The commit lost a race");
  }

  contents(): Promise<[string, number[]][]> {
    return contentsOf(this.begin());
  }

  /** Of those that the collector leaves. */
  async historyItems(): Promise<number> {
    const options = { ...memoryPorts(), table: this.table, objects: this.objects };
    await collectGarbage(
      newRunContext(options),
      { graceMs: 0, waitMs: 0, windowObjects: 100 },
      { objects: 0, bytes: 0, items: 0 },
    );
    return [...this.table.items.values()].filter(({ partition }) => partition.startsWith("array/")).length;
  }
}

/** A catalog with the versions given for each name. */
export async function catalogOf(arrays: Record<string, number[]>): Promise<Catalog> {
  const catalog = new Catalog();
  for (const [name, versions] of Object.entries(arrays)) {
    for (const cells of versions) await catalog.change((transaction) => put(transaction, name, cells));
  }
  return catalog;
}
