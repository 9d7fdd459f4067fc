// Times one query on one engine: in fresh processes, each of which goes on to warm runs.

import { median } from "./figures.ts";
import type { Laboratory } from "./laboratory.ts";
import type { Answer, Engine, Query, Step } from "./suite/query.ts";
import { OutOfTime, type Run, type TrialProcess } from "./trial-process.ts";

export interface Effort {
  /** In each process. */
  readonly warmRuns: number;
  readonly freshRuns: number;
  /** After so long, neither kind of run is repeated. There is always one of each. */
  readonly repeatSeconds: number;
  /** When a peer's run is stopped. */
  readonly limitSeconds: number;
}

export interface Timing {
  /** The median. */
  readonly milliseconds: number;
  readonly peakBytes?: number;
  readonly runs: number;
}

export interface Measurement {
  readonly warm: Timing;
  readonly fresh: Timing;
  /** A run was stopped, so the times are lower bounds and there is no answer. */
  readonly isStopped?: boolean;
  /** The distinct ones, of all runs. */
  readonly answers: readonly Answer[];
  /** By the first run. */
  readonly bytesRead?: number;
  /** Of the engine's whole folder. */
  readonly storedBytes?: number;
}

/** A quick query is repeated for at least so long, which steadies its median. */
const MIN_WARM_SECONDS = 0.4;

/** Work that pauses after each process, so that others can have a turn. */
export type Turns<Result = void> = AsyncGenerator<void, Result>;

/** A shared machine's speed drifts, so figures that will be divided by each other are taken side by side. */
export async function inTurns(contestants: readonly Turns[]): Promise<void> {
  const waiting = [...contestants];
  for (let next = waiting.shift(); next; next = waiting.shift()) {
    if (!(await next.next()).done) waiting.push(next);
  }
}

export async function* measure(lab: Laboratory, query: Query, engine: Engine, effort: Effort): Turns<Measurement> {
  await lab.prepare(query, engine);
  await lab.warmFileCache(query, engine);
  const measurements: Measurement[] = [];
  for (const step of [query.run[engine], query.alternative?.[engine]]) {
    if (step) measurements.push(yield* new Series(lab, query, engine, step, effort).measure());
  }
  const best = (mode: "warm" | "fresh") =>
    measurements.reduce((a, b) => (b[mode].milliseconds < a[mode].milliseconds ? b : a));
  const answers = measurements.flatMap((each) => each.answers);
  return { ...best("warm"), fresh: best("fresh").fresh, answers, storedBytes: lab.storedBytes(query, engine) };
}

/** The runs of one phrasing. */
class Series {
  private readonly fresh: Run[] = [];
  private readonly warm: Run[] = [];
  private readonly answers = new Map<string, Answer>();

  constructor(
    private readonly lab: Laboratory,
    private readonly query: Query,
    private readonly engine: Engine,
    private readonly step: Step,
    private readonly effort: Effort,
  ) {}

  async *measure(): Turns<Measurement> {
    const { fresh, warm, effort } = this;
    // An interrupted benchmark may have left a result behind.
    await this.tidy();
    try {
      do {
        await this.inNewProcess((trial) => this.runFreshThenWarm(trial));
        yield;
      } while (fresh.length < effort.freshRuns && secondsOf(fresh, "sinceLaunch") < effort.repeatSeconds);
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
      await this.tidy();
      if (warm.length === 0) return stoppedAfter(effort.limitSeconds);
    }
    const answers = [...this.answers.values()];
    return {
      warm: timingOf(warm, "milliseconds"),
      fresh: timingOf(fresh, "sinceLaunch"),
      answers,
      bytesRead: fresh[0].bytesRead,
    };
  }

  private get check(): Step | undefined {
    return this.query.check?.[this.engine];
  }

  private inNewProcess(work: (trial: TrialProcess) => Promise<void>): Promise<void> {
    return this.lab.trial(this.query, this.engine, this.step, work);
  }

  private async tidy(): Promise<void> {
    if (this.check) await this.inNewProcess((trial) => this.clear(trial));
  }

  private async runFreshThenWarm(trial: TrialProcess): Promise<void> {
    const { check } = this;
    const before = this.warm.length;
    const { warmRuns, repeatSeconds } = this.effort;
    const leastSeconds = this.query.fillsTheTime ? repeatSeconds : MIN_WARM_SECONDS;
    await this.runOnce(trial, this.fresh);
    const wantsMore = (warm: readonly Run[]): boolean =>
      secondsOf(warm, "milliseconds") < Math.min(repeatSeconds, warm.length < warmRuns ? Infinity : leastSeconds);
    do {
      await this.clear(trial);
      await this.runOnce(trial, this.warm);
    } while (wantsMore(this.warm.slice(before)));
    // The check comes last, so that it counts in no peak of memory.
    if (check) this.note(await trial.run(check));
    await this.clear(trial);
  }

  private async runOnce(trial: TrialProcess, runs: Run[]): Promise<void> {
    const run = await trial.run(this.step, this.engine === "hyperslab" ? undefined : this.effort.limitSeconds);
    runs.push(run);
    if (!this.check) this.note(run);
  }

  private note({ answer }: Run): void {
    this.answers.set(JSON.stringify(answer), answer);
  }

  private async clear(trial: TrialProcess): Promise<void> {
    if (!this.check) return;
    this.lab.removeResult(this.query, this.engine);
    if (typeof this.step === "string") await trial.run(null);
  }
}

type Clock = "milliseconds" | "sinceLaunch";

function secondsOf(runs: readonly Run[], clock: Clock): number {
  return runs.reduce((total, run) => total + run[clock], 0) / 1000;
}

function timingOf(runs: readonly Run[], clock: Clock): Timing {
  const peakBytes = Math.max(...runs.map((run) => run.peakBytes ?? 0)) || undefined;
  return { milliseconds: median(runs.map((run) => run[clock])), peakBytes, runs: runs.length };
}

function stoppedAfter(seconds: number): Measurement {
  const timing = { milliseconds: seconds * 1000, runs: 0 };
  return { warm: timing, fresh: timing, isStopped: true, answers: [] };
}
