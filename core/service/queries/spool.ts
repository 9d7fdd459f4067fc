// A status goes out before its body, so a result is held back until it is known to be whole.

import { Buffer } from "node:buffer";
import { randomUUID } from "node:crypto";
import { fail } from "../../model/errors.ts";
import { type ObjectStore, SCRATCH_PREFIX } from "../../ports.ts";
import { getStored } from "../../storage/stored-object.ts";

export const RESULT_PREFIX = `${SCRATCH_PREFIX}results/`;

const PART_BYTES = 8 * 2 ** 20;

export interface Spool {
  /** If they are few enough to hold. */
  readonly bytes?: Uint8Array<ArrayBuffer>;
  /** If they are in the object store. */
  readonly key?: string;
}

/** Reads `chunks` to their end: into memory if they fit `inlineBytes`, else into an object. */
export async function spool(
  chunks: AsyncGenerator<Uint8Array>,
  objects: ObjectStore,
  inlineBytes: number,
): Promise<Spool> {
  const head: Uint8Array[] = [];
  for (let size = 0; size <= inlineBytes; ) {
    const next = await chunks.next();
    if (next.done) return { bytes: Buffer.concat(head) };
    head.push(next.value);
    size += next.value.length;
  }
  async function* whole() {
    yield* head.splice(0);
    yield* chunks;
  }
  try {
    return { key: await write(whole(), objects) };
  } finally {
    // A store that fails early never reaches `chunks`, whose query must still end.
    await chunks.return(undefined);
  }
}

/** The key of an object with the spool's bytes, for a caller who will come for them later. */
export async function keep({ bytes, key }: Spool, objects: ObjectStore): Promise<string | undefined> {
  return bytes ? write([bytes], objects) : key;
}

/** The first `size` bytes that were kept under `key`. */
export async function* readKept(key: string, size: number, objects: ObjectStore): AsyncGenerator<Uint8Array> {
  for (let offset = 0; offset < size; offset += PART_BYTES) {
    const length = Math.min(PART_BYTES, size - offset);
    const part = await getStored(objects, key, { offset, length });
    yield part.length === length ? part : fail("damaged", `The object '${key}' is cut short`);
  }
}

async function write(chunks: AsyncIterable<Uint8Array> | Uint8Array[], objects: ObjectStore): Promise<string> {
  const key = RESULT_PREFIX + randomUUID();
  await objects.putStream(key, chunks);
  return key;
}
