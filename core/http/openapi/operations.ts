// What each route does, takes and gives. Its method, path and role come from the route itself.

import { type JsonSchema, listOf, NEW_TOKEN, named, objectOf, TEXT, TOKEN, WHOLE } from "./schemas.ts";

export type Body = JsonSchema | "bytes" | "nothing" | "redirect";

export interface Operation {
  readonly id: string;
  readonly summary: string;
  readonly query?: readonly (keyof typeof QUERY_PARAMETERS)[];
  readonly takes?: JsonSchema | "bytes";
  /** By status. */
  readonly gives: Readonly<Record<number, Body>>;
}

export const QUERY_PARAMETERS = {
  wait: { description: "How many seconds to wait for the query to end", schema: { type: "number", minimum: 0 } },
  ended: { description: "Whether to add those that have ended", schema: { type: "boolean" } },
  after: { description: "The last path of the page before", schema: TEXT },
};

const [REQUEST, STATUS, CHORE] = ["QueryRequest", "QueryStatus", "Chore"].map(named);
const [LINK, PAGE] = ["FileLink", "FolderPage"].map(named);
const RESULT = { 200: "bytes", 204: "nothing", 303: "redirect" } as const;
const FILE = { 200: "bytes", 303: "redirect" } as const;
const DONE = { 204: "nothing" } as const;

export const OPERATIONS: Readonly<Record<string, Operation>> = {
  "POST /query": {
    id: "query",
    summary: "Run a query and wait for its result",
    query: ["wait"],
    takes: REQUEST,
    gives: RESULT,
  },
  "POST /parse": { id: "parse", summary: "Check a query's syntax", takes: REQUEST, gives: { 200: named("Parsed") } },
  "POST /mapreduce": {
    id: "mapReduce",
    summary: "Run a script's mapper and reducer, and wait for the result",
    query: ["wait"],
    takes: named("MapReduceRequest"),
    gives: RESULT,
  },
  "POST /queries": { id: "submit", summary: "Start a query", takes: REQUEST, gives: { 202: STATUS } },
  "GET /queries": {
    id: "listQueries",
    summary: "List the running queries",
    query: ["ended"],
    gives: { 200: objectOf({ queries: listOf(STATUS) }) },
  },
  "GET /queries/:id": {
    id: "status",
    summary: "A query's state, progress and cost",
    query: ["wait"],
    gives: { 200: STATUS },
  },
  "GET /queries/:id/result": { id: "result", summary: "A query's result", query: ["wait"], gives: RESULT },
  "POST /queries/:id/cancel": { id: "cancel", summary: "Stop a query", query: ["wait"], gives: { 200: STATUS } },

  "GET /files/*": { id: "getFile", summary: "Fetch a file", gives: FILE },
  "PUT /files/*": { id: "putFile", summary: "Store a file", takes: "bytes", gives: DONE },
  "POST /downloads/*": { id: "downloadLink", summary: "A link that fetches a file", gives: { 200: LINK } },
  "POST /uploads/*": { id: "uploadLink", summary: "A link that stores a large file", gives: { 200: LINK } },
  "GET /folders/*": { id: "listFolder", summary: "List a folder", query: ["after"], gives: { 200: PAGE } },
  "DELETE /folders/*": { id: "deleteFolder", summary: "Delete a folder inside tmp/", gives: { 200: PAGE } },
  "GET /zarr/*": { id: "zarr", summary: "ARRAY@VERSION/KEY of a Zarr 3 store", gives: FILE },
  "GET /zarr2/*": { id: "zarr2", summary: "ARRAY@VERSION/KEY of a Zarr 2 store", gives: FILE },

  "GET /caller": {
    id: "caller",
    summary: "The name and role of the call's token",
    gives: { 200: objectOf(NEW_TOKEN) },
  },
  "GET /tokens": {
    id: "listTokens",
    summary: "List the tokens",
    gives: { 200: objectOf({ tokens: listOf(named("Token")) }) },
  },
  "POST /tokens": {
    id: "createToken",
    summary: "Make a token",
    takes: objectOf(NEW_TOKEN),
    gives: { 201: objectOf({ ...TOKEN, token: TEXT }) },
  },
  "DELETE /tokens/:name": { id: "revokeToken", summary: "Revoke a token", gives: { 200: named("Token") } },

  "POST /gc": {
    id: "gc",
    summary: "Start collecting garbage",
    takes: objectOf({}, { waitSeconds: WHOLE }),
    gives: { 202: CHORE },
  },
  "POST /check": {
    id: "check",
    summary: "Start verifying arrays",
    takes: objectOf({}, { arrays: listOf(TEXT), from: { type: "object" } }),
    gives: { 202: CHORE },
  },
  "GET /chores/:id": { id: "chore", summary: "The report of a collection or a check", gives: { 200: CHORE } },

  "POST /copies": { id: "openCopy", summary: "Open one end of a copy", gives: { 201: objectOf({ id: TEXT }) } },
  "PUT /copies/:id": { id: "renewCopy", summary: "Renew its lease", gives: DONE },
  "DELETE /copies/:id": { id: "closeCopy", summary: "Close it", gives: DONE },
  "POST /copies/:id/describe": {
    id: "describeCopy",
    summary: "Describe an array, some of its versions, or all definitions, in an object",
    takes: objectOf({}, { name: TEXT, id: TEXT, from: WHOLE, to: WHOLE, definitions: { const: true } }),
    gives: { 200: objectOf({ key: TEXT }) },
  },
  "POST /copies/:id/read": {
    id: "readCopy",
    summary: "Read a range of an object",
    takes: objectOf({ key: TEXT, offset: WHOLE, length: WHOLE }),
    gives: { 200: "bytes" },
  },
  "PUT /copies/:id/pieces/:piece": { id: "uploadPiece", summary: "Send a piece", takes: "bytes", gives: DONE },
  "POST /copies/:id/deliver": {
    id: "deliverPieces",
    summary: "Take in the pieces that were sent",
    takes: objectOf({ pieces: listOf(WHOLE) }),
    gives: DONE,
  },

  "GET /openapi.json": { id: "openApi", summary: "This description", gives: { 200: { type: "object" } } },
};
