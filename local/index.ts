// Hyperslab as a library.

export type { QueryOptions, StatementResult } from "../core/engine/engine.ts";
export type { Cost } from "../core/execute/cost.ts";
export { type ErrorKind, HyperslabError, type Span } from "../core/model/errors.ts";
export type { QueryRequest, QueryStatus } from "../core/service/queries/record.ts";
export { type Database, type DatabaseOptions, openDatabase } from "./database.ts";
export type { Batch, Cell, Row } from "./library/cells.ts";
export {
  type CallOptions,
  type Client,
  type ConnectOptions,
  connect,
  type MapReduceOptions,
  type TextOptions,
} from "./library/client.ts";
export { queryBytes, queryText } from "./library/outputs.ts";
export { afl, aql, type Bindable, name, type Query } from "./library/template.ts";
export { downloadFile, uploadFile } from "./remote/files.ts";
export type { Connection } from "./remote/http-call.ts";
export { queryServer } from "./remote/queries.ts";
