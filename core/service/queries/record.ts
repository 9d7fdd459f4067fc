// What is known of a query, and the part of that which its caller is shown.

import type { Cost } from "../../execute/cost.ts";
import type { StageProgress } from "../../execute/dispatcher.ts";
import type { Language } from "../../language/syntax.ts";
import type { Caller } from "../caller.ts";
import type { Failure } from "../failure.ts";
import type { Upload } from "../loads/uploads.ts";

export interface QueryRequest {
  readonly query: string;
  readonly language?: Language;
  readonly format?: string;
  readonly precision?: number;
  /** @internal */
  readonly save?: Saving;
  /** @internal The upload that the query loads. Only the loader sets it. */
  readonly load?: Upload;
}

/** What shim calls saving: the result is the cells of the last statement alone, even if it writes them. */
export interface Saving {
  /** Whether each cell's coordinates follow its attributes. */
  readonly withCoordinates: boolean;
  readonly mostBytes?: number;
}

/** A query is queued while it waits for an invocation: its first, or its next. */
export type QueryState = "queued" | "running" | "succeeded" | "failed" | "cancelled";

export interface Progress {
  readonly statements: number;
  /** How many of them have ended, and keep their effects whatever follows. */
  readonly finished: number;
  /** The latest stages of the latest statement. */
  readonly stages: readonly StageProgress[];
}

export interface QueryStatus {
  readonly id: string;
  readonly owner: Pick<Caller, "name">;
  /** The start of its text. */
  readonly query: string;
  readonly state: QueryState;
  /** Milliseconds since 1970. */
  readonly created: number;
  readonly ended?: number;
  readonly progress: Progress;
  readonly cost: Readonly<Cost>;
  readonly error?: Failure;
  /** Sentences on what was inferred or left out, as by an import. */
  readonly notes?: readonly string[];
  /** Set once it has succeeded, if a statement has a result. */
  readonly result?: { readonly mediaType: string; readonly bytes: number };
}

export interface QueryRecord extends QueryStatus {
  /** The query runs with these rights to its end. */
  readonly owner: Caller;
  /** A leg is the part of a query that one invocation runs. This counts those before the present one. */
  readonly leg: number;
  /** Tells the invocation that runs this leg from one that was delivered twice. */
  readonly holder?: string;
  /** When to give the query up for dead, unless it has ended or been heard from. */
  readonly expires: number;
  /** A request to the holder, who alone knows whether it is too late. */
  readonly isCancelling?: boolean;
  /** The object that holds the output so far. */
  readonly output?: string;
}

/** Asks for one leg of a query to be run. All else is in the table and the object store. */
export interface Ticket {
  readonly id: string;
  readonly leg: number;
}

/** For a caller who stays with a query. */
export interface Watcher {
  /** Cancels the query. */
  readonly signal?: AbortSignal;
  /** Called about once a second. */
  onProgress?(status: QueryStatus): void;
  /** Called when the query has ended, in whatever way. */
  onCost?(cost: Readonly<Cost>): void;
  /** Likewise, with its notes on what was inferred or left out. */
  onNotes?(notes: readonly string[]): void;
  /** @internal Called when the query has succeeded. A result may have no bytes. */
  onSuccess?(outcome: { readonly id: string; readonly hasResult: boolean }): void;
}

export function hasEnded({ ended }: QueryStatus): boolean {
  return ended !== undefined;
}

export function awaits(record: QueryRecord | undefined, { leg }: Ticket): record is QueryRecord {
  return record?.state === "queued" && record.leg === leg;
}

export function statusOf(record: QueryRecord): QueryStatus {
  const { id, owner, query, state, created, ended, progress, cost, error, notes, result } = record;
  return { id, owner: { name: owner.name }, query, state, created, ended, progress, cost, error, notes, result };
}

export function failed(record: QueryRecord, error: Failure): QueryRecord {
  return {
    ...record,
    state: error.kind === "cancelled" ? "cancelled" : "failed",
    ended: Date.now(),
    error,
    output: undefined,
  };
}
