import { NO_FORMAT } from "../../execute/exports/index.ts";
import { isTemplate } from "../../formats/binary/template.ts";
import { parseStatements } from "../../language/parse.ts";
import { fail, isCallersFault } from "../../model/errors.ts";
import { AIO_ARROW } from "../../operators/files/aio-settings.ts";
import { type Failure, failureOf, spanOf } from "../../service/failure.ts";
import type { QueryRequest } from "../../service/queries/record.ts";
import type { OutputKind } from "../../service/sessions/session.ts";
import type { Outcome } from "../../service/sessions/turns.ts";
import { failureReply } from "../error-reply.ts";
import type { Endpoint } from "./call.ts";
import { errorText } from "./error-text.ts";
import type { Parameters } from "./parameters.ts";
import { redirect, textReply } from "./replies.ts";

const PRECISION = 15;
const MEGABYTE = 2 ** 20;
/** No statement by itself, but shim puts the query inside a `save`, so SciDBR sends one. */
const ARRAY_NAME = /^\s*[\w.@]+\s*$/;
const BINARY_FORMAT = /^\s*(\(|(arrow|parquet|npy|fits|png|opaque)\b)/i;

export const executeQuery: Endpoint = async ({ parameters, session, turns, patience }) => {
  const given = parameters.text("query") ?? fail("argument", "HTTP arguments missing");
  const query = ARRAY_NAME.test(given) ? `scan(${given})` : given;
  const prefix = parameters.text("prefix");
  try {
    // By itself, so that a quote or a comment that it leaves open cannot swallow the query.
    parseStatements(prefix ?? "", "afl");
  } catch (error) {
    return queryFailed({ query: prefix ?? "", error: failureOf(error, prefix) });
  }
  const { saves, ...output } = outputIn(parameters);
  const request = { ...output, query: prefix === undefined ? query : `${prefix}\n;\n${query}`, precision: PRECISION };
  const outcome = await turns.run(session, request, saves, patience);
  // If the gateway's deadline stopped the query, this status has it say so.
  if (patience.signal.aborted && outcome?.error?.kind === "cancelled") return failureReply(outcome.error);
  return outcome ? replyTo(outcome, parameters) : redirect("execute_query", parameters.search);
};

/** Not one of shim's. A query that outlasts its call is redirected here, again and again until it has ended. */
export const awaitQuery: Endpoint = async ({ parameters, session, turns, patience }) =>
  replyTo(await turns.await(session, parameters.text("query_id") ?? "", patience), parameters);

export const cancel: Endpoint = async ({ session, turns, patience }) => {
  if (!session.turn) return textReply("Session has no query", 409);
  await turns.cancel(session, patience);
  return textReply("");
};

function outputIn(parameters: Parameters): Pick<QueryRequest, "format" | "save"> & { saves?: OutputKind } {
  const given = parameters.text("save");
  if (given === undefined) return { format: NO_FORMAT };
  const format = given.toLowerCase() === "arrow" ? AIO_ARROW : given;
  const megabytes = parameters.number("result_size_limit");
  const save = {
    withCoordinates: (isTemplate(format) || format === AIO_ARROW) && parameters.number("atts_only") === 0,
    mostBytes: megabytes === undefined || megabytes < 0 ? undefined : Math.floor(megabytes * MEGABYTE),
  };
  return { format, save, saves: BINARY_FORMAT.test(format) ? "binary" : "text" };
}

function replyTo({ id, query, isOver, error }: Outcome, parameters: Parameters): Response {
  if (!isOver) return redirect("await_query", `id=${parameters.text("id")}&query_id=${id}`);
  return error ? queryFailed({ id, query, error }) : textReply(id);
}

function queryFailed({ id, query, error }: { id?: string; query: string; error: Failure }): Response {
  return textReply(errorText({ ...error, span: spanOf(error) }, query, id), isCallersFault(error.kind) ? 406 : 502);
}
