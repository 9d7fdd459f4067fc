import { Worker } from "node:worker_threads";
import { HyperslabError } from "../core/model/errors.ts";
import { WorkerRefusal } from "../core/ports.ts";
import { codeOf } from "./disk.ts";
import type { ThreadOrder } from "./thread-side.ts";

export interface ThreadProgram {
  /** A module that calls `answerRequests`. */
  readonly entry: URL;
  /** What it finds as `workerData`. */
  readonly data?: unknown;
}

/** How long an aborted request may take to stop, before its thread is ended and its cache lost. */
const ABORT_GRACE_MS = 1000;

/** One place in the pool. Its thread starts on first use, and again after a crash. */
export class Thread<Request, Reply> {
  private readonly program: ThreadProgram;
  private worker?: Worker;
  private pending?: { resolve(reply: Reply): void; reject(error: unknown): void };

  constructor(program: ThreadProgram) {
    this.program = program;
  }

  /** One request at a time. It settles only when the thread is free again. */
  async run(request: Request, signal: AbortSignal): Promise<Reply> {
    this.worker ??= this.start();
    const { worker } = this;
    const send = (order: ThreadOrder<Request>) => worker.postMessage(order);
    let grace: NodeJS.Timeout | undefined;
    const abort = () => {
      send("abort");
      grace = setTimeout(() => this.stop(), ABORT_GRACE_MS);
    };
    signal.addEventListener("abort", abort, { once: true });
    worker.ref();
    try {
      return await new Promise<Reply>((resolve, reject) => {
        this.pending = { resolve, reject };
        send({ request });
      });
    } finally {
      this.pending = undefined;
      signal.removeEventListener("abort", abort);
      clearTimeout(grace);
      if (this.worker === worker) worker.unref();
    }
  }

  async stop(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    this.pending?.reject(new HyperslabError("cancelled", "The worker thread was stopped"));
    await worker?.terminate();
  }

  private start(): Worker {
    const worker = startWorker(this.program);
    const crash = (cause: unknown) => {
      if (this.worker !== worker) return;
      this.pending?.reject(crashError(cause));
      this.stop();
    };
    worker.on("message", (reply: Reply) => this.worker === worker && this.pending?.resolve(reply));
    worker.on("error", crash).on("messageerror", crash);
    worker.on("exit", (code) => crash(`it exited with code ${code}`));
    return worker;
  }
}

function crashError(cause: unknown): HyperslabError {
  if (codeOf(cause) === "ERR_WORKER_OUT_OF_MEMORY") {
    return new WorkerRefusal("exhausted", "A worker thread ran out of memory", { cause });
  }
  return new HyperslabError("internal", `A worker thread crashed: ${cause}`, undefined, { cause });
}

/**
 * Cells are not among V8's objects, so a thread needs little of its heap. V8 lets garbage pile up in proportion to these
 * limits, which by default would add 60 MB to each thread of a long query.
 */
const HEAP_LIMITS = { maxYoungGenerationSizeMb: 12, maxOldGenerationSizeMb: 1024 };

function startWorker({ entry, data }: ThreadProgram): Worker {
  // The parent's flags, such as `--eval` and `--input-type`, say nothing about how to run this module.
  const options = {
    workerData: data,
    execArgv: [],
    resourceLimits: HEAP_LIMITS,
  };
  if (!entry.pathname.endsWith(".ts")) return new Worker(entry, options);
  return new Worker(new URL("./source-thread.mjs", import.meta.url), { ...options, argv: [entry.href] });
}
