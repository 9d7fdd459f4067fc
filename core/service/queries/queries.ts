import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { newQueryId } from "../../engine/engine.ts";
import { NO_COST } from "../../execute/cost.ts";
import { retryingStore, retryingTable } from "../../execute/resilience/stores.ts";
import { compareText } from "../../model/types.ts";
import type { QueryDirectory } from "../../operators/operator.ts";
import { type Caller, oversees } from "../caller.ts";
import { CANCELLED, failureOf } from "../failure.ts";
import { loadCheckpoint, startOf } from "./checkpoint.ts";
import { type Answer, Leg, type LegStart } from "./leg.ts";
import {
  awaits,
  failed,
  hasEnded,
  type QueryRecord,
  type QueryRequest,
  statusOf,
  type Ticket,
  type Watcher,
} from "./record.ts";
import { RecordStore } from "./record-store.ts";
import { CONSOLE_MONITOR, DEFAULT_TUNING, type Service, type Tuning } from "./service.ts";
import { whenAborted } from "./signals.ts";

export interface Call {
  readonly owner: Caller;
  /** From `newQueryId`, for a caller who must know it before the query starts. */
  readonly id?: string;
  /** Cancels the query, as long as the call lasts. */
  readonly signal?: AbortSignal;
  /** Ends the call, and leaves the query to go on in the background. */
  readonly timeUp?: AbortSignal;
}

/** The queries that one caller oversees. To that caller, the others do not exist. */
export interface SeenQueries extends QueryDirectory {
  find(id: string, timeUp?: AbortSignal): Promise<QueryRecord | undefined>;
  list(withEnded: boolean): Promise<QueryRecord[]>;
}

const TEXT_SHOWN = 2000;
const ENDED_SHOWN = 200;
const FIRST_POLL_MS = 20;
const LONGEST_POLL_MS = 250;
const ALL = (_record: QueryRecord): boolean => true;

/** The queries of a database. Any planner can answer for any that has a record, wherever it runs. */
export class Queries {
  readonly service: Service;
  private readonly records: RecordStore;
  private readonly running = new Map<string, Leg>();
  private readonly answers = new Set<Promise<Answer>>();
  /** The latest to have ended here. Most were too brief for a record, and are known nowhere else. */
  private readonly recent = new Map<string, QueryRecord>();

  constructor(service: Omit<Service, keyof Tuning | "monitor"> & Partial<Service>) {
    const { settings } = service.engine;
    const stores = { table: retryingTable(service.table, settings), objects: retryingStore(service.objects, settings) };
    this.service = { ...DEFAULT_TUNING, monitor: CONSOLE_MONITOR, ...service, ...stores };
    this.records = new RecordStore(stores);
  }

  /** Runs a query until it ends or the call's time is up. Only a syntax error is thrown; others are in the record. */
  async run(request: QueryRequest, { owner, id, signal, timeUp }: Call): Promise<Answer> {
    const leg = this.begin(request, owner, timeUp, id);
    const stopWatching = whenAborted(signal, () => leg.stop());
    try {
      const answer = this.finish(leg);
      if (this.service.invoke || !timeUp) return await answer;
      await Promise.race([answer, new Promise<void>((resolve) => whenAborted(timeUp, resolve))]);
      const isRecorded = await leg.heartbeat.beat();
      return isRecorded && !hasEnded(leg.record()) ? { record: leg.record() } : await answer;
    } finally {
      stopWatching();
    }
  }

  /** Starts a query in the background. It has a record, however soon it ends. */
  async submit(request: QueryRequest, owner: Caller): Promise<QueryRecord> {
    const leg = this.begin(request, owner, AbortSignal.abort());
    await leg.heartbeat.beat();
    const answer = this.finish(leg);
    return this.service.invoke ? (await answer).record : leg.record();
  }

  /** Runs a query here, to its end, for a caller who takes the result as it comes. */
  async *stream(request: QueryRequest, owner: Caller, watcher: Watcher = {}): AsyncGenerator<Uint8Array> {
    const leg = this.begin(request, owner);
    const stopWatching = whenAborted(watcher.signal, () => leg.stop());
    const timer = setInterval(() => watcher.onProgress?.(statusOf(leg.record())), this.service.heartbeatMs);
    try {
      yield* leg.stream();
      const { id, result } = leg.record();
      watcher.onSuccess?.({ id, hasResult: result !== undefined });
    } finally {
      clearInterval(timer);
      stopWatching();
      this.release(leg);
      watcher.onCost?.(leg.record().cost);
      watcher.onNotes?.(leg.record().notes ?? []);
    }
  }

