// How a request or a reply of any size crosses a Lambda invocation, which carries 6 MB of JSON each way.
import { randomUUID } from "node:crypto";
import { deserialize, serialize } from "../../core/execute/serial.ts";
import { type ObjectStore, SCRATCH_PREFIX } from "../../core/ports.ts";
import { untilStopped } from "./stopping.ts";

/** Serialised data: in the invocation itself as base64, or in an object. */
export type Parcel = { readonly inline: string } | { readonly spilled: string };

/** What a worker is invoked with. */
export type Invocation = Parcel & { readonly id: string };

/** Base64 adds a third. */
export const MAX_INLINE_BYTES = 4_000_000;

export async function pack(value: unknown, objects: ObjectStore): Promise<Parcel> {
  const bytes = serialize(value);
  if (bytes.length <= MAX_INLINE_BYTES) return { inline: bytes.toString("base64") };
  const spilled = `${SCRATCH_PREFIX}${randomUUID()}/parcel`;
  await objects.putStream(spilled, [bytes]);
  return { spilled };
}

export async function unpack<T>(parcel: Parcel, objects: ObjectStore, signal?: AbortSignal): Promise<T> {
  const bytes =
    "inline" in parcel ? Buffer.from(parcel.inline, "base64") : await objects.get(parcel.spilled, undefined, signal);
  return deserialize(bytes);
}

/** Never throws: the bucket's lifecycle rule removes what is left. */
export async function discard(parcel: Parcel, objects: ObjectStore): Promise<void> {
  if ("spilled" in parcel) await objects.delete([parcel.spilled]).catch(() => {});
}

/** The worker's half of `LambdaWorkers`: a Lambda handler that answers each request with `answer`. */
export function parcelHandler<Request, Reply>(
  objects: ObjectStore,
  answer: (request: Request, signal: AbortSignal) => Promise<Reply>,
): (invocation: Invocation) => Promise<Parcel> {
  return async (invocation) => {
    const request = await unpack<Request>(invocation, objects);
    return pack(await untilStopped(invocation.id, objects, (signal) => answer(request, signal)), objects);
  };
}
