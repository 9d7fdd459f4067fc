// Which of some objects the catalog leads to.

import type { CommitRecord } from "../../catalog/commit.ts";
import { readItem, type Stores, spillOf } from "../../catalog/items.ts";
import { COMMITS_PARTITION } from "../../catalog/keys.ts";
import {
  historyOf,
  type References,
  referencesOfHead,
  referencesOfVersion,
  type VersionRange,
} from "../../catalog/references.ts";
import { collect, mapAhead } from "../../execute/ahead.ts";
import type { Item, ItemKey } from "../../ports.ts";
import { CHUNK_PREFIX } from "../../storage/chunk-writer.ts";
import { survey } from "../batches.ts";
import { type Entry, headIn, headItems, versionsIn } from "../entries.ts";
import type { RunContext } from "../run-context.ts";

export interface DeadItems {
  readonly versions: readonly VersionRange[];
  /** Of commits. */
  readonly records: readonly ItemKey[];
}

const ARRAYS_UNDER_WAY = 8;
const COMMITS_UNDER_WAY = 16;

export function commitItems({ table }: Stores): Promise<Item[]> {
  return table.query(COMMITS_PARTITION, "");
}

/** Strikes objects off a list of suspects as references to them turn up. */
export class Reach {
  private readonly context: RunContext;
  private readonly suspects: Map<string, unknown>;
  private readonly manifests = new Set<string>();
  /** By array id, the oldest version that was found alive. */
  private readonly oldest = new Map<string, number>();

  constructor(context: RunContext, suspects: Map<string, unknown>) {
    this.context = context;
    this.suspects = suspects;
  }

  /** Follows the arrays and versions that exist. */
  async addLive(): Promise<void> {
    const addArray = async (item: Item): Promise<void> => {
      const { record: head } = await headIn(this.context, item);
      this.add(referencesOfHead(item, head));
      this.oldest.set(head.id, head.oldest);
      await this.addHistory(historyOf(head), "live");
    };
    await collect(mapAhead(await headItems(this.context), ARRAYS_UNDER_WAY, addArray));
  }

  /**
   * After `addLive`, follows all that was replaced by any commit but those in `waitedOut`. That covers what newer
   * statements may still be reading, and whatever moved while `addLive` was looking. It tells what those others left.
   */
  async addReplaced(waitedOut: ReadonlySet<string>): Promise<DeadItems> {
    const replacedIn = (commits: Entry<CommitRecord>[]): References[] =>
      commits.flatMap(({ item, record }) => (waitedOut.has(item.key) ? [] : (record.replaced ?? [])));
    const removed = this.removedOf(replacedIn(await this.readCommits()).flatMap(({ history }) => history ?? []));
    await collect(mapAhead(removed, ARRAYS_UNDER_WAY, (range) => this.addHistory(range, "removed")));
    // Read again, since a compaction may have replaced one of those versions just before it was read.
    const commits = await this.readCommits();
    for (const references of replacedIn(commits)) this.add(references);
    for (const { item } of commits) this.add({ manifests: [], spill: spillOf(item) });
    const old = commits.filter(({ item }) => waitedOut.has(item.key));
    const versions = this.removedOf(old.flatMap(({ record }) => record.dropped ?? []));
    return { versions, records: old.map(({ item }) => item) };
  }

  /** Has the workers follow the manifests that were found. */
  async finish(): Promise<void> {
    if (![...this.suspects.keys()].some((key) => key.startsWith(CHUNK_PREFIX))) return;
    for await (const keys of survey(this.context, "chunkKeys", this.manifests, (some) => some)) {
      for (const key of keys) this.suspects.delete(key);
    }
  }

  private add({ manifests, spill }: References): void {
    this.context.signal?.throwIfAborted();
    if (spill) this.suspects.delete(spill);
    for (const key of manifests) {
      this.manifests.add(key);
      this.suspects.delete(key);
    }
  }

  private async addHistory(range: VersionRange, state: "live" | "removed"): Promise<void> {
    for await (const { item, record } of versionsIn(this.context, range, state)) {
      this.add(referencesOfVersion(item, record));
    }
  }

  /** One range an array, since versions go oldest first. It has none that `addLive` has seen, or that came after. */
  private removedOf(ranges: readonly VersionRange[]): VersionRange[] {
    const byId = new Map<string, VersionRange>();
    for (const { id, from, to } of ranges) {
      const known = byId.get(id) ?? { from, to };
      const end = Math.min(Math.max(to, known.to), this.oldest.get(id) ?? Number.POSITIVE_INFINITY);
      byId.set(id, { id, from: Math.min(from, known.from), to: end });
    }
    return [...byId.values()];
  }

  private async readCommits(): Promise<Entry<CommitRecord>[]> {
    const read = async (item: Item) => ({
      item,
      record: await readItem(this.context.objects, item, (record: CommitRecord) => record),
    });
    return collect(mapAhead(await commitItems(this.context), COMMITS_UNDER_WAY, read));
  }
}
