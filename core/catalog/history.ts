import type { ObjectStore, Table } from "../ports.ts";
import { type Change, failMissing, readItem } from "./items.ts";
import { historyPartition, SUMMARY_PREFIX, summaryKey, versionKey } from "./keys.ts";
import { type Head, latestOf, summaryOf, type Version, type VersionSummary } from "./records.ts";
import { parseVersion, type StoredVersion, storeVersion } from "./stored-forms.ts";

/**
 * One transaction's view of the versions before each array's latest. A version moves here from the head when the next
 * one is written, and its cells never change. Its summary is an item of its own, so that listing versions reads no maps.
 */
export class History {
  private readonly table: Table;
  private readonly objects: ObjectStore;
  /** By array id: the versions that this transaction has moved here. */
  private readonly added = new Map<string, Version[]>();
  private readonly versionsRead = new Map<string, Version>();
  private readonly summariesRead = new Map<string, VersionSummary[]>();

  constructor(table: Table, objects: ObjectStore) {
    this.table = table;
    this.objects = objects;
  }

  /** Takes over the head's latest version, which is about to be replaced. */
  supersede({ id, schema, current }: Head): void {
    if (current) this.added.set(id, [...(this.added.get(id) ?? []), { ...current, schema }]);
  }

  async version(head: Head, number: number): Promise<Version | undefined> {
    if (!Number.isInteger(number) || number < head.oldest || number >= latestOf(head)) return undefined;
    const version = this.addedTo(head).find((added) => added.number === number) ?? (await this.read(head, number));
    return { ...version, schema: { ...version.schema, name: head.schema.name } };
  }

  async summaries(head: Head): Promise<VersionSummary[]> {
    const added = this.addedTo(head).map(summaryOf);
    const end = added[0]?.number ?? latestOf(head);
    const stored = head.oldest < end ? await this.readSummaries(head.id) : [];
    const kept = stored.filter(({ number }) => number >= head.oldest && number < end);
    for (let number = head.oldest; number < end; number++) {
      if (kept[number - head.oldest]?.number !== number) failMissing(summaryKey(head.id, number));
    }
    return [...kept, ...added];
  }

  writes(head: Head): Change[] {
    return this.addedTo(head).flatMap((version) => versionChanges(head.id, version));
  }

  private addedTo({ id, oldest }: Head): Version[] {
    return (this.added.get(id) ?? []).filter(({ number }) => number >= oldest);
  }

  private async read({ id, schema }: Head, number: number): Promise<Version> {
    const address = `${id}@${number}`;
    const key = versionKey(id, number);
    const parse = (stored: StoredVersion) => parseVersion(stored, schema.name);
    const version =
      this.versionsRead.get(address) ??
      (await readItem(this.objects, (await this.table.get(key)) ?? failMissing(key), parse));
    this.versionsRead.set(address, version);
    return version;
  }

  private async readSummaries(id: string): Promise<VersionSummary[]> {
    const known = this.summariesRead.get(id);
    if (known) return known;
    const items = await this.table.query(historyPartition(id), SUMMARY_PREFIX);
    const summaries = await Promise.all(items.map((item) => readItem(this.objects, item, summaryOf)));
    this.summariesRead.set(id, summaries);
    return summaries;
  }
}

export function versionChanges(id: string, version: Version): Change[] {
  return [
    { ...versionKey(id, version.number), action: { body: storeVersion(version) } },
    { ...summaryKey(id, version.number), action: { body: summaryOf(version) } },
  ];
}
