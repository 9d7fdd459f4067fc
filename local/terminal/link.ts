import { ANONYMOUS } from "../../core/service/caller.ts";
import type { QueryRequest, Watcher } from "../../core/service/queries/record.ts";
import type { DatabaseOptions } from "../database.ts";
import type { Connection } from "../remote/http-call.ts";

export type Target = { readonly server: Connection } | { readonly database: [folder: string, DatabaseOptions] };

/** A database, on a server or in a folder. */
export interface Link {
  query(request: QueryRequest, watcher: Watcher): AsyncIterable<Uint8Array>;
  close(): Promise<void>;
}

export async function openLink(target: Target): Promise<Link> {
  if ("server" in target) {
    const { queryServer } = await import("../remote/queries.ts");
    return { query: (request, watcher) => queryServer({ ...target.server, ...watcher }, request), async close() {} };
  }
  const { openDatabase } = await import("../database.ts");
  const { queries, close } = await openDatabase(...target.database);
  return { query: (request, watcher) => queries.stream(request, ANONYMOUS, watcher), close };
}

/** An empty query finds out now whether the server is there, and takes our token. */
export async function checkLink(link: Link): Promise<void> {
  for await (const _ of link.query({ query: "" }, {}));
}
