import type { MiddlewareHandler } from "hono";
import { bodyLimit } from "hono/body-limit";
import { fail } from "../model/errors.ts";
import { didYouMean } from "../model/suggest.ts";
import { refusal } from "./error-reply.ts";

export function sizeLimit(what: string, maxSize: number): MiddlewareHandler {
  const message = `${what} may have ${maxSize} bytes at most`;
  const limit = bodyLimit({ maxSize, onError: () => refusal(413, { kind: "limit", message }) });
  // Hono's check makes a stream of the body even when its length is given, which takes as long as a small query.
  return (c, next) => {
    const length = c.req.header("transfer-encoding") === undefined ? c.req.header("content-length") : undefined;
    return Number(length) <= maxSize ? next() : limit(c, next);
  };
}

export function jsonOf(body: ArrayBuffer): unknown {
  try {
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(body));
  } catch (error) {
    const cause = error instanceof Error ? error.message : error;
    return fail("argument", `The request's body is not JSON in UTF-8: ${cause}`);
  }
}

/** The values of an object that has no fields but `names`, in their order. A null counts as left out. */
export function fieldsOf(request: unknown, names: readonly string[], example: string): unknown[] {
  if (typeof request !== "object" || request === null || Array.isArray(request)) {
    fail("argument", `The request's body must be a JSON object, such as ${example}`);
  }
  const fields = new Map<string, unknown>(Object.entries(request));
  for (const name of fields.keys()) {
    if (!names.includes(name)) fail("argument", `A request has no field '${name}'${didYouMean(name, names)}`);
  }
  return names.map((name) => fields.get(name) ?? undefined);
}

export function wholeNumberIn(field: string, value: unknown): number {
  const isWhole = typeof value === "number" && Number.isSafeInteger(value) && value >= 0;
  return isWhole ? value : fail("argument", `'${field}' takes a whole number from 0`);
}
