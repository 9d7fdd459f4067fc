// The protocol of shim, SciDB's HTTP front. No call has a bearer's token: a password opens a session, and from then
// on the session's id stands for it. Shim does not look at the method.

import { Hono } from "hono";
import { getPath } from "hono/utils/url";
import { fail, isCallersFault } from "../../model/errors.ts";
import { SCIDB_VERSION } from "../../operators/system/libraries.ts";
import type { Caller } from "../../service/caller.ts";
import { failureOf } from "../../service/failure.ts";
import type { Queries } from "../../service/queries/queries.ts";
import type { QueryRecord } from "../../service/queries/record.ts";
import { timeUpIn } from "../../service/queries/signals.ts";
import { SessionStore } from "../../service/sessions/session-store.ts";
import { Turns } from "../../service/sessions/turns.ts";
import { type Authority, stands, type Warrant, warrantFor } from "../../service/sessions/warrant.ts";
import type { Env, RouteContext } from "../context.ts";
import { needs } from "../roles.ts";
import type { Endpoint } from "./call.ts";
import { loginFailed, tokenIn } from "./credentials.ts";
import { Parameters } from "./parameters.ts";
import { awaitQuery, cancel, executeQuery } from "./query-endpoints.ts";
import { readBytes, readLines } from "./read-endpoints.ts";
import { AUTHENTICATION_FAILED, callFailed, textReply } from "./replies.ts";
import { upload, uploadFile } from "./upload-endpoints.ts";

const releaseSession: Endpoint = async ({ session, sessions, turns, patience }) => {
  await turns.cancel(session, patience);
  await sessions.release(session);
  return textReply("");
};

const IN_A_SESSION: Readonly<Record<string, Endpoint>> = {
  "/execute_query": executeQuery,
  "/await_query": awaitQuery,
  "/cancel": cancel,
  "/read_lines": readLines,
  "/read_bytes": readBytes,
  "/upload": upload,
  "/upload_file": uploadFile,
  "/release_session": releaseSession,
};

/** The path to route by. SciDBR doubles the slash before an endpoint's name. */
export function routedPath(request: Request): string {
  return getPath(request).replace(/^\/+(?=[^/]*$)/, "/");
}

export function shimRoutes(queries: Queries, authority: Authority): Hono<Env> {
  const routes = new Hono<Env>();
  const sessions = new SessionStore(queries.service);
  const turns = new Turns(queries, sessions);

  async function withLogin(c: RouteContext, answer: (warrant: Warrant) => Promise<string>): Promise<Response> {
    try {
      const warrant = await warrantFor(tokenIn(c.req.raw, new Parameters(c.req.raw)), authority);
      c.set("caller", warrant.caller);
      return textReply(await answer(warrant));
    } catch (error) {
      const failure = failureOf(error);
      if (failure.kind === "unauthorized") return loginFailed(c.req.raw);
      return isCallersFault(failure.kind) ? callFailed(failure) : textReply("SciDB connection failed", 502);
    }
  }

  async function inSession(c: RouteContext, endpoint: Endpoint): Promise<Response> {
    const request = c.req.raw;
    const longestWaitMs = c.env?.longestWaitMs;
    const timeUp = longestWaitMs === undefined ? undefined : timeUpIn(longestWaitMs);
    const parameters = new Parameters(request);
    if (parameters.search === "") fail("argument", "HTTP arguments missing");
    const session = await sessions.find(parameters.text("id") ?? "");
    if (!(await stands(session.warrant, authority))) fail("unauthorized", AUTHENTICATION_FAILED);
    c.set("caller", session.warrant.caller);
    const patience = { signal: request.signal, timeUp };
    return endpoint({ request, parameters, session, patience, queries, sessions, turns });
  }

  const logFor = async (caller: Caller) => (await queries.seenBy(caller).list(true)).map(logLine).join("");
  const { major, minor, patch } = SCIDB_VERSION;

  routes.all("/version", needs("anyone"), () => textReply(`${major}.${minor}.${patch}`));
  routes.all("/.htpasswd", needs("anyone"), () => textReply("Forbidden", 403));
  routes.all("/new_session", needs("anyone"), (c) => withLogin(c, (warrant) => sessions.open(warrant)));
  routes.all("/get_log", needs("anyone"), (c) => withLogin(c, ({ caller }) => logFor(caller)));
  for (const [path, endpoint] of Object.entries(IN_A_SESSION)) {
    routes.all(path, needs("anyone"), (c) => inSession(c, endpoint).catch((error) => callFailed(failureOf(error))));
  }
  return routes;
}

function logLine({ created, id, state, query, error }: QueryRecord): string {
  const texts = [query, error?.message ?? []].flat().map((text) => JSON.stringify(text));
  return `${[new Date(created).toISOString(), id, state, ...texts].join(" ")}\n`;
}
