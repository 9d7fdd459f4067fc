import { type ErrorKind, isCallersFault } from "../model/errors.ts";
import { type Failure, failureOf } from "../service/failure.ts";

const STATUSES = new Map<ErrorKind, number>([
  ["unauthorized", 401],
  ["forbidden", 403],
  ["not-found", 404],
  ["conflict", 409],
  ["cancelled", 499],
]);

export function errorReply(error: unknown, query?: string): Response {
  return failureReply(failureOf(error, query));
}

export function failureReply(failure: Failure): Response {
  return refusal(isCallersFault(failure.kind) ? (STATUSES.get(failure.kind) ?? 400) : 500, failure);
}

export function refusal(status: number, error: Failure): Response {
  const headers = new Headers({ "content-type": "application/json" });
  if (error.kind === "unauthorized") headers.set("www-authenticate", "Bearer");
  return new Response(JSON.stringify({ error }), { status, headers });
}
