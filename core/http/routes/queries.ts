// Locations are relative, since a gateway may serve the routes under a prefix of which it says nothing.

import { Hono } from "hono";
import { fail } from "../../model/errors.ts";
import type { Queries } from "../../service/queries/queries.ts";
import { hasEnded, type QueryRecord, type QueryRequest, statusOf } from "../../service/queries/record.ts";
import { timeUpIn } from "../../service/queries/signals.ts";
import type { Env, RouteContext } from "../context.ts";
import { errorReply } from "../error-reply.ts";
import { sizeLimit } from "../json-body.ts";
import { parseQuery } from "../parse-query.ts";
import { headersOf } from "../query-headers.ts";
import { parseMapReduceRequest, parseQueryRequest } from "../query-request.ts";
import { resultReply } from "../result-reply.ts";
import { needs, takesOnly } from "../roles.ts";

const MAX_QUERY_BYTES = 16_000_000;
const LONGEST_WAIT_SECONDS = 900;

const queryLimit = sizeLimit("A query", MAX_QUERY_BYTES);

export function queryRoutes(queries: Queries): Hono<Env> {
  const routes = new Hono<Env>();

  /** The query that the path names: now, or when it has ended or the time is up. */
  async function named(c: RouteContext, timeUp: AbortSignal | undefined): Promise<QueryRecord> {
    const id = c.req.param("id") ?? "";
    const patience = AbortSignal.any(timeUp ? [c.req.raw.signal, timeUp] : [c.req.raw.signal]);
    const record = /^\d{19}$/.test(id) ? await queries.seenBy(c.var.caller).find(id, patience) : undefined;
    return record ?? fail("not-found", `No query with the id '${id}' is running, or has left a record`);
  }

  async function runAndWait(c: RouteContext, request: QueryRequest): Promise<Response> {
    const call = { owner: c.var.caller, signal: c.req.raw.signal, timeUp: timeUpOf(c, Number.POSITIVE_INFINITY) };
    const answer = await queries.run(request, call);
    if (!hasEnded(answer.record)) return seeOther(`queries/${answer.record.id}/result`, answer.record);
    return resultReply(answer, queries, { signal: call.signal, isLastReader: true });
  }

  routes.post("/query", needs("read"), queryLimit, (c) => withRequest(c, (request) => runAndWait(c, request)));
  routes.all("/query", takesOnly("POST"));

  routes.post("/mapreduce", needs("read"), queryLimit, async (c) =>
    runAndWait(c, parseMapReduceRequest(await c.req.arrayBuffer())),
  );
  routes.all("/mapreduce", takesOnly("POST"));

  routes.post("/parse", needs("read"), queryLimit, (c) =>
    withRequest(c, async (request) => c.json(await parseQuery(request, queries.service.table))),
  );
  routes.all("/parse", takesOnly("POST"));

  routes.post("/queries", needs("read"), queryLimit, (c) =>
    withRequest(c, async (request) => {
      const record = await queries.submit(request, c.var.caller);
      return c.json(statusOf(record), 202, { location: `queries/${record.id}` });
    }),
  );
  routes.get("/queries", needs("read"), async (c) => {
    const records = await queries.seenBy(c.var.caller).list(c.req.query("ended") === "true");
    return c.json({ queries: records.map(statusOf) });
  });
  routes.all("/queries", takesOnly("GET, HEAD, POST"));

  routes.get("/queries/:id", needs("read"), async (c) => c.json(statusOf(await named(c, timeUpOf(c, 0)))));
  routes.all("/queries/:id", takesOnly("GET, HEAD"));

  routes.get("/queries/:id/result", needs("read"), async (c) => {
    const record = await named(c, timeUpOf(c, Number.POSITIVE_INFINITY));
    if (!hasEnded(record)) return seeOther("result", record);
    return resultReply({ record }, queries, { signal: c.req.raw.signal, isLastReader: false });
  });
  routes.all("/queries/:id/result", takesOnly("GET, HEAD"));

  routes.post("/queries/:id/cancel", needs("read"), async (c) => {
    const timeUp = timeUpOf(c, 0);
    await queries.cancel((await named(c, AbortSignal.abort())).id);
    return c.json(statusOf(await named(c, timeUp)));
  });
  routes.all("/queries/:id/cancel", takesOnly("POST"));
  return routes;
}

/** A syntax error is refused before there is a query, and points into the request's text. */
async function withRequest(c: RouteContext, answer: (request: QueryRequest) => Promise<Response>): Promise<Response> {
  const request = parseQueryRequest(await c.req.arrayBuffer());
  return answer(request).catch((error: unknown) => errorReply(error, request.query));
}

/** The end of the wait that `?wait=SECONDS` asks for, or of the longest that the door allows. */
function timeUpOf(c: RouteContext, defaultSeconds: number): AbortSignal | undefined {
  const asked = c.req.query("wait");
  if (asked !== undefined && !(/^\d+(\.\d+)?$/.test(asked) && Number(asked) <= LONGEST_WAIT_SECONDS)) {
    fail("argument", `'wait' takes a number of seconds from 0 to ${LONGEST_WAIT_SECONDS}, not '${asked}'`);
  }
  const ms = Math.min(1000 * Number(asked ?? defaultSeconds), c.env?.longestWaitMs ?? Number.POSITIVE_INFINITY);
  return Number.isFinite(ms) ? timeUpIn(ms) : undefined;
}

function seeOther(location: string, record: QueryRecord): Response {
  return new Response(null, { status: 303, headers: { ...headersOf(record), location } });
}
