// The destination of a copy. It builds the array under a new id, where nothing leads to it, and writes the head last.

import { Buffer } from "node:buffer";
import { type CommitRecord, commit, MOST_CHANGES } from "../../catalog/commit.ts";
import { versionChanges } from "../../catalog/history.ts";
import { inlineValue, prepareWrites, readItem } from "../../catalog/items.ts";
import { commitKey, headKey, historyPartition, SUMMARY_PREFIX } from "../../catalog/keys.ts";
import { failLapsed, type Lease } from "../../catalog/lease.ts";
import { type Head, latestOf, summaryOf, type Version } from "../../catalog/records.ts";
import { historyOf } from "../../catalog/references.ts";
import { takeSerial } from "../../catalog/serial.ts";
import { parseHead, parseVersion, type StoredHead, storeHead } from "../../catalog/stored-forms.ts";
import { collect, mapAhead } from "../../execute/ahead.ts";
import { fail, toErrorData } from "../../model/errors.ts";
import { stored } from "../../plan/primitives/stored.ts";
import { overlapping, totalCells } from "../../plan/region.ts";
import type { ItemKey } from "../../ports.ts";
import { parseTile, type StoredTile, writeManifest } from "../../storage/manifest.ts";
import { randomId } from "../../storage/stored-object.ts";
import type { ManifestPart, Tile } from "../../storage/tile.ts";
import { inBatches } from "../batches.ts";
import { findHead } from "../entries.ts";
import type { RunContext } from "../run-context.ts";
import { receiveDefinitions } from "./definitions.ts";
import type { Message, Reference, SentVersion } from "./protocol.ts";
import { Staging } from "./staging.ts";
import { checkDisjoint, checkHead, checkVersion, parsing, refuse } from "./validation.ts";

const PARTS_UNDER_WAY = 8;
const COMMIT_ATTEMPTS = 3;

export class Receiver {
  private readonly context: RunContext;
  /** Of the session, and so of the new array. */
  private readonly id: string;
  private readonly lease: Lease;
  private readonly staging: Staging;
  /** Until the commit, a record here has the collector drop the versions, should the session end. */
  private readonly intent: ItemKey;
  /** The keys of pairs of parts that are known to share no position. */
  private readonly disjoint = new Set<string>();

  constructor(context: RunContext, session: string, lease: Lease) {
    this.context = context;
    this.id = session;
    this.lease = lease;
    this.staging = new Staging(context.objects, session);
    this.intent = commitKey(0, session);
  }

  async take(pieces: readonly number[]): Promise<void> {
    const json = Buffer.from(await this.staging.join(pieces)).toString();
    const message = parsing((): Message => ({ ...JSON.parse(json) }));
    if (message.kind === "definitions") return receiveDefinitions(this.context, message.definitions);
    if (message.kind === "array") return this.begin(message.head);
    const head = (await this.staging.recall<Head>("array")) ?? refuse("it did not start with the array");
    if (message.kind === "tiles") return this.takeTiles(head, `tile-${pieces[0]}`, message);
    if (message.kind === "parts") return this.takeParts(`part-${pieces[0]}`, message.parts);
    if (message.kind === "versions") return this.takeVersions(head, message.versions);
    return message.kind === "commit" ? this.finish(head, message.parts) : refuse("a message is of no known kind");
  }

  private async begin(sent: StoredHead): Promise<void> {
    const parsed = parsing(() => {
      const head = { ...parseHead(sent), id: this.id };
      checkHead(head);
      return head;
    });
    await this.isNameOurs(parsed);
    await this.staging.keep("array", parsed);
    const head = (await this.staging.recall<Head>("array")) ?? parsed;
    const record: CommitRecord = { committed: false, dropped: [historyOf(head)] };
    const action = { revision: this.id, value: inlineValue(record) };
    await this.context.table.transact([{ ...this.intent, expect: null, action }]);
  }

  private async takeTiles(
    { schema }: Head,
    name: string,
    sent: { tiles: readonly StoredTile[]; pieces: readonly number[] },
  ) {
    if (await this.staging.recall(name)) return;
    const pieces = parsing(() => this.staging.keysOf(sent.pieces));
    const tiles = parsing(() => sent.tiles.map((tile) => parseTile({ ...tile, key: "upload" })));
    const rank = schema.dimensions.length;
    if (tiles.some(({ box }) => box.low.length !== rank || box.high.length !== rank))
      refuse("a tile has the wrong rank");
    const input = { pieces, tiles, wanted: stored(schema, []).wanted, attributes: schema.attributes };
    const [kept] = await this.context.tasks.all("receive", [{ input, work: totalCells(tiles) }]).catch((error) => {
      const { kind, message } = toErrorData(error);
      if (kind === "damaged") refuse(message);
      throw error;
    });
    await this.staging.keep(name, kept);
    await this.context.objects.delete(pieces);
  }

