// Running a session's queries. A query may outlast the call that began it, so whichever call first sees it ended
// records that in the session.

import { setTimeout as sleep } from "node:timers/promises";
import { newQueryId } from "../../engine/engine.ts";
import { fail } from "../../model/errors.ts";
import { type Failure, failureOf } from "../failure.ts";
import type { Answer } from "../queries/leg.ts";
import type { Queries } from "../queries/queries.ts";
import { hasEnded, type QueryRecord, type QueryRequest } from "../queries/record.ts";
import { keep } from "../queries/spool.ts";
import { type OutputKind, ownerOf, type SavedOutput, type Session } from "./session.ts";
import type { SessionStore } from "./session-store.ts";

export interface Patience {
  /** The client has left. */
  readonly signal: AbortSignal;
  /** The call must be answered. */
  readonly timeUp?: AbortSignal;
}

export interface Outcome {
  readonly id: string;
  /** The query's text, or its start. */
  readonly query: string;
  readonly isOver: boolean;
  readonly error?: Failure;
}

type Result = Pick<SavedOutput, "object" | "size">;

const POLL_MS = 100;

export class Turns {
  private readonly queries: Queries;
  private readonly sessions: SessionStore;

  constructor(queries: Queries, sessions: SessionStore) {
    this.queries = queries;
    this.sessions = sessions;
  }

  /** Runs the query once the one before it has ended. Nothing if that takes longer than the call may. */
  async run(
    idle: Session,
    request: QueryRequest,
    saves: OutputKind | undefined,
    patience: Patience,
  ): Promise<Outcome | undefined> {
    const id = newQueryId();
    const session = await this.take(idle, id, saves, patience);
    if (!session) return undefined;
    const { query } = request;
    let answer: Answer;
    try {
      answer = await this.queries.run(request, { ...patience, id, owner: ownerOf(session) });
    } catch (error) {
      await this.end(session, id, undefined);
      return { id, query, isOver: true, error: failureOf(error, query) };
    }
    return { ...(await this.conclude(session, answer)), query };
  }

  /** Waits for a query that `run` left running. */
  async await(session: Session, id: string, patience: Patience): Promise<Outcome> {
    const record = /^\d+$/.test(id) ? await this.queries.find(id, eitherOf(patience), isOf(session)) : undefined;
    return this.conclude(session, { record: record ?? fail("not-found", "Query not found") });
  }

  /** Returns once the session's query, if it still runs, has been told to stop. */
  async cancel(session: Session, patience: Patience): Promise<void> {
    const id = session.turn?.id;
    // On another planner, a query can be reached only from its first heartbeat on.
    for (let now = session; id && now.turn?.id === id && isBusy(now); now = await this.settled(now)) {
      if ((await this.queries.cancel(id)) || !(await paused(patience))) return;
      now = await this.sessions.reread(now);
    }
  }

  /** The session, with its turn over if the query has ended unseen or its planner has died. */
  async settled(session: Session): Promise<Session> {
    const { turn } = session;
    if (!turn || turn.isOver) return session;
    const record = await this.queries.find(turn.id);
    if (record && !hasEnded(record)) return session;
    // A brief query has no record, and only the call that ran it has its result.
    const isAwaited = !record || (turn.saves && record.result && !record.output);
    const isOverdue = (record?.ended ?? turn.started) + this.queries.service.silenceMs < Date.now();
    if (!isAwaited) return this.end(session, turn.id, resultIn(record));
    return isOverdue ? this.end(session, turn.id, undefined) : session;
  }

  private async take(
    session: Session,
    id: string,
    saves: OutputKind | undefined,
    patience: Patience,
  ): Promise<Session | undefined> {
    for (let now = await this.settled(session); ; now = await this.settled(await this.sessions.reread(now))) {
      const change = { turn: { id, started: Date.now(), saves }, output: saves ? undefined : now.output };
      const taken = isBusy(now) ? undefined : await this.sessions.replace(now, change);
      if (taken && saves && now.output?.object) await this.queries.service.objects.delete([now.output.object]);
      if (taken || !(await paused(patience))) return taken;
    }
  }

  private async conclude(session: Session, { record, bytes }: Answer): Promise<Outcome> {
    const { id, query, error } = record;
    if (!hasEnded(record)) return { id, query, isOver: false };
    const isUnkept = session.turn?.saves && !record.output && bytes?.length;
    const output = isUnkept ? await keep({ bytes }, this.queries.service.objects) : record.output;
    await this.end(session, id, resultIn({ ...record, output }));
    return { id, query, isOver: true, error };
  }

  private end(session: Session, id: string, result: Result | undefined): Promise<Session> {
    return this.sessions.update(session, ({ turn, output }) => {
      if (turn?.id !== id || turn.isOver) return undefined;
      const saved = turn.saves ? result && { ...result, kind: turn.saves, cursor: 0 } : output;
      return { turn: { ...turn, isOver: true }, output: saved };
    });
  }
}

function isBusy({ turn }: Session): boolean {
  return turn !== undefined && !turn.isOver;
}

function isOf({ key }: Session): (record: QueryRecord) => boolean {
  return ({ owner }) => owner.session === key;
}

function resultIn({ error, output, result }: QueryRecord): Result | undefined {
  return error ? undefined : { object: output, size: result?.bytes ?? 0 };
}

function eitherOf({ signal, timeUp }: Patience): AbortSignal {
  return timeUp ? AbortSignal.any([signal, timeUp]) : signal;
}

/** Tells whether there is time left. */
async function paused({ signal, timeUp }: Patience): Promise<boolean> {
  await sleep(POLL_MS);
  return !signal.aborted && !timeUp?.aborted;
}
