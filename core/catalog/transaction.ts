import { fail } from "../model/errors.ts";
import { ALL_RIGHTS, demandRole, type Rights } from "../model/rights.ts";
import type { Schema } from "../model/schema.ts";
import { compareText } from "../model/types.ts";
import type { ObjectStore, Table } from "../ports.ts";
import { randomId } from "../storage/stored-object.ts";
import type { ManifestPart } from "../storage/tile.ts";
import { commit, type Outcome } from "./commit.ts";
import { type FoundDefinition, findDefinition, listDefinitions } from "./definitions.ts";
import { Heads, type Slot } from "./heads.ts";
import { History } from "./history.ts";
import type { Change } from "./items.ts";
import type { Lease } from "./lease.ts";
import {
  type ArrayRecord,
  type Head,
  latestOf,
  recordOf,
  summaryOf,
  type Version,
  type VersionSummary,
} from "./records.ts";
import { referencesOfHead, type VersionRange } from "./references.ts";
import { NO_SERIAL, takeSerial } from "./serial.ts";
import { asStored } from "./stored-forms.ts";

/**
 * The catalog as one statement sees it. Reads repeat, and see the statement's own changes, which wait for `commit`.
 * It conflicts only with changes to the names that it changes too, so writers cannot starve a long reader.
 * An `ArrayRecord` argument only says which array is meant, so one from before a change serves as well.
 */
export class Transaction {
  private readonly table: Table;
  private readonly objects: ObjectStore;
  private readonly now: number;
  private readonly rights: Rights;
  private readonly heads: Heads;
  private readonly history: History;
  private readonly included: Change[] = [];
  private readonly definitionsRead = new Map<string, Promise<FoundDefinition | undefined>>();
  private outcome?: Promise<Outcome>;

  constructor(table: Table, objects: ObjectStore, now: number, rights = ALL_RIGHTS) {
    this.table = table;
    this.objects = objects;
    this.now = now;
    this.rights = rights;
    this.heads = new Heads(table, objects);
    this.history = new History(table, objects);
  }

  async find(name: string): Promise<ArrayRecord | undefined> {
    const { head } = await this.heads.named(name);
    return head && recordOf(head);
  }

  /** In the order of their names. */
  async list(): Promise<ArrayRecord[]> {
    return (await this.heads.all()).map(recordOf).sort((a, b) => compareText(a.schema.name, b.schema.name));
  }

  definition(name: string): Promise<FoundDefinition | undefined> {
    const found = this.definitionsRead.get(name) ?? findDefinition(this.table, name);
    this.definitionsRead.set(name, found);
    return found;
  }

  /** In the order of their names. */
  async definitions(): Promise<FoundDefinition[]> {
    const all = await listDefinitions(this.table);
    for (const each of all)
      if (!this.definitionsRead.has(each.name)) this.definitionsRead.set(each.name, Promise.resolve(each));
    return all;
  }

  /** Oldest first. */
  async versions(array: ArrayRecord): Promise<VersionSummary[]> {
    const head = headOf(await this.locate(array), array);
    return head.current ? [...(await this.history.summaries(head)), summaryOf(head.current)] : [];
  }

  async version(array: ArrayRecord, number: number): Promise<Version | undefined> {
    const head = headOf(await this.locate(array), array);
    if (head.current?.number === number) return { ...head.current, schema: head.schema };
    return this.history.version(head, number);
  }

  async create(definition: Omit<ArrayRecord, "id" | "serial" | "latest">): Promise<ArrayRecord> {
    const { schema, temporary, distribution, etcomp } = definition;
    const slot = await this.heads.named(schema.name);
    checkFree(slot);
    const array = { id: randomId(), serial: NO_SERIAL, temporary, distribution, etcomp };
    const head = { ...array, schema: asStored(schema, schema.name), oldest: 1 };
    this.change(slot, head);
    return recordOf(head);
  }

