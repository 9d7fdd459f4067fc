// What the commands that run queries share: where they run, progress and notes on stderr, and Ctrl-C.

import type { Cost } from "../../core/execute/cost.ts";
import { HyperslabError } from "../../core/model/errors.ts";
import type { QueryRequest, Watcher } from "../../core/service/queries/record.ts";
import type { Connection } from "../remote/http-call.ts";
import { type Link, openLink, type Target } from "../terminal/link.ts";
import { complain, print } from "../terminal/output.ts";
import { DATABASE_FLAGS } from "./flags.ts";
import { interruptionSignal, statusOf } from "./interruption.ts";
import { describeCost, ProgressLine } from "./progress.ts";
import { TARGET_FLAGS, type TargetValues, targetOf } from "./target.ts";

export const SESSION_FLAGS = { ...DATABASE_FLAGS, ...TARGET_FLAGS, stats: { type: "boolean" } } as const;

/** Those of the commands whose queries the user writes. */
export const QUERY_FLAGS = {
  ...SESSION_FLAGS,
  language: { type: "string" },
  format: { type: "string", short: "o" },
  precision: { type: "string" },
  "server-files": { type: "boolean" },
} as const;

type Values = TargetValues & { readonly stats?: boolean; readonly "server-files"?: boolean };

const MAY_NAME_FILES = /import|input|load|save/i;

export class Session {
  readonly progress = new ProgressLine(process.stderr);
  /** Applied to each note and error. */
  reword = (message: string): string => message;
  private readonly values: Values;
  private target?: Target;
  private opened?: Link;
  private signal?: AbortSignal;
  private cost?: Readonly<Cost>;
  private notes: readonly string[] = [];

  constructor(values: Values) {
    this.values = values;
  }

  /** Known once work has begun, and absent if the database is a folder. */
  get server(): Connection | undefined {
    const { target, signal } = this;
    return target && "server" in target ? { ...target.server, signal } : undefined;
  }

  async link(): Promise<Link> {
    this.target ??= await targetOf(this.values);
    this.opened ??= await openLink(this.target);
    return this.opened;
  }

  async close(): Promise<void> {
    await this.opened?.close();
  }

  /** Does all of a command's work, and gives the exit status. An error points into `query`, if the user wrote one. */
  run(work: () => Promise<void>, query?: string): Promise<number> {
    return this.step(work, interruptionSignal(), query).finally(() => this.close());
  }

  /** The same, but the database stays open for more. */
  async step(work: () => Promise<void>, signal: AbortSignal, query?: string): Promise<number> {
    this.signal = signal;
    this.cost = undefined;
    this.notes = [];
    const status = await statusOf(this.perform(work), signal, query);
    if (this.values.stats && this.cost) complain(describeCost(this.cost));
    return status;
  }

  /** Its paths are the database's own. */
  async *query(request: QueryRequest): AsyncGenerator<Uint8Array> {
    const watcher: Watcher = {
      signal: this.signal,
      onProgress: (status) => this.progress.show(status),
      onCost: (cost) => (this.cost = cost),
      onNotes: (notes) => (this.notes = notes),
    };
    yield* (await this.link()).query(request, watcher);
  }

  /** Its paths are the user's, even on a server. */
  async *queryWithFiles(request: QueryRequest): AsyncGenerator<Uint8Array> {
    const { server, progress } = this;
    if (!server || this.values["server-files"] || !MAY_NAME_FILES.test(request.query))
      return yield* this.query(request);
    const files = await (await import("./local-files.ts")).LocalFiles.namedBy(request);
    if (!files) return yield* this.query(request);
    yield* files.around((query) => this.query({ ...request, query }), server, progress);
    this.notes = this.notes.map((note) => files.reword(note));
  }

  async print(chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<void> {
    for await (const chunk of chunks) {
      if (process.stdout.isTTY) this.progress.yieldTo(chunk);
      await print(chunk);
    }
  }

  private async perform(work: () => Promise<void>): Promise<number> {
    try {
      this.target ??= await targetOf(this.values);
      await work();
    } catch (error) {
      throw error instanceof HyperslabError
        ? new HyperslabError(error.kind, this.reword(error.message), error.span)
        : error;
    } finally {
      this.progress.clear();
    }
    for (const note of this.notes) complain(`note: ${this.reword(note)}`);
    return 0;
  }
}
