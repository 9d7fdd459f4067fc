// Copies an array with its versions. Each tile and manifest part is sent once, and then referred to.

import { type Head, latestOf, type Version } from "../../catalog/records.ts";
import { historyOf } from "../../catalog/references.ts";
import {
  parseHead,
  parseVersion,
  type StoredHead,
  type StoredVersion,
  storeHead,
  storeVersion,
} from "../../catalog/stored-forms.ts";
import { collect, mapAhead } from "../../execute/ahead.ts";
import { repack } from "../../execute/sealed-tiles.ts";
import { fail } from "../../model/errors.ts";
import { OBJECT_BYTES } from "../../storage/chunk-writer.ts";
import { ManifestReader, storeTile } from "../../storage/manifest.ts";
import { addressOfTile, type ManifestPart, type Tile } from "../../storage/tile.ts";
import { inBatches, weightOf } from "../batches.ts";
import { Link } from "./link.ts";
import type { CopyEnd, Reference } from "./protocol.ts";

export interface CopyRequest {
  readonly from: CopyEnd;
  readonly to: CopyEnd;
  readonly name: string;
  /** By default, the same. */
  readonly newName?: string;
  readonly signal?: AbortSignal;
  onProgress?(copied: Readonly<Copied>): void;
}

export interface Copied {
  versions: number;
  tiles: number;
  bytes: number;
}

const TILES_PER_MESSAGE = 8192;
const PARTS_PER_MESSAGE = 100;
const MANIFESTS_UNDER_WAY = 8;
const BATCHES_UNDER_WAY = 3;
/** The destination encodes each batch within one call, and bzip2 is that much slower than the rest. */
const BZLIB_SLOWNESS = 8;

/** The destination gets the array as it was at one moment, whole, or else nothing. */
export function copyArray(request: CopyRequest): Promise<Copied> {
  const { from, to, name, signal } = request;
  return Link.during(from, signal, async (source) => {
    const head = parseHead(await source.describe<StoredHead>({ name }));
    return Link.during(to, signal, (destination) => new Copy(source, destination, head, request).run());
  });
}

class Copy {
  private readonly source: Link;
  private readonly destination: Link;
  private readonly head: Head;
  private readonly request: CopyRequest;
  private readonly manifests: ManifestReader;
  private readonly copied: Copied = { versions: 0, tiles: 0, bytes: 0 };
  /** What has been sent, by the address of a tile or the key of a part. */
  private readonly sent = new Map<string, Reference>();

  constructor(source: Link, destination: Link, head: Head, request: CopyRequest) {
    this.source = source;
    this.destination = destination;
    this.head = head;
    this.request = request;
    this.manifests = new ManifestReader(source);
  }

  async run(): Promise<Copied> {
    const { head, destination, copied } = this;
    const bare = storeHead({ ...head, current: head.current && { ...head.current, parts: [] } });
    await destination.send({ kind: "array", head: { ...bare, name: this.request.newName ?? bare.name } });
    for (let from = head.oldest; from < latestOf(head); from = head.oldest + copied.versions) {
      const page = await this.source.describe<StoredVersion[]>({ ...historyOf(head), from });
      await this.sendVersions(page.map((version) => parseVersion(version, "")));
      copied.versions += page.length || fail("damaged", `The source did not send version ${from}`);
    }
    const parts = head.current?.parts ?? [];
    await this.sendParts(parts);
    await destination.send({ kind: "commit", parts: parts.map(({ key }) => this.referenceTo(key)) });
    return { ...copied, versions: copied.versions + (head.current ? 1 : 0) };
  }

  private async sendVersions(page: readonly Version[]): Promise<void> {
    await this.sendParts(page.flatMap(({ parts }) => parts));
    const versions = page.map((version) => ({
      record: storeVersion({ ...version, parts: [] }),
      parts: version.parts.map(({ key }) => this.referenceTo(key)),
    }));
    await this.destination.send({ kind: "versions", versions });
  }

  private async sendParts(parts: readonly ManifestPart[]): Promise<void> {
    const weigh = ({ tiles }: ManifestPart): number => Math.max(tiles, TILES_PER_MESSAGE / PARTS_PER_MESSAGE);
    const unsent = this.unsent(parts, ({ key }) => key);
    for (const some of inBatches(unsent, TILES_PER_MESSAGE, weigh)) {
      const lists = await collect(mapAhead(some, MANIFESTS_UNDER_WAY, (part) => this.manifests.read(part)));
      await this.sendTiles(lists.flat());
      const references = lists.map((tiles) => tiles.map((tile) => this.referenceTo(addressOfTile(tile))));
      const message = await this.destination.send({ kind: "parts", parts: references });
      for (const [index, { key }] of some.entries()) this.sent.set(key, [message, index]);
    }
  }

  private async sendTiles(tiles: readonly Tile[]): Promise<void> {
    const isSlow = this.head.schema.attributes.some(({ compression }) => compression === "bzlib");
    const weigh = (tile: Tile): number =>
      Math.max(
        weightOf(tile),
        tile.columns.reduce((bytes, { decodedBytes }) => bytes + decodedBytes, 0),
      );
    const batches = inBatches(this.unsent(tiles, addressOfTile), OBJECT_BYTES / (isSlow ? BZLIB_SLOWNESS : 1), weigh);
    await collect(mapAhead(batches, BATCHES_UNDER_WAY, (batch) => this.sendBatch(batch)));
  }

  private async sendBatch(batch: readonly Tile[]): Promise<void> {
    const { bytes, tiles } = await repack(this.source, batch, "");
    const pieces = await this.destination.upload(bytes);
    const message = await this.destination.send({ kind: "tiles", tiles: tiles.map(storeTile), pieces });
    for (const [index, tile] of batch.entries()) this.sent.set(addressOfTile(tile), [message, index]);
    this.copied.tiles += batch.length;
    this.copied.bytes += bytes.length;
    this.request.onProgress?.(this.copied);
  }

  private unsent<T>(items: readonly T[], nameOf: (item: T) => string): T[] {
    const distinct = new Map(items.map((item) => [nameOf(item), item]));
    return [...distinct].flatMap(([name, item]) => (this.sent.has(name) ? [] : [item]));
  }

  private referenceTo(name: string): Reference {
    return this.sent.get(name) ?? fail("internal", `'${name}' has not been sent`);
  }
}
