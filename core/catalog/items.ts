// The envelope of every catalog item: a format version, a checksum, and either a body or the key of the object that holds it.

import { Buffer } from "node:buffer";
import { fail } from "../model/errors.ts";
import { type Item, type ItemKey, MAX_ITEM_BYTES, type ObjectStore, type Table, type TableWrite } from "../ports.ts";
import { checksum } from "../storage/checksum.ts";
import { checkFormat, decoding, FORMAT_VERSION, getDocument, putDocument, randomId } from "../storage/stored-object.ts";
import { labelOf, SPILL_PREFIX } from "./keys.ts";

/** DynamoDB allows 4 MB a transaction; the rest is room for keys. */
const TRANSACTION_BYTES = 3_800_000;

export interface Stores {
  readonly table: Table;
  readonly objects: ObjectStore;
}

export interface Change extends ItemKey {
  readonly expect?: string | null;
  readonly action: { readonly body: unknown } | "delete";
}

type Contents<Body> = { readonly body: Body } | { readonly object: string };

const checksumOf = (contents: object): number => checksum(Buffer.from(JSON.stringify(contents)));

function envelope(contents: Contents<unknown>): string {
  return JSON.stringify({ format: FORMAT_VERSION, checksum: checksumOf(contents), ...contents });
}

export function inlineValue(body: unknown): string {
  return envelope({ body });
}

/** For an item that is always small. */
export function inlineWrite({ partition, key }: ItemKey, body: unknown) {
  return { partition, key, action: { revision: randomId(), value: inlineValue(body) } } satisfies TableWrite;
}

export function readInline<Body>(item: Item): Body {
  return opening(item, (contents: Contents<Body>) =>
    "body" in contents ? contents.body : fail("damaged", "It has no body"),
  );
}

export async function readItem<Stored, T>(objects: ObjectStore, item: Item, parse: (body: Stored) => T): Promise<T> {
  return opening(item, (contents: Contents<Stored>) =>
    "body" in contents ? parse(contents.body) : getDocument(objects, contents.object, parse),
  );
}

/** The key of the object that holds the item's body, if it does not hold it itself. */
export function spillOf(item: Item): string | undefined {
  return opening(item, (contents) => ("object" in contents ? contents.object : undefined));
}

/** For an item that a head leads to, so that its absence is not the caller's mistake. */
export function failMissing(key: ItemKey): never {
  return fail("damaged", `The catalog item '${labelOf(key)}' is missing`);
}

function opening<Body, T>(item: Item, use: (contents: Contents<Body>) => T): T {
  return decoding(`the catalog item '${labelOf(item)}'`, () => {
    const { format, checksum, ...contents }: { format: number; checksum: number } & Contents<Body> = JSON.parse(
      item.value,
    );
    checkFormat(format);
    if (checksumOf(contents) !== checksum) fail("damaged", "It does not match its checksum");
    return use(contents);
  });
}

/** The writes for one transaction. The largest bodies go to objects first, until all the rest fit. */
export function prepareWrites(
  objects: ObjectStore,
  changes: readonly Change[],
  revision: string,
): Promise<TableWrite[]> {
  const values = changes.map(({ action }) => (typeof action === "string" ? "" : inlineValue(action.body)));
  const sizes = values.map((value) => Buffer.byteLength(value));
  const spilled = new Set<number>();
  let total = sizes.reduce((sum, size) => sum + size, 0);
  for (const index of [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a])) {
    if (sizes[index] <= MAX_ITEM_BYTES && total <= TRANSACTION_BYTES) break;
    spilled.add(index);
    total -= sizes[index];
  }
  return Promise.all(
    changes.map(async ({ action, ...target }, index) => {
      if (typeof action === "string") return { ...target, action };
      return {
        ...target,
        action: { revision, value: spilled.has(index) ? await spill(objects, action.body) : values[index] },
      };
    }),
  );
}

async function spill(objects: ObjectStore, body: unknown): Promise<string> {
  return envelope({ object: await putDocument(objects, SPILL_PREFIX, JSON.stringify(body)) });
}
