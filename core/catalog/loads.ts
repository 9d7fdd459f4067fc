// What the catalog knows of uploads: a permanent record of each load, and each array's rule and queue.

import type { ImportOptions } from "../formats/importing/importer.ts";
import type { Item, ItemKey, Table } from "../ports.ts";
import { randomId } from "../storage/stored-object.ts";
import { type Change, inlineValue, readInline } from "./items.ts";
import { sha256 } from "./keys.ts";

/** A load is skipped if its file was replaced or deleted before it could be read. */
export type LoadState = "queued" | "loading" | "loaded" | "failed" | "skipped";

export interface Load {
  readonly array: string;
  /** In the file area. */
  readonly path: string;
  /** A digest. */
  readonly contents: string;
  /** Counts the contents that the path has had, from 1. It is 0 for those that were never there to be read. */
  readonly serial: number;
  readonly bytes?: number;
  /** Milliseconds since 1970. */
  readonly uploaded: number;
  readonly state: LoadState;
  /** When it came into that state. */
  readonly since: number;
  readonly attempts: number;
  /** The latest attempt: its query, and the tag of the file that it reads. */
  readonly attempt?: { readonly query: string; readonly tag: string };
  readonly reason?: string;
}

export type LoadId = Pick<Load, "array" | "path" | "contents" | "serial">;

/** What was last seen at a path. While its tag is the same, so are its contents. */
export interface Sighting extends LoadId {
  readonly tag: string;
}

export interface LoadRule {
  readonly array: string;
  /** One AFL statement, to run in place of the import. */
  readonly query?: string;
  /** Of the import. */
  readonly options: ImportOptions;
}

/** A body as it was read, for a write that holds only if it is still so. */
export type Read<Body> = Body & { readonly revision: string };

const PARTITION = "events";
const LONGEST_REASON = 2000;

const hashOf = (...parts: string[]): string => sha256(JSON.stringify(parts)).slice(0, 32);
const keyOf = (key: string): ItemKey => ({ partition: PARTITION, key });
/** How the keys of one kind of item start: for all arrays, or for one. */
const prefixOf = (name: string, array?: string): string => `${name}/${array === undefined ? "" : hashOf(array)}`;
const nameOf = ({ path, contents }: Omit<LoadId, "serial">): string => `/${hashOf(path, contents)}/`;

const recordKey = (load: LoadId) => keyOf(prefixOf("load", load.array) + nameOf(load) + load.serial);
const sightingKey = (path: string) => keyOf(prefixOf("file", path));
const ruleKey = (array: string) => keyOf(prefixOf("rule", array));
const turnKey = (array: string) => keyOf(prefixOf("loading", array));

/** A load that has yet to end has a copy by which it is found. An array has one place for a load under way. */
function copyKeys(load: Load): ItemKey[] {
  if (load.state === "queued") return [keyOf(prefixOf("queued", load.array) + nameOf(load) + load.serial)];
  return load.state === "loading" ? [turnKey(load.array)] : [];
}

/** The changes that put a load into another state, or bring it into being. */
export function moving(from: Read<Load> | undefined, to: Omit<Load, "since">): Change[] {
  const body = { ...to, since: Date.now(), reason: to.reason?.slice(0, LONGEST_REASON), revision: undefined };
  return [
    { ...recordKey(to), expect: from?.revision ?? null, action: { body } },
    ...(from ? copyKeys(from) : []).map((key): Change => ({ ...key, action: "delete" })),
    ...copyKeys(body).map((key) => ({ ...key, expect: null, action: { body } })),
  ];
}

export function requeuing(load: Read<Load>, uploaded = load.uploaded): Change[] {
  return moving(load, { ...load, state: "queued", uploaded, attempts: 0, reason: undefined });
}

export function sighting(before: Read<Sighting> | undefined, body: Sighting): Change {
  return { ...sightingKey(body.path), expect: before?.revision ?? null, action: { body } };
}

export class LoadBook {
  private readonly table: Table;

  constructor(table: Table) {
    this.table = table;
  }

  find(id: LoadId): Promise<Read<Load> | undefined> {
    return this.get(recordKey(id));
  }

  /** Whether the path is known to have had these contents. */
  async knows(id: Omit<LoadId, "serial">): Promise<boolean> {
    return (await this.query(prefixOf("load", id.array) + nameOf(id))).length > 0;
  }

  all(array?: string): Promise<Read<Load>[]> {
    return this.query(prefixOf("load", array));
  }

  queued(array?: string): Promise<Read<Load>[]> {
    return this.query(prefixOf("queued", array));
  }

  loading(array?: string): Promise<Read<Load>[]> {
    return this.query(prefixOf("loading", array));
  }

  lastSeen(path: string): Promise<Read<Sighting> | undefined> {
    return this.get(sightingKey(path));
  }

  rule(array: string): Promise<LoadRule | undefined> {
    return this.get<LoadRule>(ruleKey(array));
  }

  rules(): Promise<LoadRule[]> {
    return this.query<LoadRule>(prefixOf("rule"));
  }

  async setRule(array: string, rule: Omit<LoadRule, "array"> | undefined): Promise<void> {
    await this.apply([{ ...ruleKey(array), action: rule ? { body: { ...rule, array } } : "delete" }]);
  }

  /** All or none. They share a revision, so a load's copy stands for its record. */
  apply(changes: readonly Change[]): Promise<boolean> {
    const revision = randomId();
    return this.table.transact(
      changes.map(({ action, ...target }) => ({
        ...target,
        action: action === "delete" ? action : { revision, value: inlineValue(action.body) },
      })),
    );
  }

  private async get<Body>(key: ItemKey): Promise<Read<Body> | undefined> {
    const item = await this.table.get(key);
    return item && parse(item);
  }

  private async query<Body>(prefix: string): Promise<Read<Body>[]> {
    return (await this.table.query(PARTITION, prefix)).map(parse<Body>);
  }
}

function parse<Body>(item: Item): Read<Body> {
  return { ...readInline<Body>(item), revision: item.revision };
}
