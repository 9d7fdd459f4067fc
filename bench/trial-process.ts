// Each trial has a process of its own, so that no engine inherits a cache or a heap.

import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import type { Outcome } from "./drivers.ts";
import type { Step } from "./suite/query.ts";

export interface Run extends Outcome {
  readonly milliseconds: number;
  /** Milliseconds from the start of the process to the end of this run. */
  readonly sinceLaunch: number;
  /** The most that the process has had resident so far, which only Linux tells. */
  readonly peakBytes?: number;
}

export class OutOfTime extends Error {}

export class TrialProcess {
  private readonly launched = performance.now();
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly lines: AsyncIterator<string>;
  private readonly complaints: Promise<string>;
  private readonly ended: Promise<unknown>;

  constructor(program: readonly string[], folder: string, threads: number) {
    const [command, ...args] = [...pinning(threads), ...program];
    this.child = spawn(command, args, { cwd: folder, env: environment(threads) });
    this.ended = once(this.child, "close");
    this.child.stdin.on("error", () => undefined);
    this.lines = createInterface(this.child.stdout)[Symbol.asyncIterator]();
    this.complaints = text(this.child.stderr);
  }

  /** `null` clears the last result. Past `seconds`, the process is ended and this throws `OutOfTime`. */
  async run(step: Step | null, seconds?: number): Promise<Run> {
    const timer = seconds === undefined ? undefined : setTimeout(() => this.child.kill("SIGKILL"), seconds * 1000);
    this.child.stdin.write(`${JSON.stringify(step)}\n`);
    const { value: line, done } = await this.lines.next();
    const sinceLaunch = performance.now() - this.launched;
    clearTimeout(timer);
    if (this.child.killed) throw new OutOfTime();
    if (done)
      throw new Error((await this.complaints).match(/^\[?[\w.]*(Error|Exception)\b.*/gm)?.at(-1) ?? "It ended early");
    const reply: Omit<Run, "sinceLaunch"> = JSON.parse(line);
    const peak = reply.ranElsewhere ? undefined : statusOf(this.child.pid, "VmHWM");
    return { ...reply, sinceLaunch, peakBytes: peak ? 1024 * Number.parseInt(peak, 10) : undefined };
  }

  async close(): Promise<void> {
    this.child.stdin.end();
    await this.ended;
  }
}

/** Without the settings that would hold OpenBLAS to an older kernel, or double the time that Node takes to start. */
function environment(threads: number): NodeJS.ProcessEnv {
  const kept = Object.entries(process.env).filter(([name]) => !/^(OPENBLAS_|NODE_EXTRA_CA_CERTS$)/.test(name));
  return { ...Object.fromEntries(kept), BENCH_THREADS: String(threads), OMP_NUM_THREADS: String(threads) };
}

function statusOf(pid: number | undefined, field: string): string | undefined {
  if (process.platform !== "linux") return undefined;
  return new RegExp(`^${field}:\\s*(.*)$`, "m").exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1];
}

/** Keeps helper threads, such as the garbage collector's, on the same cores too. Only Linux has a way to. */
function pinning(cores: number): string[] {
  const ranges = statusOf(process.pid, "Cpus_allowed_list");
  if (ranges === undefined || availableParallelism() <= cores) return [];
  const allowed = ranges.split(",").flatMap((range) => {
    const [first, last = first] = range.split("-").map(Number);
    return Array.from({ length: last - first + 1 }, (_, i) => first + i);
  });
  return ["taskset", "--cpu-list", allowed.slice(0, cores).join(",")];
}
