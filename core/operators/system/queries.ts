import { datetimeAt } from "../../model/calendar.ts";
import { fail } from "../../model/errors.ts";
import type { Arguments, Parameter } from "../arguments.ts";
import { onOneInstance, type Row, table } from "../listings.ts";
import type { ArrayValue, Context, Operator, QuerySummary } from "../operator.ts";
import { aBoolean, aString } from "../parameters.ts";

/** SciDB writes a query's id after that of the instance that coordinates it. */
const COORDINATOR = "0.";

export const queryIdText = (id: string): string => COORDINATOR + id;

const COLUMNS = {
  query_id: "string",
  coordinator: "uint64",
  query_string: "string",
  creation_time: "datetime",
  error_code: "int32",
  error: "string",
  idle: "bool",
  user_id: "uint64",
  user: "string",
  // SciDB has none of these.
  state: "string",
  tasks: "uint64",
  worker_tasks: "uint64",
  bytes_read: "uint64",
  bytes_written: "uint64",
  requests: "uint64",
  gb_seconds: "double",
  dollars: "double",
} as const;

export async function listQueries(args: Arguments, { query }: Context): Promise<ArrayValue> {
  const queries = await query.directory.list(args.optional(aBoolean) ?? false);
  return onOneInstance(table("queries", "n", COLUMNS, queries.map(rowOf)));
}

function rowOf({ id, owner, query, state, created, cost, error }: QuerySummary): Row<typeof COLUMNS> {
  return {
    query_id: queryIdText(id),
    coordinator: 0n,
    query_string: query,
    creation_time: datetimeAt(created),
    error_code: error ? 1 : 0,
    error: error?.message ?? "",
    idle: state === "queued",
    user_id: 0n,
    user: owner.name,
    state,
    tasks: BigInt(cost.tasks),
    worker_tasks: BigInt(cost.workerTasks),
    bytes_read: BigInt(cost.bytesRead),
    bytes_written: BigInt(cost.bytesWritten),
    requests: BigInt(cost.requests),
    gb_seconds: cost.gbSeconds,
    dollars: cost.dollars,
  };
}

const aQueryId: Parameter<string> = {
  expected: "the id of a query",
  read(syntax, context) {
    const isNumber = syntax.kind === "literal" && typeof syntax.value === "bigint";
    const id = isNumber ? String(syntax.value) : aString.read(syntax, context);
    return id.startsWith(COORDINATOR) ? id.slice(COORDINATOR.length) : id;
  },
};

export const cancel: Operator = {
  name: "cancel",
  usage: "cancel('id')",
  summary: "Stops a query that `list('queries')` shows, wherever it runs. Any other id is refused as not found.",
  example: "explain('cancel(\\'0.1767225600000000000\\')')",
  async bind(args, { query, dry }) {
    const id = args.next(aQueryId);
    args.finish();
    if (dry) return undefined;
    if (id === query.id) fail("cancelled", "The query was cancelled");
    if (await query.directory.cancel(id)) return undefined;
    return fail("not-found", `No query with the id '${id}' is running`, args.span);
  },
};
