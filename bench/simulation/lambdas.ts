// An account's Lambdas. Tasks and replies really cross as parcels, on the planner's time; the work itself is modelled.

import { NO_COST, PRICES } from "../../core/execute/cost.ts";
import type { JobName } from "../../core/execute/jobs/index.ts";
import { Slots } from "../../core/execute/resilience/slots.ts";
import { deserialize, serialize } from "../../core/execute/serial.ts";
import type { Task, TaskOutcome } from "../../core/execute/task.ts";
import { type RunOptions, WorkerRefusal, type Workers } from "../../core/ports.ts";
import { LOOK_EVERY_MS } from "../../functions/ports/stopping.ts";
import { randomNumbers } from "../../test/expression/kernel-model.ts";
import type { Work, WorkerModel } from "./model.ts";
import { LINK_BYTES_PER_MS, type Link, OBJECT_LATENCY_MS } from "./network.ts";

export interface Conditions {
  /** The account's limit, of which the planner takes one. */
  readonly lambdas: number;
  readonly isHalfDuplex: boolean;
  /** Of a thousand invocations, how many run at a quarter of the speed. */
  readonly stragglers: number;
}

const INVOKE_MS = 20;
/** The planner's processor time for the SDK to sign and send a call. */
const CALL_MS = 1;
const COLD_START_MS = 500;
const STRAGGLING = 4;
/** Any invocation takes up to this many percent longer than the model says. */
const JITTER_PERCENT = 10;
const READS_UNDER_WAY = 3;
const PIECES_UNDER_WAY = 16;
/** Of a processor that does nothing but TLS and HTTP. */
const WIRE_BYTES_PER_MS = 500_000;
/** Of a processor that does nothing but the job, by the bytes that it reads. They are those that `--only workers` measures. */
const JOB_BYTES_PER_MS: Partial<Record<JobName, number>> = { distribute: 160_000, reduce: 370_000, unbundle: 250_000 };
const SHRED_BYTES_PER_MS = 70_000;
const WRITE_BYTES_PER_MS = 110_000;
/** For joining the bytes that move alone, which nothing hides either. */
const JOIN_BYTES_PER_MS = 250_000;

export class SimulatedLambdas implements Workers<Task, TaskOutcome> {
  readonly concurrency: number;
  /** What the planner's meter cannot see: the requests for a mark to stop, and all that a stopped invocation goes on to do. */
  readonly unseen = { milliseconds: 0, requests: 0, dollars: 0 };
  /** The SDK's share of the planner's processor. */
  private sdkFreeAt = 0;
  private readonly slots: Slots;
  private readonly random = randomNumbers(1);
  private running = 0;
  private warm = 0;

  constructor(
    private readonly model: WorkerModel,
    private readonly link: Link,
    private readonly conditions: Conditions,
  ) {
    this.concurrency = conditions.lambdas;
    this.slots = new Slots(conditions.lambdas);
  }

  run(task: Task, { signal }: RunOptions): Promise<TaskOutcome> {
    const { link } = this;
    const { clock } = link;
    return this.slots.use(signal, async () => {
      const request = serialize(task).toString("base64");
      this.sdkFreeAt = Math.max(this.sdkFreeAt, clock.now()) + CALL_MS;
      await clock.sleep(this.sdkFreeAt - clock.now() + INVOKE_MS, signal);
      await link.carry("out", request.length, signal);
      const reply = await this.invoke(task, signal);
      await link.carry("in", reply.length, signal);
      return deserialize(Buffer.from(reply, "base64"));
    });
  }

  private async invoke(task: Task, signal: AbortSignal): Promise<string> {
    const { clock } = this.link;
    if (this.running + 1 >= this.conditions.lambdas) throw new WorkerRefusal("throttled", "No Lambda is free");
    const startMs = ++this.running > this.warm ? COLD_START_MS : 0;
    this.warm = Math.max(this.warm, this.running);
    const { reply, milliseconds, cost } = clock.offstage(() => {
      const outcome = this.outcomeOf(task, startMs);
      return { ...outcome, reply: serialize(outcome).toString("base64") };
    });
    const startedAt = clock.now();
    let lastedMs = milliseconds;
    try {
      await clock.sleep(milliseconds, signal);
      this.running--;
      return reply;
    } catch (error) {
      // The planner leaves a mark, and the invocation ends when it next looks for one.
      const waitedMs = clock.now() - startedAt;
      const seenMs = Math.ceil((waitedMs + OBJECT_LATENCY_MS) / LOOK_EVERY_MS) * LOOK_EVERY_MS + OBJECT_LATENCY_MS;
      lastedMs = Math.min(milliseconds, seenMs);
      const [restMs, share] = [Math.max(0, lastedMs - waitedMs), lastedMs / milliseconds];
      clock.after(restMs, () => this.running--);
      this.unseen.milliseconds += restMs;
      this.unseen.requests += 1 + Math.round(share * cost.requests);
      this.unseen.dollars += PRICES.objectWrite + share * cost.dollars;
      throw error;
    } finally {
      const looks = Math.floor(lastedMs / LOOK_EVERY_MS);
      this.unseen.requests += looks;
      this.unseen.dollars += looks * PRICES.objectRead;
    }
  }

  private outcomeOf(task: Task, startMs: number): TaskOutcome {
    const work = this.model.workOf(task);
    const { bytesRead, bytesWritten, gets, puts, reply } = work;
    const luck =
      (this.random(1000) < this.conditions.stragglers ? STRAGGLING : 1) * (1 + this.random(JITTER_PERCENT + 1) / 100);
    const dollars = gets * PRICES.objectRead + puts * PRICES.objectWrite;
    const cost = { ...NO_COST, bytesRead, bytesWritten, requests: gets + puts, dollars };
    return { reply, usedScratch: true, cost, milliseconds: startMs + luck * this.durationOf(task.job, work) };
  }

  /** Reading, computing and writing overlap, so the slowest of them decides. */
  private durationOf(job: JobName, { bytesRead, bytesWritten, gets, loneBytes, shreds }: Work): number {
    const [readMs, writeMs] = [bytesRead / LINK_BYTES_PER_MS, bytesWritten / LINK_BYTES_PER_MS];
    const latencyMs = (gets * OBJECT_LATENCY_MS) / (job === "reduce" ? READS_UNDER_WAY : PIECES_UNDER_WAY);
    const rate = shreds ? SHRED_BYTES_PER_MS : (JOB_BYTES_PER_MS[job] ?? WRITE_BYTES_PER_MS);
    const computeMs = bytesRead / rate + (bytesRead + bytesWritten) / WIRE_BYTES_PER_MS;
    // The first stack of maps is read before any can be cut, as the last is written after all are.
    const cutMs = shreds ? loneBytes / LINK_BYTES_PER_MS : 0;
    const loneMs = loneBytes / LINK_BYTES_PER_MS + loneBytes / JOIN_BYTES_PER_MS;
    const overlapped = Math.max(readMs, writeMs, latencyMs, computeMs) + loneMs + cutMs;
    // The round trips that nothing hides: for a manifest or the targets, for the first read, and for the last write.
    return 3 * OBJECT_LATENCY_MS + Math.max(overlapped, this.conditions.isHalfDuplex ? readMs + writeMs : 0);
  }
}
