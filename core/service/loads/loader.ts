// Loads the files of each array one after another, since appends that raced would each be done many times.

import { type Load, LoadBook, moving, type Read } from "../../catalog/loads.ts";
import { newQueryId } from "../../engine/engine.ts";
import { collect, mapAhead } from "../../execute/ahead.ts";
import { inUploadOrder } from "../../operators/loads/list.ts";
import { fileArea, INCOMING } from "../access/file-area.ts";
import type { Caller } from "../caller.ts";
import { type Failure, failureOf } from "../failure.ts";
import type { Call, Queries } from "../queries/queries.ts";
import { hasEnded } from "../queries/record.ts";
import { admit, GONE, type Intake, observe } from "./intake.ts";
import { requestFor } from "./statement.ts";
import { editionOf, flawOf, uploadAt } from "./uploads.ts";

/** `signal` puts the load under way back in its queue, and `timeUp` leaves the rest to other invocations. */
export type WorkSignals = Pick<Call, "signal" | "timeUp">;

/** No token can have this name. */
const LOADER: Caller = { name: "(loader)", role: "write" };
const MOST_ATTEMPTS = 3;
const ARRAYS_AT_ONCE = 4;
const FILES_AT_ONCE = 8;
const DIED: Failure = { kind: "internal", message: "The loader stopped before the load had ended" };

/** It holds no state, so any number may work on one database, and any may die. */
export class Loader {
  private readonly queries: Queries;
  private readonly intake: Intake;
  private readonly book: LoadBook;

  constructor(queries: Queries, options: Pick<Intake, "tagsAreDigests" | "onFailure">) {
    this.queries = queries;
    this.book = new LoadBook(queries.service.table);
    this.intake = { ...options, book: this.book, files: fileArea(queries.service.objects) };
  }

  /** Queues the file if it is new, and gives the array that may now have work. `tag` is the event's, if it has one. */
  async notice(path: string, tag?: string): Promise<string | undefined> {
    const upload = uploadAt(path);
    if (upload) await admit(upload, upload.path === path ? tag : undefined, this.intake);
    return upload?.array;
  }

  /** Notices every file, for those whose events were lost. */
  async rescan(): Promise<void> {
    const files = await collect(this.intake.files.list(INCOMING));
    await collect(mapAhead(files, FILES_AT_ONCE, ({ key }) => this.notice(key)));
  }

  /** For a server that starts: it need not wait to learn that the one before is dead. If that one lives, it yields. */
  async takeOver(): Promise<void> {
    for (const load of await this.book.loading()) await this.settle(load, DIED);
  }

  /** Those that have loads queued or under way. */
  async busyArrays(): Promise<string[]> {
    return [...new Set([...(await this.book.loading()), ...(await this.book.queued())].map(({ array }) => array))];
  }

  /** Returns when each array's queue is empty or in other hands. */
  async work(arrays: readonly string[], signals: WorkSignals = {}): Promise<void> {
    const areSeenTo = await collect(mapAhead(arrays, ARRAYS_AT_ONCE, (array) => this.drain(array, signals)));
    if (areSeenTo.includes(false)) await this.queries.service.wakeLoader?.();
  }

  /** Whoever ends a load looks at the queue afterwards, so one who finds a load under way can leave. */
  private async drain(array: string, signals: WorkSignals): Promise<boolean> {
    for (let queue: Read<Load>[] = []; ; ) {
      const [current] = await this.book.loading(array);
      if (current) {
        const failure = await this.whyEnded(current);
        if (!failure) return true;
        await this.settle(current, failure);
        queue = [];
        continue;
      }
      if (queue.length === 0) queue = (await this.book.queued(array)).sort(inUploadOrder);
      const next = queue.shift();
      if (!next) return true;
      if (signals.signal?.aborted || signals.timeUp?.aborted) return false;
      if (!(await this.attempt(next, signals))) queue = [];
    }
  }

  /** Tells whether the load went as planned, which leaves the queue in the order that it had. */
  private async attempt(load: Read<Load>, signals: WorkSignals): Promise<boolean> {
    const flaw = flawOf(load);
    if (flaw !== undefined) return this.giveUp(load, flaw);
    const seen = await observe(load, this.intake);
    if (seen?.serial !== load.serial) return this.skip(load);

    const id = newQueryId();
    const rule = await this.book.rule(load.array);
    const attempt = { query: id, tag: seen.tag };
    await this.book.apply(moving(load, { ...load, state: "loading", attempts: load.attempts + 1, attempt }));
    // A refusal may be the answer to a retry of a write that got through.
    const taken = await this.book.find(load);
    if (taken?.state !== "loading" || taken.attempt?.query !== id) return false;

    const file = seen.files.find(({ key }) => key === load.path);
    const owner = { ...LOADER, pin: file && { path: load.path, tag: seen.tag, size: file.size } };
    const failure = await this.queries.run(requestFor(load, rule), { ...signals, owner, id }).then(
      ({ record }) => record.error,
      (error: unknown) => failureOf(error),
    );
    if (!failure) return true;
    await (signals.signal?.aborted ? this.putBack(taken) : this.settle(taken, failure));
    return false;
  }

  /** Nothing while its query lives. One that is younger than a heartbeat has no record yet. */
  private async whyEnded({ attempt, since }: Load): Promise<Failure | undefined> {
    const record = attempt && (await this.queries.find(attempt.query));
    if (record) return hasEnded(record) ? (record.error ?? DIED) : undefined;
    return Date.now() > since + this.queries.service.silenceMs ? DIED : undefined;
  }

  /** If the query committed after all, the load has changed since it was read, and nothing here takes effect. */
  private async settle(load: Read<Load>, { kind, message }: Failure): Promise<unknown> {
    if ((await editionOf(load.path, this.intake.files))?.tag !== load.attempt?.tag) return this.putBack(load);
    const mayPass = (kind === "internal" || kind === "conflict") && load.attempts < MOST_ATTEMPTS;
    if (!mayPass) return this.giveUp(load, message);
    return this.book.apply(moving(load, { ...load, state: "queued", reason: message }));
  }

  /** After an attempt that does not count against it. */
  private putBack(load: Read<Load>): Promise<boolean> {
    return this.book.apply(moving(load, { ...load, state: "queued", attempts: load.attempts - 1 }));
  }

  private async giveUp(load: Read<Load>, reason: string): Promise<boolean> {
    const isOurs = await this.book.apply(moving(load, { ...load, state: "failed", reason }));
    if (isOurs) this.intake.onFailure({ array: load.array, path: load.path, reason });
    return isOurs;
  }

  private async skip(load: Read<Load>): Promise<boolean> {
    const isOurs = await this.book.apply(moving(load, { ...load, state: "skipped", reason: GONE }));
    // The file may have come back meanwhile, and its event have found it still queued.
    await observe(load, this.intake);
    return isOurs;
  }
}
