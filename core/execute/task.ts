import type { KernelContext } from "../expression/kernel.ts";
import { type ErrorData, HyperslabError } from "../model/errors.ts";
import type { Rights } from "../model/rights.ts";
import { SCRATCH_PREFIX } from "../ports.ts";
import type { ScriptLimits } from "../sandbox/sandbox.ts";
import type { Cost } from "./cost.ts";
import type { JobInput, JobName, JobReply } from "./jobs/index.ts";
import type { Patience } from "./resilience/patience.ts";

export interface TaskContext extends KernelContext {
  readonly rights: Rights;
  readonly patience: Patience;
  readonly regionCells: number;
  /** The prefix of the statement's scratch objects. */
  readonly scratch: string;
  /** A task that sends no more than this to an exchange puts it in its reply, not in a scratch object. */
  readonly replyBytes: number;
  /** A task that has this much to send writes it out. */
  readonly heldBytes: number;
  /** Set if the statement has users' JavaScript. */
  readonly scripts?: ScriptLimits;
}

/** Plain data that any worker can run, any number of times: each attempt writes keys of its own. */
export interface Task<Job extends JobName = JobName> {
  readonly job: Job;
  readonly input: JobInput<Job>;
  readonly context: TaskContext;
}

export type TaskOutcome = (
  | { readonly reply: unknown; readonly usedScratch: boolean }
  | { readonly error: ErrorData }
) & {
  /** Of its requests. Its time is priced by the planner, which knows whose time it was. */
  readonly cost: Readonly<Cost>;
  readonly milliseconds: number;
};

/** Throws the error of a task that failed. */
export function succeeded(outcome: TaskOutcome): Extract<TaskOutcome, { reply: unknown }> {
  if ("error" in outcome) throw new HyperslabError(outcome.error.kind, outcome.error.message, outcome.error.span);
  return outcome;
}

/** A smaller buffer may be a pool of Node's, and costs little to copy. */
const LEAST_OWN_BYTES = 2 ** 17;

/** The buffers of rendered output, which nothing else uses, so that a port may move them to the planner. */
export function ownBuffersOf({ job }: Task, outcome: TaskOutcome): ArrayBuffer[] {
  if ("error" in outcome || (job !== "render" && job !== "encodeRows")) return [];
  const buffers = (outcome.reply as JobReply<typeof job>).map(({ bytes }) => bytes.buffer as ArrayBuffer);
  return [...new Set(buffers)].filter(({ byteLength }) => byteLength >= LEAST_OWN_BYTES);
}

/** The prefix of all of a query's scratch objects. */
export function scratchOf(queryId: string): string {
  return `${SCRATCH_PREFIX}${queryId}/`;
}

export function queryIdOf({ context }: Task): string {
  return context.scratch.split("/")[1];
}