  private async takeParts(name: string, sent: readonly (readonly Reference[])[]): Promise<void> {
    const lists = parsing(() => sent.map(referencesIn));
    const tileAt = await this.staging.resolver<Tile>("tile", lists.flat());
    const write = (references: Reference[]): Promise<ManifestPart[]> => {
      const tiles = references.map(tileAt);
      checkDisjoint(tiles);
      return writeManifest(this.context.objects, tiles);
    };
    await this.staging.keep(name, await collect(mapAhead(lists, PARTS_UNDER_WAY, async (list) => write(list))));
  }

  private async takeVersions(head: Head, sent: readonly SentVersion[]): Promise<void> {
    const parsed = parsing(() =>
      sent.map(({ record, parts }) => ({ version: parseVersion(record, ""), references: referencesIn(parts) })),
    );
    const partsAt = await this.staging.resolver<ManifestPart[]>(
      "part",
      parsed.flatMap(({ references }) => references),
    );
    const { from, to } = historyOf(head);
    const versions = new Map<number, Version>();
    for (const { version, references } of parsed) {
      const { number } = version;
      if (!Number.isInteger(number) || number < from || number >= to) refuse(`the array has no version ${number}`);
      versions.set(number, await this.filled(version, references.flatMap(partsAt), head));
    }
    for (const some of inBatches(versions.values(), MOST_CHANGES / 2)) {
      const changes = some.flatMap((version) => versionChanges(this.id, version));
      const writes = await prepareWrites(this.context.objects, changes, randomId());
      const isOpen = await this.context.table.transact([
        ...writes,
        { ...this.intent, expect: this.id, action: "check" },
      ]);
      if (!isOpen) refuse("it is over");
    }
  }

  private async finish(head: Head, sent: readonly Reference[]): Promise<void> {
    const references = parsing(() => referencesIn(sent));
    const parts = references.flatMap(await this.staging.resolver<ManifestPart[]>("part", references));
    const current = head.current && (await this.filled({ ...head.current, schema: head.schema }, parts, head));
    await this.checkHistory(head);
    // A renewal of the lease, made by another call, can get in the way of an attempt.
    for (let attempt = 0; attempt < COMMIT_ATTEMPTS; attempt++) {
      if (await this.isNameOurs(head)) return;
      const serial = await takeSerial(this.context.table);
      const changes = [
        { ...headKey(head.schema.name), expect: null, action: { body: storeHead({ ...head, serial, current }) } },
        { ...this.intent, expect: this.id, action: { body: { committed: true } satisfies CommitRecord } },
      ];
      const outcome = await commit(this.context, { timestamp: Date.now(), changes }, this.lease);
      if (outcome === "committed") return;
      if (outcome === "lapsed") failLapsed();
    }
    fail("conflict", `Could not create the array '${head.schema.name}', since others kept changing that name`);
  }

  /** The version with `parts` as its contents, once they have been found to fit. */
  private async filled(empty: Version, parts: readonly ManifestPart[], head: Head): Promise<Version> {
    const version = { ...empty, parts, cells: totalCells(parts) };
    parsing(() => checkVersion(version, head.schema));
    if (new Set(parts.map(({ key }) => key)).size < parts.length) refuse("two tiles of a version overlap");
    for (const part of parts) {
      for (const other of overlapping(parts, part.box)) {
        if (other.key <= part.key || this.disjoint.has(part.key + other.key)) continue;
        const [own, theirs] = await Promise.all([part, other].map((one) => this.context.manifests.read(one)));
        checkDisjoint([...overlapping(own, other.box), ...overlapping(theirs, part.box)]);
        this.disjoint.add(part.key + other.key);
      }
    }
    return version;
  }

  private async checkHistory(head: Head): Promise<void> {
    const items = await this.context.table.query(historyPartition(this.id), SUMMARY_PREFIX);
    if (items.length < latestOf(head) - head.oldest) refuse("some versions were not sent");
    const summaries = await Promise.all(items.map((item) => readItem(this.context.objects, item, summaryOf)));
    const times = [...summaries, ...(head.current ? [head.current] : [])].map(({ timestamp }) => timestamp);
    if (times.some((time, index) => time < times[index - 1]))
      refuse("its versions are not in the order of their times");
  }

  /** False if the name is free. It is ours if the commit has happened and its reply was lost. */
  private async isNameOurs({ schema: { name } }: Head): Promise<boolean> {
    const holder = await findHead(this.context, name);
    if (holder && holder.record.id !== this.id) fail("conflict", `The array '${name}' already exists`);
    return holder !== undefined;
  }
}

function referencesIn(sent: readonly Reference[]): Reference[] {
  return sent.map(([message, index]) => [message, index]);
}