  /** Runs the leg that the ticket names, unless another invocation has taken it. */
  async resume(ticket: Ticket, timeUp: AbortSignal): Promise<void> {
    const claim = this.newClaim();
    const record = await this.records.update(ticket.id, (now) =>
      awaits(now, ticket) ? { ...now, ...claim } : undefined,
    );
    if (record?.holder !== claim.holder) return;
    try {
      await this.finish(this.admit({ record, checkpoint: await loadCheckpoint(ticket, this.service.objects), timeUp }));
    } catch (error) {
      const failure = failureOf(error, undefined, (fault) => this.service.monitor.fault(fault, ticket.id));
      await this.records.update(ticket.id, () => failed(record, failure));
    }
  }

  seenBy(caller: Caller): SeenQueries {
    const isSeen = (record: QueryRecord) => oversees(caller, record);
    return {
      find: (id, timeUp) => this.find(id, timeUp, isSeen),
      list: (withEnded) => this.list(withEnded, isSeen),
      cancel: (id) => this.cancel(id, isSeen),
    };
  }

  /** The query's record: at once, or, given `timeUp`, when the query has ended or the time is up. */
  async find(id: string, timeUp?: AbortSignal, isSeen = ALL): Promise<QueryRecord | undefined> {
    for (let pause = FIRST_POLL_MS; ; pause = Math.min(2 * pause, LONGEST_POLL_MS)) {
      const record = this.running.get(id)?.record() ?? this.recent.get(id) ?? (await this.records.find(id));
      if (!record || !isSeen(record)) return undefined;
      if (hasEnded(record) || !timeUp || timeUp.aborted) return record;
      await sleep(this.running.has(id) ? FIRST_POLL_MS : pause, undefined, { signal: timeUp }).catch(() => undefined);
    }
  }

  /** Those that are queued or running, and if asked the latest that have ended. Oldest first. */
  async list(withEnded: boolean, isSeen = ALL): Promise<QueryRecord[]> {
    const recorded = [...(await this.records.live(this.running)), ...(withEnded ? await this.records.ended() : [])];
    const known = [...recorded, ...this.recent.values(), ...[...this.running.values()].map((leg) => leg.record())];
    const all = [...new Map(known.map((record) => [record.id, record])).values()].filter(isSeen).sort(byId);
    const ended = new Set(withEnded ? all.filter(hasEnded).slice(-ENDED_SHOWN) : []);
    return all.filter((record) => !hasEnded(record) || ended.has(record));
  }

  /** Tells whether the query was under way. Wherever it runs, it stops within a heartbeat. */
  async cancel(id: string, isSeen = ALL): Promise<boolean> {
    const found = await this.find(id, undefined, isSeen);
    if (!found || hasEnded(found)) return false;
    this.running.get(id)?.stop();
    await this.records.update(id, (now) =>
      now?.state === "queued" ? failed(now, CANCELLED) : now && { ...now, isCancelling: true },
    );
    return true;
  }

  /** Stops the queries that run here, and waits until they have ended. */
  async close(): Promise<void> {
    for (const leg of this.running.values()) leg.stop({ kind: "cancelled", message: "The server was stopped" });
    await Promise.all(this.answers);
  }

  private begin(request: QueryRequest, owner: Caller, timeUp?: AbortSignal, id = newQueryId()): Leg {
    const record: QueryRecord = {
      ...this.newClaim(),
      id,
      owner,
      query: request.query.slice(0, TEXT_SHOWN),
      created: Date.now(),
      leg: 0,
      progress: { statements: 0, finished: 0, stages: [] },
      cost: NO_COST,
    };
    return this.admit({ record, checkpoint: startOf(request), timeUp: this.service.invoke && timeUp });
  }

  private newClaim() {
    return { state: "running", holder: randomUUID(), expires: Date.now() + this.service.silenceMs } as const;
  }

  private admit(start: Omit<LegStart, "directory">): Leg {
    const leg = new Leg(this.service, { ...start, directory: this.seenBy(start.record.owner) });
    this.running.set(start.record.id, leg);
    this.service.monitor.began?.(start.record);
    return leg;
  }

  private finish(leg: Leg): Promise<Answer> {
    const answer = leg.run().finally(() => {
      this.answers.delete(answer);
      this.release(leg);
    });
    this.answers.add(answer);
    return answer;
  }

  private release(leg: Leg): void {
    const record = leg.record();
    this.service.monitor.left?.(record);
    if (this.running.get(record.id) === leg) this.running.delete(record.id);
    // A slice of a string keeps the whole alive, and a query may have megabytes.
    if (hasEnded(record)) this.recent.set(record.id, structuredClone(record));
    for (const oldest of this.recent.keys()) {
      if (this.recent.size <= ENDED_SHOWN) break;
      this.recent.delete(oldest);
    }
  }
}

const byId = (a: QueryRecord, b: QueryRecord): number => compareText(a.id, b.id);
