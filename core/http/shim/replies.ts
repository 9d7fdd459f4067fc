import { type ErrorKind, isCallersFault } from "../../model/errors.ts";
import type { Failure } from "../../service/failure.ts";

/** Shim sends its errors as HTML, and lets any site read its replies. These quote the query, so they do neither. */
export const TEXT_HEADERS = {
  "content-type": "text/plain; charset=utf-8",
  "cache-control": "no-cache",
  "x-content-type-options": "nosniff",
};

export const BINARY_HEADERS = { ...TEXT_HEADERS, "content-type": "application/octet-stream" };

export const AUTHENTICATION_FAILED = "SciDB authentication failed";

const STATUSES = new Map<ErrorKind, number>([
  ["unauthorized", 401],
  ["not-found", 404],
  ["conflict", 503],
]);

export function textReply(text: string, status = 200, headers: Record<string, string> = {}): Response {
  return new Response(text, { status, headers: { ...TEXT_HEADERS, ...headers } });
}

/** The location is relative, since a gateway may serve the routes under a prefix. */
export function redirect(endpoint: string, search: string): Response {
  return textReply("", 303, { location: `${endpoint}?${search}` });
}

/** For a failure of the call itself, and not of a query. */
export function callFailed({ kind, message }: Failure): Response {
  return textReply(message, isCallersFault(kind) ? (STATUSES.get(kind) ?? 400) : 500);
}
