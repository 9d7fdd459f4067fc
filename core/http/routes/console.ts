// The web console's own files. They hold no data, so they need no token.

import { Hono } from "hono";
import { compress } from "hono/compress";
import { etag } from "hono/etag";
import { fail } from "../../model/errors.ts";
import type { ObjectStore } from "../../ports.ts";
import type { Env } from "../context.ts";
import { needs } from "../roles.ts";

/** Reads one of the files that the build makes of web/. */
export type ConsoleFiles = (name: string) => Promise<Uint8Array>;

const FILES = [
  { path: "/", name: "index.html", type: "text/html" },
  { path: "/console/main.js", name: "main.js", type: "text/javascript" },
  { path: "/console/main.css", name: "main.css", type: "text/css" },
  { path: "/console/icon.svg", name: "icon.svg", type: "image/svg+xml" },
];

export function consoleRoutes(read: ConsoleFiles | undefined, store: ObjectStore): Hono<Env> {
  const routes = new Hono<Env>();
  for (const { path, name, type } of FILES) {
    routes.get(path, needs("anyone"), compress(), etag(), async (c) => {
      const bytes = await read?.(name).catch(() => undefined);
      if (!bytes) fail("not-found", "This server has no console; 'npm run build' makes it");
      return c.body(new Uint8Array(bytes), 200, {
        "content-type": `${type}; charset=utf-8`,
        "cache-control": "no-cache",
        "content-security-policy": await policyFor(store),
        "referrer-policy": "same-origin",
        "x-content-type-options": "nosniff",
      });
    });
  }
  return routes;
}

/** The page may call its own server and, for uploads and large results, the host of the store's presigned URLs. */
async function policyFor(store: ObjectStore): Promise<string> {
  const presigned = await store.presign("console", "GET", 1);
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    presigned ? `connect-src 'self' ${new URL(presigned).origin}` : "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join("; ");
}
