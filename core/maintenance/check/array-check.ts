import { failMissing, readItem } from "../../catalog/items.ts";
import { historyPartition, labelOf, SUMMARY_PREFIX, summaryKey } from "../../catalog/keys.ts";
import { failLapsed, type Lease } from "../../catalog/lease.ts";
import { type Head, summaryOf, type Version } from "../../catalog/records.ts";
import { historyOf } from "../../catalog/references.ts";
import { mapAhead } from "../../execute/ahead.ts";
import { sameBox } from "../../model/box.ts";
import { fail } from "../../model/errors.ts";
import { LruCache } from "../../model/lru-cache.ts";
import { boxAround } from "../../plan/batches.ts";
import { totalCells } from "../../plan/region.ts";
import type { ItemKey } from "../../ports.ts";
import { storedBytes } from "../../storage/manifest.ts";
import { damageIn } from "../../storage/stored-object.ts";
import { addressOfTile, type ManifestPart, type Tile } from "../../storage/tile.ts";
import { inBatches, tileOrders } from "../batches.ts";
import { headIn, placesOf, versionAt } from "../entries.ts";
import type { RunContext } from "../run-context.ts";

export interface Damage {
  /** Of the object, or the partition and key of the item. */
  readonly key: string;
  readonly message: string;
  /** The first version that needs it, as `NAME@NUMBER`. Absent if the array's head is what cannot be read. */
  readonly neededBy?: string;
}

export interface Findings {
  arrays: number;
  versions: number;
  /** One that versions share counts once. */
  tiles: number;
  bytes: number;
  readonly damage: Damage[];
}

/** A part of a version's distribution map, by its index. */
export interface Spot {
  readonly version: number;
  readonly part: number;
}

type Contents = Pick<Version, "number" | "parts">;

const READS_UNDER_WAY = 16;
const TILES_AT_ONCE = 4096;
/** Past this, a tile that versions share may be read twice. */
const TILES_REMEMBERED = 1_000_000;

const comesBefore = (a: Spot, b: Spot): boolean =>
  a.version < b.version || (a.version === b.version && a.part < b.part);

/** The check of one array. The planner reads its items and manifests, and the workers its tiles. */
export class ArrayCheck {
  private readonly context: RunContext;
  private readonly lease: Lease;
  private readonly findings: Findings;
  private readonly damage = new Map<string, Damage>();
  private readonly seenParts = new Set<string>();
  private readonly seenTiles = new LruCache<true>(TILES_REMEMBERED);
  private waiting: Tile[] = [];
  /** For each object of the waiting tiles, the first version that needs it. */
  private readonly firstNeeds = new Map<string, number>();
  private name = "";

  constructor(context: RunContext, lease: Lease, findings: Findings) {
    this.context = context;
    this.lease = lease;
    this.findings = findings;
  }

  /** Tells where it stopped, if the time was up before the end. */
  async run(key: ItemKey, start: Spot, isTimeUp: () => boolean): Promise<Spot | undefined> {
    const item = await this.context.table.get(key);
    if (!item) return undefined;
    const head = await this.attempt(labelOf(key), undefined, async () => (await headIn(this.context, item)).record);
    this.name = head?.schema.name ?? "";
    const stop = head && (await this.checkParts(head, start, isTimeUp));
    await this.checkWaitingTiles();
    if (this.damage.size > 0 && (await this.lease.hasLapsed())) failLapsed();
    for (const damage of this.damage.values()) this.findings.damage.push(damage);
    if (stop) return stop;
    this.findings.arrays++;
    this.findings.versions += head?.current ? head.current.number - head.oldest + 1 : 0;
    return undefined;
  }

