import { Meter } from "../../engine/meter.ts";
import { collect } from "../../execute/ahead.ts";
import { meteredStore, meteredTable } from "../../execute/cost.ts";
import { retryingStore, retryingTable } from "../../execute/resilience/stores.ts";
import { scratchOf } from "../../execute/task.ts";
import { fail, HyperslabError, toErrorData } from "../../model/errors.ts";
import type { QueryDirectory } from "../../operators/operator.ts";
import type { ObjectStore } from "../../ports.ts";
import { CANCELLED, type Failure, failureOf } from "../failure.ts";
import { type Checkpoint, saveCheckpoint } from "./checkpoint.ts";
import { Execution } from "./execution.ts";
import { Heartbeat } from "./heartbeat.ts";
import { awaits, failed, hasEnded, type QueryRecord } from "./record.ts";
import { RecordStore } from "./record-store.ts";
import type { Service } from "./service.ts";
import { keep, readKept, type Spool, spool } from "./spool.ts";

export interface Answer {
  readonly record: QueryRecord;
  /** The result, if it is at hand. */
  readonly bytes?: Uint8Array<ArrayBuffer>;
}

export interface LegStart {
  readonly record: QueryRecord;
  readonly checkpoint: Checkpoint;
  readonly directory: QueryDirectory;
  /** When to leave the rest of the query to another invocation. */
  readonly timeUp?: AbortSignal;
}

/** The part of a query that one invocation runs. Most queries have only one. */
export class Leg {
  readonly heartbeat: Heartbeat;
  private readonly service: Service;
  private readonly start: QueryRecord;
  private readonly meter: Meter;
  private readonly objects: ObjectStore;
  private readonly records: RecordStore;
  private readonly execution: Execution;
  private readonly stopping = new AbortController();
  private last?: QueryRecord;
  readonly logFault = (error: unknown): void => this.service.monitor.fault(error, this.start.id);

  /** Throws if the text is not a query. */
  constructor(service: Service, { record, checkpoint, directory, timeUp }: LegStart) {
    const { engine, journalPageBytes, wakeLoader } = service;
    const pauseMs = service.silenceMs + service.queueMs;
    const meter = new Meter(engine.settings, record.cost);
    const objects = retryingStore(meteredStore(engine.ports.objects, meter.cost), engine.settings);
    const table = retryingTable(meteredTable(engine.ports.table, meter.cost), engine.settings);
    const { signal } = this.stopping;
    this.service = service;
    this.start = record;
    this.meter = meter;
    this.objects = objects;
    this.records = new RecordStore({ table });
    const { id, owner: rights } = record;
    const context = { id, rights, engine, directory, meter, objects, journalPageBytes, pauseMs, signal, timeUp };
    this.execution = new Execution(checkpoint, { ...context, wakeLoader });
    for (const note of record.notes ?? []) this.execution.notes.add(note);
    this.heartbeat = new Heartbeat(this.records, this, service.heartbeatMs);
    if (record.isCancelling) this.stop();
  }

  record(): QueryRecord {
    if (this.last) return this.last;
    const expires = Date.now() + this.service.silenceMs;
    const notes = this.execution.notes.size > 0 ? [...this.execution.notes] : undefined;
    return { ...this.start, progress: this.execution.progress(), cost: this.meter.read(), expires, notes };
  }

  /** A commit that is under way is not stopped, so the query may yet succeed. */
  stop({ kind, message }: Failure = CANCELLED): void {
    this.stopping.abort(new HyperslabError(kind, message));
  }

  /** Holds the result back until it is whole. It never throws: a failure is in the record. */
  async run(): Promise<Answer> {
    try {
      const spooled = await spool(this.outputs(), this.objects, this.service.inlineBytes);
      if (!this.execution.isComplete) return { record: await this.handOver(spooled) };
      const isWanted = (await this.heartbeat.stop()) && this.execution.checkpoint.mediaTypes.length > 0;
      const output = isWanted ? await keep(spooled, this.objects) : spooled.key;
      return { record: await this.end(this.succeeded(output)), bytes: spooled.bytes };
    } catch (error) {
      const failure = failureOf(this.causeOf(error), this.execution.checkpoint.request.query, this.logFault);
      return { record: await this.end(failed(this.record(), failure)) };
    }
  }

  /** Gives the result as it comes, and keeps none of it. */
  async *stream(): AsyncGenerator<Uint8Array> {
    let failure = CANCELLED;
    try {
      yield* this.outputs();
    } catch (error) {
      const { kind, message } = toErrorData(this.causeOf(error));
      failure = { kind, message };
      throw this.causeOf(error);
    } finally {
      await this.end(this.execution.isComplete ? this.succeeded() : failed(this.record(), failure));
    }
  }

  private async *outputs(): AsyncGenerator<Uint8Array> {
    const { output } = this.start;
    if (output) {
      yield* readKept(output, this.execution.checkpoint.outputBytes, this.objects);
      await this.objects.delete([output]);
    }
    yield* this.execution.outputs();
  }

  private async handOver(spooled: Spool): Promise<QueryRecord> {
    const { mostLegs, queueMs, invoke } = this.service;
    const ticket = { id: this.start.id, leg: this.start.leg + 1 };
    if (ticket.leg >= mostLegs) fail("limit", `The query was stopped after ${mostLegs} invocations; split it up`);
    if (this.start.leg > 0 && !this.execution.hasAdvanced) {
      fail("limit", "The query got no further in a whole invocation; deploy with a larger timeoutSeconds");
    }
    const output = spooled.bytes?.length === 0 ? undefined : await keep(spooled, this.objects);
    await saveCheckpoint(ticket, this.execution.checkpoint, this.objects);
    await this.heartbeat.stop();
    this.stopping.signal.throwIfAborted();
    const waiting = { state: "queued", leg: ticket.leg, holder: undefined, expires: Date.now() + queueMs } as const;
    const queued = await this.heartbeat.write({ ...this.record(), ...waiting, output });
    this.last = queued;
    try {
      await invoke?.(ticket);
      return queued;
    } catch (error) {
      // The ticket may have got through all the same, and then the query is no longer ours to fail.
      const lost = failed(queued, failureOf(error, undefined, this.logFault));
      return (await this.records.update(ticket.id, (now) => (awaits(now, ticket) ? lost : undefined))) ?? lost;
    }
  }

  private succeeded(output?: string): QueryRecord {
    const { mediaTypes, outputBytes: bytes } = this.execution.checkpoint;
    const mediaType = mediaTypes.length > 1 ? "application/octet-stream" : mediaTypes.at(0);
    const result = mediaType === undefined ? undefined : { mediaType, bytes };
    return { ...this.record(), state: "succeeded", ended: Date.now(), result, output };
  }

  /** Work that is stopped knows only that it was cancelled, and not why. */
  private causeOf(error: unknown): unknown {
    return toErrorData(error).kind === "cancelled" ? (this.stopping.signal.reason ?? error) : error;
  }

  /** The outcome stands even if it cannot be recorded. Those who poll will then find the query overdue. */
  private async end(record: QueryRecord): Promise<QueryRecord> {
    try {
      if ((await this.heartbeat.stop()) && hasEnded(await this.heartbeat.write(record))) await this.clearUp();
    } catch (error) {
      this.logFault(error);
    }
    this.last = record;
    return record;
  }

  private async clearUp(): Promise<void> {
    const left = await collect(this.objects.list(scratchOf(this.start.id)));
    await this.objects.delete(left.map(({ key }) => key));
  }
}
