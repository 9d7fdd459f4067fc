// Gives versions other manifests for the same cells. Each version is whole before and after, so this can stop anywhere.

import { commit, MOST_CHANGES, type Outcome } from "../../catalog/commit.ts";
import { failLapsed, type Lease } from "../../catalog/lease.ts";
import { type Head, latestOf, type Version } from "../../catalog/records.ts";
import {
  historyOf,
  type References,
  referencesOfHead,
  referencesOfVersion,
  type VersionRange,
} from "../../catalog/references.ts";
import { storeHead, storeVersion } from "../../catalog/stored-forms.ts";
import { collect, mapAhead } from "../../execute/ahead.ts";
import type { Item } from "../../ports.ts";
import type { ManifestPart } from "../../storage/tile.ts";
import { inBatches } from "../batches.ts";
import { findHead, type Place, placesOf, versionAt } from "../entries.ts";
import type { RunContext } from "../run-context.ts";

/** From the parts of any version of the array to parts with the same cells. */
export type Rewrite = (parts: readonly ManifestPart[]) => Promise<readonly ManifestPart[]>;

interface Replacement {
  readonly item: Item;
  readonly body: unknown;
  readonly replaced: References;
}

const VERSIONS_UNDER_WAY = 8;
const HEAD_ATTEMPTS = 8;

/** Parts that versions shared before, they share afterwards. */
export function memoised(rewrite: Rewrite): Rewrite {
  const results = new Map<string, ReturnType<Rewrite>>();
  return (parts) => {
    const keys = parts.map(({ key }) => key).join();
    const result = results.get(keys) ?? rewrite(parts);
    results.set(keys, result);
    return result;
  };
}

export class Rewriter {
  /** The numbers of the versions that it has changed. */
  readonly rewritten = new Set<number>();
  private readonly context: RunContext;
  private readonly lease: Lease;

  constructor(context: RunContext, lease: Lease) {
    this.context = context;
    this.lease = lease;
  }

  /** The latest version comes last: while it is unchanged, a later run will find the same work to do. */
  async apply(rewrite: Rewrite, head: Head): Promise<void> {
    await this.rewriteHistory(rewrite, historyOf(head));
    for (let attempt = 0; attempt < HEAD_ATTEMPTS; attempt++) {
      const now = await findHead(this.context, head.schema.name);
      if (now?.record.id !== head.id || !now.record.current) return;
      const current = await changed(now.record.current, rewrite);
      const replaced = referencesOfHead(now.item, now.record);
      if (current) {
        const body = storeHead({ ...now.record, current });
        if ((await this.send([{ item: now.item, body, replaced }])) === "conflict") continue;
        this.rewritten.add(current.number);
      }
      const writtenMeanwhile = { ...historyOf(now.record), from: Math.max(now.record.oldest, latestOf(head)) };
      return this.rewriteHistory(rewrite, writtenMeanwhile);
    }
  }

  private async rewriteHistory(rewrite: Rewrite, range: VersionRange): Promise<void> {
    const replace = async (place: Place) => {
      this.context.signal?.throwIfAborted();
      const { item, record } = await versionAt(this.context, place);
      const next = await changed(record, rewrite);
      return next
        ? [{ item, body: storeVersion(next), replaced: referencesOfVersion(item, record), number: next.number }]
        : [];
    };
    for await (const page of placesOf(this.context, range)) {
      const replacements = (await collect(mapAhead(page, VERSIONS_UNDER_WAY, replace))).flat();
      for (const some of inBatches(replacements, MOST_CHANGES)) {
        // Only another compaction can have got there first.
        if ((await this.send(some)) === "conflict") continue;
        for (const { number } of some) this.rewritten.add(number);
      }
    }
  }

  private async send(replacements: readonly Replacement[]): Promise<Outcome> {
    const changes = replacements.map(({ item: { partition, key, revision }, body }) => ({
      partition,
      key,
      expect: revision,
      action: { body },
    }));
    const plan = { timestamp: Date.now(), changes, replaced: replacements.map(({ replaced }) => replaced) };
    const outcome = await commit(this.context, plan, this.lease);
    return outcome === "lapsed" ? failLapsed() : outcome;
  }
}

async function changed<V extends Pick<Version, "parts">>(version: V, rewrite: Rewrite): Promise<V | undefined> {
  const old = new Set(version.parts.map(({ key }) => key));
  const parts = await rewrite(version.parts);
  return parts.every(({ key }) => old.has(key)) ? undefined : { ...version, parts };
}
