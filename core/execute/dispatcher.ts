import { fail } from "../model/errors.ts";
import { inEvenRuns } from "../plan/batches.ts";
import type { ObjectStore, RunOptions, Workers } from "../ports.ts";
import { collect, mapAhead } from "./ahead.ts";
import type { JobInput, JobName, JobReply } from "./jobs/index.ts";
import { patienceOf } from "./resilience/patience.ts";
import type { TaskRunner } from "./runner.ts";
import { heldBytesOf, type Settings } from "./settings.ts";
import { type Stashed, stash } from "./stash.ts";
import { succeeded, type Task, type TaskContext, type TaskOutcome } from "./task.ts";

export interface Crew {
  readonly workers: Workers<Task, TaskOutcome>;
  /** The same code as a worker's, in the planner. */
  readonly runInline: TaskRunner;
  readonly objects: ObjectStore;
}

export interface Order<Job extends JobName> {
  readonly input: JobInput<Job>;
  /** About how many cells the task handles. */
  readonly work: number;
  /** How many of them it asks for. The rest are read only because they are stored with those. */
  readonly cells?: number;
}

/** Orders may be made as they are taken, and then their `length` is an estimate that improves. */
export type Orders<T> = Iterable<T> & { readonly length?: number };

export interface StageProgress {
  readonly job: JobName;
  /** Of its tasks. */
  readonly done: number;
  /** An estimate, until the last task has started. */
  readonly total: number;
}

/** What sets one statement's tasks apart from another's. */
export interface Run extends Pick<TaskContext, "rights" | "seed" | "scratch"> {
  readonly signal?: AbortSignal;
  /** Called as a stage starts, with a function that tells how far it is. */
  onStage?(progress: () => StageProgress): void;
}

/** Enough for the partial states of small aggregations, and little even from thousands of tasks. */
const WORKER_REPLY_BYTES = 16 * 1024;

const KEYS_PER_DELETE = 1000;
const DELETES_UNDER_WAY = 8;

/** Runs the tasks of one statement, and owns their scratch objects. */
export class Dispatcher {
  private readonly crew: Crew;
  private readonly settings: Settings;
  private readonly signal?: AbortSignal;
  private readonly onStage: Run["onStage"];
  private context: TaskContext;
  private mayHaveScratch = false;

  constructor(crew: Crew, settings: Settings, { rights: { role, session, pin }, seed, scratch, signal, onStage }: Run) {
    this.crew = crew;
    this.settings = settings;
    this.signal = signal;
    this.onStage = onStage;
    const { compiler, regionCells } = settings;
    this.context = {
      rights: { role, session, pin },
      patience: patienceOf(settings),
      seed,
      compiler,
      regionCells,
      scratch,
      replyBytes: WORKER_REPLY_BYTES,
      heldBytes: heldBytesOf(settings),
    };
  }

  /** From now on tasks may meet users' JavaScript. They get a sandbox, and none runs in the planner. */
  useSandbox(): void {
    const { scriptSeconds, scriptMegabytes } = this.settings;
    this.context = { ...this.context, scripts: { scriptSeconds, scriptMegabytes } };
  }

  /** The replies, in the order of the orders. Leaving early, or a failure, stops the tasks under way. */
  async *stream<Job extends JobName>(
    job: Job,
    orders: Orders<Order<Job>>,
    mostUnderWay = Number.POSITIVE_INFINITY,
  ): AsyncGenerator<JobReply<Job>> {
    const stage = new AbortController();
    const stop = (): void => stage.abort();
    const signal = this.signal ? AbortSignal.any([this.signal, stage.signal]) : stage.signal;
    let [work, started, done] = [0, 0, 0];
    this.onStage?.(() => ({ job, done, total: Math.max(started, orders.length ?? 0) }));
    const run = async ({ order, isOnly }: Marked<Order<Job>>, affinity: number): Promise<JobReply<Job>> => {
      this.signal?.throwIfAborted();
      work += order.work;
      checkSize(work / AMPLE_REREADING, this.settings);
      const inline = isOnly && isSmall(order, this.settings) && !this.context.scripts;
      started++;
      const reply = await this.runTask(job, order.input, inline, { signal, affinity, stage });
      done++;
      return reply as JobReply<Job>;
    };
    // Twice the workers, so that none waits for the planner or for a slower neighbour.
    yield* mapAhead(markOnly(orders), Math.min(mostUnderWay, 2 * this.crew.workers.concurrency), run, stop);
  }

  all<Job extends JobName>(job: Job, orders: Orders<Order<Job>>): Promise<JobReply<Job>[]> {
    return collect(this.stream(job, orders));
  }

  /** `value`, for each of the tasks of a stage. `copies` counts its items once for every task. */
  async share<T>(value: T, copies: number): Promise<Stashed<T>> {
    if (copies <= this.settings.directPieces) return { value };
    this.mayHaveScratch = true;
    return stash(value, this.context.scratch, this.crew.objects);
  }

  async removeScratch(): Promise<void> {
    if (!this.mayHaveScratch) return;
    const keys = (await collect(this.crew.objects.list(this.context.scratch))).map(({ key }) => key);
    const batches = inEvenRuns(keys, KEYS_PER_DELETE, () => 1);
    await collect(mapAhead(batches, DELETES_UNDER_WAY, (some) => this.crew.objects.delete(some)));
  }

  private async runTask<Job extends JobName>(
    job: Job,
    input: JobInput<Job>,
    inline: boolean,
    options: RunOptions,
  ): Promise<unknown> {
    const context = inline ? { ...this.context, replyBytes: Number.POSITIVE_INFINITY } : this.context;
    const task = { job, input, context };
    let usedScratch = !inline;
    try {
      const running = inline ? this.crew.runInline(task, options.signal) : this.crew.workers.run(task, options);
      const outcome = succeeded(await running);
      usedScratch = outcome.usedScratch;
      return outcome.reply;
    } finally {
      this.mayHaveScratch ||= usedScratch;
    }
  }
}

/** Passing over a cell on the way to a thin slice is at least this many times cheaper than working on it. */
const PASSED_OVER = 32;

function isSmall({ work, cells = work }: Order<JobName>, { inlineCells }: Settings): boolean {
  return work <= inlineCells || (PASSED_OVER * cells <= inlineCells && work <= PASSED_OVER * inlineCells);
}

/** A stage's work counts tiles that it reads more than once, so it may pass the estimate that was accepted. */
const AMPLE_REREADING = 32;

export function checkSize(cells: number, { maxQueryCells }: Settings): void {
  if (cells <= maxQueryCells) return;
  const [estimate, limit] = [cells, maxQueryCells].map((count) => count.toPrecision(2));
  fail("limit", `The query would handle about ${estimate} cells; the limit, maxQueryCells, is ${limit}`);
}

interface Marked<T> {
  readonly order: T;
  readonly isOnly: boolean;
}

function* markOnly<T>(orders: Iterable<T>): Generator<Marked<T>> {
  let held: Marked<T> | undefined;
  for (const order of orders) {
    if (held) yield { order: held.order, isOnly: false };
    held = { order, isOnly: !held };
  }
  if (held) yield held;
}