  private async checkParts(head: Head, start: Spot, isTimeUp: () => boolean): Promise<Spot | undefined> {
    let hasAdvanced = false;
    // The version before the start is read again, to learn which tiles an earlier run has checked.
    for await (const versions of this.versionsFrom(head, start.version - 1)) {
      const read = async ({ spot, part }: { spot: Spot; part: ManifestPart }) => ({
        spot,
        tiles: await this.attempt(part.key, spot.version, () => this.tilesOf(part)),
      });
      for await (const { spot, tiles = [] } of mapAhead(this.newParts(versions), READS_UNDER_WAY, read)) {
        this.context.signal?.throwIfAborted();
        if (hasAdvanced && isTimeUp()) return spot;
        const isChecked = comesBefore(spot, start);
        for (const tile of tiles) this.admit(tile, spot.version, isChecked);
        if (this.waiting.length >= TILES_AT_ONCE) await this.checkWaitingTiles();
        hasAdvanced ||= !isChecked;
      }
    }
    return undefined;
  }

  /** Those that can be read, a few at a time. */
  private async *versionsFrom(head: Head, first: number): AsyncGenerator<Contents[]> {
    const items = await this.context.table.query(historyPartition(head.id), SUMMARY_PREFIX);
    const summaries = new Map(items.map((item) => [item.key, item]));
    for await (const page of placesOf(this.context, { ...historyOf(head), from: Math.max(head.oldest, first) })) {
      for (const places of inBatches(page, READS_UNDER_WAY)) {
        const read = places.map(async (place) => {
          const key = summaryKey(head.id, place.number);
          const readSummary = () =>
            readItem(this.context.objects, summaries.get(key.key) ?? failMissing(key), summaryOf);
          await this.attempt(labelOf(key), place.number, readSummary);
          return (
            (await this.attempt(labelOf(place.key), place.number, () => versionAt(this.context, place)))?.record ?? []
          );
        });
        yield (await Promise.all(read)).flat();
      }
    }
    if (head.current) yield [head.current];
  }

  private *newParts(versions: readonly Contents[]): Generator<{ spot: Spot; part: ManifestPart }> {
    for (const { number, parts } of versions) {
      for (const [index, part] of parts.entries()) {
        if (!this.seenParts.has(part.key)) yield { spot: { version: number, part: index }, part };
        this.seenParts.add(part.key);
      }
    }
  }

  private async tilesOf(part: ManifestPart): Promise<readonly Tile[]> {
    const tiles = await this.context.manifests.read(part);
    if (tiles.length === part.tiles && totalCells(tiles) === part.cells && sameBox(boxAround(tiles), part.box)) {
      return tiles;
    }
    return fail("damaged", `The object '${part.key}' does not list the tiles that its version expects`);
  }

  private admit(tile: Tile, version: number, isChecked: boolean): void {
    const address = addressOfTile(tile);
    if (this.seenTiles.get(address)) return;
    this.seenTiles.set(address, true, 1);
    if (isChecked) return;
    this.waiting.push(tile);
    if (!this.firstNeeds.has(tile.key)) this.firstNeeds.set(tile.key, version);
  }

  private async checkWaitingTiles(): Promise<void> {
    const tiles = this.waiting;
    this.waiting = [];
    for (const { key, message } of (await this.context.tasks.all("verify", tileOrders(tiles))).flat()) {
      this.report(key, this.firstNeeds.get(key), message);
    }
    this.firstNeeds.clear();
    this.findings.tiles += tiles.length;
    this.findings.bytes += tiles.reduce((total, tile) => total + storedBytes(tile), 0);
  }

  private async attempt<T>(key: string, version: number | undefined, read: () => Promise<T>): Promise<T | undefined> {
    let result: T | undefined;
    const message = await damageIn(async () => {
      result = await read();
    });
    if (message !== undefined) this.report(key, version, message);
    return result;
  }

  private report(key: string, version: number | undefined, message: string): void {
    const neededBy = version === undefined ? undefined : `${this.name}@${version}`;
    if (!this.damage.has(key)) this.damage.set(key, { key, message, neededBy });
  }
}
