import { Hono } from "hono";
import { fail } from "../../model/errors.ts";
import type { ObjectStore } from "../../ports.ts";
import { normalize, noSuchFile } from "../../service/access/file-area.ts";
import type { Env } from "../context.ts";
import type { FileLinks } from "../file-links.ts";
import { objectReply } from "../object-reply.ts";
import { pathOf } from "../request-path.ts";
import { needs, takesOnly } from "../roles.ts";

export interface FileRouteOptions {
  readonly files: ObjectStore;
  readonly links: FileLinks;
  /** A larger file is streamed, or fetched from the store's own URL. */
  readonly inlineBytes: number;
  onUpload?(path: string): Promise<void>;
}

export function fileRoutes({ files, links, inlineBytes, onUpload }: FileRouteOptions): Hono<Env> {
  const routes = new Hono<Env>();

  routes.get("/files/*", needs("read"), ({ req }) => getFile(req.raw, files, inlineBytes));
  routes.put("/files/*", needs("write"), async (c) => {
    const { raw } = c.req;
    const path = pathOf(raw);
    await files.putStream(path, raw.body ? uploaded(raw.body) : []);
    await onUpload?.(normalize(path));
    return c.body(null, 204);
  });
  routes.all("/files/*", takesOnly("GET, HEAD, PUT"));

  routes.post("/uploads/*", needs("write"), async (c) => c.json(await links.issue(c.req.raw, "PUT")));
  routes.all("/uploads/*", takesOnly("POST"));
  routes.post("/downloads/*", needs("read"), async (c) => c.json(await links.issue(c.req.raw, "GET")));
  routes.all("/downloads/*", takesOnly("POST"));

  return routes;
}

async function getFile(request: Request, files: ObjectStore, inlineBytes: number): Promise<Response> {
  const path = pathOf(request);
  const file = await files.stat(path);
  if (!file) throw noSuchFile(path);
  const headers = { "content-type": "application/octet-stream", "x-content-type-options": "nosniff" };
  if (file.size > inlineBytes) return objectReply(files, file, { headers, signal: request.signal });
  return new Response(new Uint8Array(await files.get(path, undefined, request.signal)), { headers });
}

export async function* uploaded(body: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = body.getReader();
  for (;;) {
    const next = await reader.read().catch(() => fail("cancelled", "The upload broke off before its end"));
    if (next.done) return;
    yield next.value;
  }
}