  /** `parts` are the whole of the new version. A `schema` replaces the array's, all but its name. */
  async addVersion(
    array: ArrayRecord,
    { parts, schema }: { readonly parts: readonly ManifestPart[]; readonly schema?: Schema },
  ): Promise<ArrayRecord> {
    const slot = await this.locate(array);
    const head = headOf(slot, array);
    const number = latestOf(head) + 1;
    const timestamp = Math.max(this.now, head.current?.timestamp ?? this.now);
    const next: Head = {
      ...head,
      schema: schema ? asStored(schema, head.schema.name) : head.schema,
      oldest: head.temporary ? number : head.oldest,
      current: { number, timestamp, cells: parts.reduce((total, { cells }) => total + cells, 0), parts },
    };
    this.change(slot, next);
    this.history.supersede(head);
    return recordOf(next);
  }

  /** Removes the versions numbered less than `below`, but never the latest. */
  async removeVersions(array: ArrayRecord, below: number): Promise<void> {
    const slot = await this.locate(array);
    const head = headOf(slot, array);
    const oldest = Math.min(below, latestOf(head));
    if (oldest > head.oldest) this.change(slot, { ...head, oldest });
  }

  async rename(array: ArrayRecord, name: string): Promise<void> {
    const [from, to] = await Promise.all([this.locate(array), this.heads.named(name)]);
    const head = headOf(from, array);
    checkFree(to);
    this.change(from, undefined);
    this.change(to, { ...head, schema: { ...head.schema, name } });
  }

  async remove(array: ArrayRecord): Promise<void> {
    const slot = await this.locate(array);
    headOf(slot, array);
    this.change(slot, undefined);
  }

  /** The arrays that it has made or changed, as it leaves them. */
  written(): ArrayRecord[] {
    return this.heads.changed().flatMap(({ head }) => (head ? [recordOf(head)] : []));
  }

  /** Has other items change in the same commit. They must be small, since the collector follows none to an object. */
  include(changes: readonly Change[]): void {
    this.included.push(...changes);
  }

  /**
   * `lease` must be older than all that was read or written for the transaction.
   * Unless it is committed nothing has changed, and the statement may run again in a new one.
   */
  commit(lease: Lease): Promise<Outcome> {
    this.outcome ??= this.send(lease);
    return this.outcome;
  }

  private async send(lease: Lease): Promise<Outcome> {
    const changed = this.heads.changed();
    if (changed.length === 0 && this.included.length === 0) return "committed";
    demandRole(this.rights, "write", "Changing an array");
    for (const slot of changed) {
      if (slot.head?.serial === NO_SERIAL) slot.head = { ...slot.head, serial: await takeSerial(this.table) };
    }
    const plan = {
      timestamp: this.now,
      changes: [
        ...this.heads.writes(),
        ...changed.flatMap(({ head }) => (head ? this.history.writes(head) : [])),
        ...this.included,
      ],
      dropped: changed.flatMap(({ before }) => (before ? this.droppedFrom(before) : [])),
      replaced: changed.flatMap(({ item, before }) => (item && before ? referencesOfHead(item, before) : [])),
    };
    return commit({ table: this.table, objects: this.objects }, plan, lease);
  }

  /** The part of an array's stored history that this transaction removes. */
  private droppedFrom(before: Head): VersionRange[] {
    const to = Math.min(latestOf(before), this.heads.holding(before.id)?.head?.oldest ?? Infinity);
    return before.oldest < to ? [{ id: before.id, from: before.oldest, to }] : [];
  }

  private async locate(array: ArrayRecord): Promise<Slot> {
    return this.heads.holding(array.id) ?? this.heads.named(array.schema.name);
  }

  private change(slot: Slot, head: Head | undefined): void {
    if (this.outcome) fail("internal", "The transaction is over");
    slot.head = head;
  }
}

function headOf({ head }: Slot, array: ArrayRecord): Head {
  return head?.id === array.id ? head : fail("not-found", `The array '${array.schema.name}' does not exist`);
}

function checkFree({ head }: Slot): void {
  if (head) fail("conflict", `The array '${head.schema.name}' already exists`);
}
