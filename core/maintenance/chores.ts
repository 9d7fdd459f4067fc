// A collection or a check that is asked for over HTTP. It outlasts a call, so it is started, and then polled.

import { Buffer } from "node:buffer";
import { SCRATCH_PREFIX } from "../ports.ts";
import { type Failure, failureOf } from "../service/failure.ts";
import { randomId } from "../storage/stored-object.ts";
import { type CheckReport, type CheckRequest, check } from "./check/check.ts";
import { type Allowance, type GcReport, gc } from "./gc.ts";
import type { DatabasePorts } from "./run-context.ts";

export type Chore =
  { readonly kind: "gc"; readonly waitSeconds?: number } | ({ readonly kind: "check" } & CheckRequest);

export type ReportOf<Kind extends Chore> = Kind extends { kind: "gc" } ? GcReport : CheckReport;

export interface ChoreTicket {
  readonly id: string;
  readonly chore: Chore;
}

/** It has neither while it runs. */
export interface ChoreStatus<Report = GcReport | CheckReport> {
  readonly id: string;
  readonly report?: Report;
  readonly error?: Failure;
}

/** An invocation may wait this long for its turn, and then run as long again. */
export const CHORE_QUEUE_MS = 15 * 60_000;

const keyOf = (id: string): string => `${SCRATCH_PREFIX}chores/${id}`;

export function reportOn<Kind extends Chore>(
  ports: DatabasePorts,
  chore: Kind,
  allowance: Allowance,
): Promise<ReportOf<Kind>> {
  const report =
    chore.kind === "gc"
      ? gc(ports, { waitMs: chore.waitSeconds && 1000 * chore.waitSeconds, ...allowance })
      : check(ports, { ...chore, ...allowance });
  return report as Promise<ReportOf<Kind>>;
}

export class Chores {
  private readonly ports: DatabasePorts;
  private readonly invoke?: (ticket: ChoreTicket) => Promise<void>;
  private readonly closing = new AbortController();
  private readonly running = new Map<string, Promise<void>>();

  /** `invoke` has `perform` called in another invocation. Without it, chores run in this process. */
  constructor(ports: DatabasePorts, invoke?: (ticket: ChoreTicket) => Promise<void>) {
    this.ports = ports;
    this.invoke = invoke;
  }

  async start(chore: Chore): Promise<ChoreStatus> {
    const id = randomId();
    await this.save({ id });
    if (this.invoke) await this.invoke({ id, chore });
    else this.track(id, this.perform({ id, chore }, { signal: this.closing.signal }));
    return { id };
  }

  async perform({ id, chore }: ChoreTicket, allowance: Allowance): Promise<void> {
    const work = reportOn(this.ports, chore, allowance);
    await this.save(
      await work.then(
        (report) => ({ id, report }),
        (error: unknown) => ({ id, error: failureOf(error) }),
      ),
    );
  }

  async find(id: string): Promise<ChoreStatus | undefined> {
    const { objects } = this.ports;
    const isRunningHere = this.running.has(id);
    const object = /^[\da-f]{32}$/.test(id) ? await objects.stat(keyOf(id)) : undefined;
    if (!object) return undefined;
    const status: ChoreStatus = JSON.parse(Buffer.from(await objects.get(object.key)).toString());
    const mayBeRunning = this.invoke ? object.modified > Date.now() - 2 * CHORE_QUEUE_MS : isRunningHere;
    if (status.report || status.error || mayBeRunning) return status;
    return { id, error: { kind: "cancelled", message: "The janitor stopped before it had finished; run it again" } };
  }

  /** Collects every so often, until it is closed. A run starts only when the last has ended. */
  collectEvery(intervalMs: number): void {
    const { signal } = this.closing;
    const run = async (): Promise<void> => {
      for (const problem of (await gc(this.ports, { signal })).problems) console.error(problem);
    };
    const timer = setInterval(() => this.running.has("timer") || this.track("timer", run()), intervalMs).unref();
    signal.addEventListener("abort", () => clearInterval(timer));
  }

  /** Stops what runs in this process, and waits until it has. */
  async close(): Promise<void> {
    this.closing.abort();
    await Promise.all(this.running.values());
  }

  private track(id: string, work: Promise<void>): void {
    const log = (error: unknown): void => {
      if (!this.closing.signal.aborted) console.error(error);
    };
    this.running.set(
      id,
      work.catch(log).finally(() => this.running.delete(id)),
    );
  }

  private save(status: ChoreStatus): Promise<void> {
    return this.ports.objects.putStream(keyOf(status.id), [Buffer.from(JSON.stringify(status))]);
  }
}
