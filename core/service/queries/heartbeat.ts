import { CANCELLED, type Failure } from "../failure.ts";
import { hasEnded, type QueryRecord } from "./record.ts";
import type { RecordStore } from "./record-store.ts";

interface Subject {
  /** The record as its holder sees it now. */
  record(): QueryRecord;
  stop(reason: Failure): void;
  logFault(error: unknown): void;
}

/**
 * Keeps a running query's record up to date, and learns from it of a cancellation. The first beat makes the record,
 * so a query that ends before then writes nothing.
 */
export class Heartbeat {
  private readonly records: RecordStore;
  private readonly subject: Subject;
  private readonly timer: ReturnType<typeof setInterval>;
  private mayBeRecorded: boolean;
  private isStopped = false;
  private underWay?: Promise<void>;

  constructor(records: RecordStore, subject: Subject, intervalMs: number) {
    this.records = records;
    this.subject = subject;
    this.mayBeRecorded = subject.record().leg > 0;
    this.timer = setInterval(() => this.beat(), intervalMs);
  }

  /** Tells whether the query has a record. It has, unless it ended first. A beat that fails is only logged. */
  async beat(): Promise<boolean> {
    if (!this.isStopped) {
      this.underWay ??= this.report()
        .catch(this.subject.logFault)
        .finally(() => {
          this.underWay = undefined;
        });
    }
    await this.underWay;
    return this.mayBeRecorded;
  }

  /** Tells whether there is a record to bring to an end. */
  async stop(): Promise<boolean> {
    this.isStopped = true;
    clearInterval(this.timer);
    await this.underWay;
    return this.mayBeRecorded;
  }

  /** Replaces the record, provided that it still has the same holder, and gives it as it then stands. */
  async write(next: QueryRecord): Promise<QueryRecord> {
    const { id, holder } = this.subject.record();
    this.mayBeRecorded = true;
    const change = (current?: QueryRecord) =>
      !current || current.holder === holder ? { ...next, isCancelling: current?.isCancelling } : undefined;
    return (await this.records.update(id, change)) ?? next;
  }

  private async report(): Promise<void> {
    const record = await this.write(this.subject.record());
    // A query that others have given up for dead must not go on to commit.
    if (hasEnded(record) || record.isCancelling) this.subject.stop(record.error ?? CANCELLED);
  }
}
