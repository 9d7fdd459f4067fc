import { fail } from "../model/errors.ts";
import type { Answer } from "../service/queries/leg.ts";
import type { Queries } from "../service/queries/queries.ts";
import { failureReply } from "./error-reply.ts";
import { objectReply } from "./object-reply.ts";
import { headersOf } from "./query-headers.ts";

/** The reply for a query that has ended: its error, or its cells. The last reader has a large result deleted. */
export async function resultReply(
  { record, bytes }: Answer,
  { service: { objects, inlineBytes } }: Queries,
  { signal, isLastReader }: { signal: AbortSignal; isLastReader: boolean },
): Promise<Response> {
  const { id, error, result, output } = record;
  if (error) {
    const reply = failureReply(error);
    for (const [name, value] of Object.entries(headersOf(record))) reply.headers.set(name, value);
    return reply;
  }
  if (!result) return new Response(null, { status: 204, headers: headersOf(record) });
  const headers = { ...headersOf(record), "content-type": result.mediaType };
  if (bytes) return new Response(bytes, { headers });
  const object = output === undefined ? undefined : await objects.stat(output);
  if (object?.size !== result.bytes) return fail("not-found", `The result of query ${id} is no longer kept`);
  if (object.size <= inlineBytes) return new Response(new Uint8Array(await objects.get(object.key)), { headers });
  const release = isLastReader ? () => objects.delete([object.key]) : undefined;
  return objectReply(objects, object, { headers, signal, release });
}
