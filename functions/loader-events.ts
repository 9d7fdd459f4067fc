import type { S3EventRecord } from "aws-lambda";
import type { ObjectStore } from "../core/ports.ts";
import { FILES_PREFIX } from "../core/service/access/file-area.ts";
import type { Loader } from "../core/service/loads/loader.ts";
import type { Queries } from "../core/service/queries/queries.ts";
import type { Ticket } from "../core/service/queries/record.ts";
import { MAX_KEY_BYTES } from "./ports/s3-object-store.ts";

type Created = Pick<S3EventRecord["s3"]["object"], "key" | "eTag">;

/**
 * A ticket comes from a load whose query has outlived an invocation. An event that is none of these, such as the
 * schedule's, asks only that the queues be seen to.
 */
export interface LoaderEvent extends Partial<Ticket> {
  /** From S3. */
  readonly Records?: readonly { readonly s3: { readonly object: Created } }[];
  /** From an admin, after events were lost. */
  readonly rescan?: boolean;
}

export async function handleEvent(
  { Records, id, leg, rescan }: LoaderEvent,
  { loader, queries, timeUp }: { readonly loader: Loader; readonly queries: Queries; readonly timeUp: AbortSignal },
): Promise<void> {
  const arrays = new Set<string>();
  for (const { s3 } of Records ?? []) {
    const key = await keyOf(s3.object, queries.service.objects);
    const array = key.startsWith(FILES_PREFIX) && (await loader.notice(key.slice(FILES_PREFIX.length), s3.object.eTag));
    if (array) arrays.add(array);
  }
  if (id !== undefined && leg !== undefined) await queries.resume({ id, leg }, timeUp);
  if (rescan) await loader.rescan();
  await loader.work(Records ? [...arrays] : await loader.busyArrays(), { timeUp });
}

/** S3 encodes a key as a form does, with `+` for a space. Some emulators send it as it is. */
async function keyOf({ key, eTag }: Created, objects: ObjectStore): Promise<string> {
  const decoded = new URLSearchParams(`key=${key.replaceAll("&", "%26")}`).get("key") ?? key;
  const isThere = async (name: string) => (await objects.stat(name))?.tag === eTag;
  const couldBePlain = decoded !== key && Buffer.byteLength(key) <= MAX_KEY_BYTES;
  return couldBePlain && !(await isThere(decoded)) && (await isThere(key)) ? key : decoded;
}
