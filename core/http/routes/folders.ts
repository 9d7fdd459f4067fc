// Folders of the file area, for clients that move a Zarr store or clear up after an import.

import { Hono } from "hono";
import { fail } from "../../model/errors.ts";
import { compareText } from "../../model/types.ts";
import type { ObjectStore } from "../../ports.ts";
import type { Env } from "../context.ts";
import { pathOf } from "../request-path.ts";
import { needs, takesOnly } from "../roles.ts";

export interface FolderPage {
  /** In order, by their paths from the folder. */
  readonly files: readonly { readonly path: string; readonly size: number }[];
  /** Whether another call would find more. */
  readonly more: boolean;
}

const PAGE_FILES = 4000;

export function folderRoutes(files: ObjectStore): Hono<Env> {
  const routes = new Hono<Env>();
  const folderOf = (request: Request): string => pathOf(request).replace(/\/*$/, "/");

  async function pageOf(folder: string, after = ""): Promise<FolderPage> {
    const found = [];
    for await (const { key, size } of files.list(folder)) {
      const path = key.slice(folder.length);
      if (compareText(path, after) <= 0) continue;
      if (found.length === PAGE_FILES) return { files: found, more: true };
      found.push({ path, size });
    }
    return { files: found, more: false };
  }

  routes.get("/folders/*", needs("read"), async (c) => c.json(await pageOf(folderOf(c.req.raw), c.req.query("after"))));
  routes.delete("/folders/*", needs("write"), async (c) => {
    const folder = folderOf(c.req.raw);
    if (!/^tmp\/[^/.]/.test(folder)) fail("argument", `Only a folder inside tmp/ can be deleted, not '${folder}'`);
    const page = await pageOf(folder);
    await files.delete(page.files.map(({ path }) => folder + path));
    return c.json(page);
  });
  routes.all("/folders/*", takesOnly("DELETE, GET, HEAD"));
  return routes;
}
