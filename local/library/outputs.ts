import { text } from "node:stream/consumers";
import type { QueryOptions } from "../../core/engine/engine.ts";
import type { Database } from "../database.ts";

type Queryable = Pick<Database, "query">;

/** Runs every statement, and yields their outputs one after another. */
export async function* queryBytes(
  database: Queryable,
  query: string,
  options?: QueryOptions,
): AsyncGenerator<Uint8Array> {
  for await (const { output } of database.query(query, options)) {
    if (output) yield* output.body;
  }
}

/** The same as one string, for results that fit in memory. */
export function queryText(database: Queryable, query: string, options?: QueryOptions): Promise<string> {
  return text(queryBytes(database, query, options));
}
