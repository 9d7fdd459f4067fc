// One set of calls for a folder and for a server.

import { Buffer } from "node:buffer";
import { buffer, text } from "node:stream/consumers";
import { collect } from "../../core/execute/ahead.ts";
import type { ImportOptions } from "../../core/formats/importing/importer.ts";
import { checkQueryRequest } from "../../core/http/query-request.ts";
import { fail } from "../../core/model/errors.ts";
import { isUrl } from "../../core/model/paths.ts";
import { importStatement } from "../../core/operators/files/importing/statement.ts";
import { mapReduceStatement } from "../../core/operators/scripts/statement.ts";
import { ANONYMOUS } from "../../core/service/caller.ts";
import type { QueryRequest, Watcher } from "../../core/service/queries/record.ts";
import type { DatabaseOptions } from "../database.ts";
import { queryServer } from "../remote/queries.ts";
import { withUploads } from "../remote/transfer.ts";
import { batchOf, rowsOf, tablesIn } from "./batches.ts";
import type { Batch, Row } from "./cells.ts";
import { Query } from "./template.ts";

/** A URL uses the token, and a folder the others. */
export interface ConnectOptions extends DatabaseOptions {
  /** By default, `$HYPERSLAB_TOKEN`. */
  readonly token?: string;
}

export type CallOptions = Pick<QueryRequest, "language"> & Omit<Watcher, "onSuccess">;
export type TextOptions = CallOptions & Pick<QueryRequest, "format" | "precision">;

export interface MapReduceOptions extends Omit<CallOptions, "language"> {
  /** Anything that JSON can hold. The mapper and the reducer get it as their last argument. */
  readonly params?: unknown;
}

interface Backend {
  stream(request: QueryRequest, watcher: Watcher): AsyncGenerator<Uint8Array>;
  /** Runs `use` with the paths by which a query finds the caller's own files. */
  withFiles(
    paths: readonly string[],
    use: (paths: readonly string[]) => Promise<void>,
    signal?: AbortSignal,
  ): Promise<void>;
  close(): Promise<void>;
}

/** Opens a folder, creating it if need be, or the server at an `http` or `https` URL. */
export async function connect(
  place: string,
  { token = process.env.HYPERSLAB_TOKEN, ...options }: ConnectOptions = {},
): Promise<Client> {
  if (isUrl(place)) {
    return new Client({
      stream: (request, watcher) => queryServer({ ...watcher, url: place, token }, request),
      withFiles: (paths, use, signal) => withUploads({ server: { url: place, token, signal } }, paths, use),
      close: async () => undefined,
    });
  }
  const database = await (await import("../database.ts")).openDatabase(place, options);
  return new Client({
    stream: (request, watcher) => database.queries.stream(request, ANONYMOUS, watcher),
    withFiles: (paths, use) => use(paths),
    close: () => database.close(),
  });
}

/** The results of several statements come one after another. */
export class Client {
  private readonly backend: Backend;
  private isClosed = false;

  /** @internal */
  constructor(backend: Backend) {
    this.backend = backend;
  }

  /** Runs statements for their effects. */
  async run(query: Query | string, options?: CallOptions): Promise<void> {
    await buffer(this.bytes(query, { ...options, format: "none" }));
  }

  async *bytes(query: Query | string, options: TextOptions = {}): AsyncGenerator<Uint8Array> {
    if (this.isClosed) fail("argument", "The connection is closed");
    const { language, format, precision, ...watcher } = options;
    const given = query instanceof Query ? { query: query.text, language: query.language } : { query, language };
    yield* this.backend.stream(checkQueryRequest({ ...given, format, precision }), watcher);
  }

  text(query: Query | string, options?: TextOptions): Promise<string> {
    return text(this.bytes(query, options));
  }

  /** An Arrow IPC stream, which any Arrow library reads. */
  async arrow(query: Query | string, options?: CallOptions): Promise<Uint8Array> {
    return Buffer.concat(await collect(this.bytes(query, { ...options, format: "arrow" })));
  }

  /** The result a piece at a time, in bounded memory. */
  async *batches(query: Query | string, options?: CallOptions): AsyncGenerator<Batch> {
    for await (const table of tablesIn(this.bytes(query, { ...options, format: "arrow" }))) yield batchOf(table);
  }

  async rows(query: Query | string, options?: CallOptions): Promise<Row[]> {
    const rows: Row[] = [];
    for await (const table of tablesIn(this.bytes(query, { ...options, format: "arrow" }))) {
      for (const row of rowsOf(table)) rows.push(row);
    }
    return rows;
  }

  /** The rows that a script yields, one by one and in bounded memory. */
  async *mapReduce(script: string, { params, ...options }: MapReduceOptions = {}): AsyncGenerator<Row> {
    const query = scriptQuery(script, params);
    for await (const table of tablesIn(this.bytes(query, { ...options, format: "arrow" }))) yield* rowsOf(table);
  }

  /** Stores them instead, as a data frame. */
  async mapReduceInto(array: string, script: string, { params, ...options }: MapReduceOptions = {}): Promise<void> {
    await this.run(scriptQuery(script, params, array), options);
  }

  /** Like `hyperslab import`: the files are the caller's own, and `settings` are the operator's arguments. */
  import(
    files: string | readonly string[],
    array: string,
    settings: ImportOptions = {},
    options?: CallOptions,
  ): Promise<void> {
    const load = (paths: readonly string[]) =>
      this.run(new Query(importStatement({ paths, array, options: settings }), "afl"), options);
    return this.backend.withFiles([files].flat(), load, options?.signal);
  }

  async close(): Promise<void> {
    if (this.isClosed) return;
    this.isClosed = true;
    await this.backend.close();
  }
}

function scriptQuery(script: string, params: unknown, into?: string): Query {
  if (typeof script !== "string") fail("argument", "A script is the text of a module, as a string");
  try {
    return new Query(mapReduceStatement({ script, params: JSON.stringify(params), into }), "afl");
  } catch (error) {
    return fail("argument", `The params are not JSON: ${Object(error).message}`);
  }
}
