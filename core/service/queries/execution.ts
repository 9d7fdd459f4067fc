import type { Engine } from "../../engine/engine.ts";
import type { Meter } from "../../engine/meter.ts";
import type { StageProgress } from "../../execute/dispatcher.ts";
import { NO_FORMAT } from "../../execute/exports/index.ts";
import { scratchOf } from "../../execute/task.ts";
import { parseStatements } from "../../language/parse.ts";
import type { Syntax } from "../../language/syntax.ts";
import { fail } from "../../model/errors.ts";
import type { Rights } from "../../model/rights.ts";
import { withKey } from "../../operators/loads/rule-query.ts";
import type { QueryDirectory } from "../../operators/operator.ts";
import type { ObjectStore } from "../../ports.ts";
import { recordingLoad } from "../loads/statement.ts";
import type { Checkpoint } from "./checkpoint.ts";
import { Journal } from "./journal.ts";
import type { Progress } from "./record.ts";
import { Deadline, replayable } from "./replay.ts";

export interface ExecutionContext {
  readonly id: string;
  readonly rights: Rights;
  readonly engine: Engine;
  readonly directory: QueryDirectory;
  readonly wakeLoader?: () => Promise<void>;
  readonly meter: Meter;
  readonly objects: ObjectStore;
  readonly journalPageBytes: number;
  /** How long a statement that is cut off may have to wait to go on. */
  readonly pauseMs: number;
  readonly signal: AbortSignal;
  /** Ends the outputs early, at a checkpoint. Without it nothing is journalled. */
  readonly timeUp?: AbortSignal;
}

const STAGES_SHOWN = 20;
/** Notes are kept in the query's record, which must stay small. */
const MOST_NOTES = 40;
const LONGEST_NOTE = 1000;

/** Runs a query's statements from a checkpoint on. */
export class Execution {
  checkpoint: Checkpoint;
  /** Whether anything was done that another execution would not have to do again. */
  hasAdvanced = false;
  /** A statement that is bound again makes the same ones again. */
  readonly notes = new Set<string>();
  private readonly context: ExecutionContext;
  private readonly statements: readonly Syntax[];
  private stages: (() => StageProgress)[] = [];

  /** Throws if the text is not a query. */
  constructor(checkpoint: Checkpoint, context: ExecutionContext) {
    this.checkpoint = checkpoint;
    this.context = context;
    this.statements = parseStatements(checkpoint.request.query, checkpoint.request.language ?? "afl");
  }

  get isComplete(): boolean {
    return this.checkpoint.finished === this.statements.length;
  }

  progress(): Progress {
    const stages = this.stages.map((progress) => progress());
    return { statements: this.statements.length, finished: this.checkpoint.finished, stages };
  }

  /** If it ends before the query is complete, only the checkpoint's `outputBytes` count. */
  async *outputs(): AsyncGenerator<Uint8Array> {
    const { id, objects, journalPageBytes: pageBytes, pauseMs, signal, timeUp } = this.context;
    for (const statement of this.statements.slice(this.checkpoint.finished)) {
      signal.throwIfAborted();
      if (timeUp?.aborted) return;
      const replay = timeUp && {
        journal: new Journal({ objects, prefix: scratchOf(id), pageBytes }, this.checkpoint.journal),
        deadline: new Deadline(timeUp, pauseMs),
      };
      try {
        yield* this.run(statement, replay);
        this.hasAdvanced = true;
      } catch (error) {
        if (!replay?.deadline.hasStruck) throw error;
        signal.throwIfAborted();
        this.checkpoint = { ...this.checkpoint, journal: replay.journal.contents };
        this.hasAdvanced ||= replay.journal.hasGrown;
        return;
      }
    }
  }

  private async *run(statement: Syntax, replay?: { journal: Journal; deadline: Deadline }): AsyncGenerator<Uint8Array> {
    const { id, rights, engine, directory, wakeLoader, meter, signal } = this.context;
    let { request, finished, mediaTypes, outputBytes } = this.checkpoint;
    this.stages = [];
    const onStage = (progress: () => StageProgress): void => {
      this.stages = [...this.stages, progress].slice(-STAGES_SHOWN);
    };
    const note = (sentence: string): void => {
      if (this.notes.size < MOST_NOTES) this.notes.add(sentence.slice(0, LONGEST_NOTE));
    };
    const { precision, save, load } = request;
    const isDropped = save && finished + 1 < this.statements.length;
    const wanted = isDropped ? { format: NO_FORMAT } : { format: request.format, fetch: save };
    const query = { id, rights, directory, note, wakeLoader };
    const beforeCommit = load && recordingLoad(load, id, this.notes);
    const results = engine.execute(
      load ? withKey(statement, load.path) : statement,
      { query, meter, ...wanted, precision, signal, onStage, beforeCommit },
      replay && ((resources) => replayable(resources, replay.journal, replay.deadline)),
    );
    for await (const { output } of results) {
      if (!output) continue;
      mediaTypes = [...new Set(mediaTypes).add(output.mediaType)];
      for await (const chunk of output.body) {
        outputBytes += chunk.length;
        if (save?.mostBytes !== undefined && outputBytes > save.mostBytes) {
          fail("limit", `The result is larger than the ${save.mostBytes} bytes that result_size_limit allows`);
        }
        yield chunk;
      }
    }
    this.checkpoint = { request, finished: finished + 1, mediaTypes, outputBytes };
  }
}
