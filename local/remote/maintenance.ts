// A server's janitor, and its side of a copy.

import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import type { Chore, ChoreStatus } from "../../core/maintenance/chores.ts";
import type { CopyEnd } from "../../core/maintenance/copy/protocol.ts";
import { fail, HyperslabError, toErrorData } from "../../core/model/errors.ts";
import { answerIn, asJson, type Call, type Connection, callRoute, followed, NoAnswerError } from "./http-call.ts";

const ATTEMPTS = 5;
const FIRST_PAUSE_MS = 100;
const LONGEST_POLL_MS = 1000;

/** Starts the chore, and waits for its report. */
export async function choreOnServer<Report>(connection: Connection, { kind, ...request }: Chore): Promise<Report> {
  let status = await ask<ChoreStatus<Report>>(connection, `/v1/${kind}`, { method: "POST", body: asJson(request) });
  for (let pause = FIRST_PAUSE_MS; !status.report; pause = Math.min(2 * pause, LONGEST_POLL_MS)) {
    if (status.error) fail(status.error.kind, status.error.message);
    await sleep(pause, undefined, { signal: connection.signal });
    status = await ask(connection, `/v1/chores/${status.id}`, { method: "GET" });
  }
  return status.report;
}

export function serverCopyEnd(connection: Connection): CopyEnd {
  const routeOf = (session: string, rest = ""): string => `/v1/copies/${encodeURIComponent(session)}${rest}`;
  const post = (request: object): Call => ({ method: "POST", body: asJson(request) });
  const tell = async (route: string, call: Call): Promise<void> => void (await persist(connection, route, call));
  return {
    open: async () => (await ask<{ id: string }>(connection, "/v1/copies", { method: "POST" })).id,
    renew: (session) => tell(routeOf(session), { method: "PUT" }),
    close: (session) => tell(routeOf(session), { method: "DELETE" }),
    describe: async (session, subject) =>
      (await ask<{ key: string }>(connection, routeOf(session, "/describe"), post(subject))).key,
    read: (session, key, range) => persist(connection, routeOf(session, "/read"), post({ key, ...range })),
    upload: (session, piece, bytes) =>
      tell(routeOf(session, `/pieces/${piece}`), { method: "PUT", body: new Blob([new Uint8Array(bytes)]) }),
    deliver: (session, pieces) => tell(routeOf(session, "/deliver"), post({ pieces })),
  };
}

async function ask<T>(connection: Connection, route: string, call: Call): Promise<T> {
  return answerIn(String(await persist(connection, route, call)));
}

/** All of these calls may be repeated, and one dropped connection should not end hours of work. */
async function persist(connection: Connection, route: string, call: Call): Promise<Uint8Array> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await buffer(await followed(connection, await callRoute(connection, route, call)));
    } catch (error) {
      const { kind, message } = toErrorData(error);
      const isUnanswered = error instanceof NoAnswerError;
      const mayPass = isUnanswered || kind === "internal" || kind === "cancelled";
      // To a reader of objects, its own kind, `not-found`, would mean that the object is missing.
      if (!mayPass || attempt === ATTEMPTS) throw isUnanswered ? new HyperslabError("cancelled", message) : error;
      await sleep(FIRST_PAUSE_MS * 2 ** attempt * Math.random(), undefined, { signal: connection.signal });
    }
  }
}
