import type { Load, LoadRule } from "../../catalog/loads.ts";
import { quoteString } from "../../language/print.ts";
import { datetimeAt } from "../../model/calendar.ts";
import { compareText } from "../../model/types.ts";
import type { Arguments } from "../arguments.ts";
import { inNaturalOrder } from "../files/paths.ts";
import { type Row, table } from "../listings.ts";
import type { ArrayValue, Context } from "../operator.ts";
import { anArrayName, arrayNameOf } from "../stored-arrays.ts";
import { queryIdText } from "../system/queries.ts";

const COLUMNS = {
  path: "string",
  name: "string",
  state: "string",
  reason: "string",
  bytes: "uint64?",
  uploaded: "datetime",
  since: "datetime",
  attempts: "uint32",
  query_id: "string?",
} as const;

/** S3 keeps times to the second, so the names often decide. */
export function inUploadOrder(a: Load, b: Load): number {
  return a.uploaded - b.uploaded || inNaturalOrder(a.path, b.path) || a.serial - b.serial;
}

export async function listLoads(args: Arguments, { loads }: Context): Promise<ArrayValue> {
  const array = args.optional(anArrayName);
  return table("loads", "No", COLUMNS, (await loads.all(array && arrayNameOf(array))).sort(inUploadOrder).map(rowOf));
}

function rowOf({ path, array, state, reason, bytes, uploaded, since, attempts, attempt }: Load): Row<typeof COLUMNS> {
  return {
    path,
    name: array,
    state,
    reason: reason ?? "",
    bytes: bytes === undefined ? undefined : BigInt(bytes),
    uploaded: datetimeAt(uploaded),
    since: datetimeAt(since),
    attempts,
    query_id: attempt && queryIdText(attempt.query),
  };
}

export async function listLoadRules(_args: Arguments, { loads }: Context): Promise<ArrayValue> {
  const rules = (await loads.rules()).sort((a, b) => compareText(a.array, b.array));
  const rows = rules.map((rule) => ({ name: rule.array, options: optionsText(rule), query: rule.query }));
  return table("load_rules", "No", { name: "string", options: "string", query: "string?" }, rows);
}

function optionsText({ options }: LoadRule): string {
  return Object.entries(options)
    .map(([name, value]) => `${name}: ${typeof value === "string" ? quoteString(value) : value}`)
    .join(", ");
}
