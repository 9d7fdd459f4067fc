// Hyperslab as a library.

export type { StatementResult } from "../core/engine/engine.ts";
export type { Cost } from "../core/execute/cost.ts";
export { type ErrorKind, HyperslabError } from "../core/model/errors.ts";
export type { QueryStatus } from "../core/service/queries/record.ts";
export { downloadFile, queryServer, uploadFile } from "./client.ts";
export { type Database, type DatabaseOptions, openDatabase } from "./database.ts";
export type { Connection } from "./http-call.ts";
export type { Batch, Cell, Row } from "./library/cells.ts";
export {
  type CallOptions,
  type Client,
  type ConnectOptions,
  connect,
  type MapReduceOptions,
  type TextOptions,
} from "./library/client.ts";
export { afl, aql, type Bindable, name, type Query } from "./library/template.ts";
export { queryBytes, queryText } from "./outputs.ts";
