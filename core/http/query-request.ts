import { fail } from "../model/errors.ts";
import { mapReduceStatement } from "../operators/scripts/statement.ts";
import type { QueryRequest } from "../service/queries/record.ts";
import { fieldsOf, jsonOf } from "./json-body.ts";

const FIELDS = ["query", "language", "format", "precision"];
const SCRIPT_FIELDS = ["script", "params", "into", "format", "precision"];
export const MAX_PRECISION = 100;

export function parseQueryRequest(body: ArrayBuffer): QueryRequest {
  return checkQueryRequest(jsonOf(body));
}

/** A request to run a script, as the query that does so. */
export function parseMapReduceRequest(body: ArrayBuffer): QueryRequest {
  const [script, params, into, format, precision] = fieldsOf(jsonOf(body), SCRIPT_FIELDS, '{"script": "export ..."}');
  if (typeof script !== "string") fail("argument", "The request needs a 'script', as a string");
  if (into !== undefined && typeof into !== "string") fail("argument", "'into' takes an array's name, as a string");
  const query = mapReduceStatement({ script, params: JSON.stringify(params), into });
  return checkQueryRequest({ query, format, precision });
}

export function checkQueryRequest(request: unknown): QueryRequest {
  const [query, language, format, precision] = fieldsOf(request, FIELDS, '{"query": "list()"}');
  if (typeof query !== "string") fail("argument", "The request needs a 'query', as a string");
  if (language !== undefined && language !== "afl" && language !== "aql") {
    fail("argument", "The language must be 'afl' or 'aql'");
  }
  if (format !== undefined && typeof format !== "string") {
    fail("argument", "The format must be a string, such as 'csv'");
  }
  if (precision !== undefined && !isPrecision(precision)) {
    fail("argument", `The precision must be a whole number from 1 to ${MAX_PRECISION}`);
  }
  return { query, language, format, precision };
}

function isPrecision(value: unknown): value is number {
  return typeof value === "number" && Number.isInteger(value) && value >= 1 && value <= MAX_PRECISION;
}
