// The JSON that the routes take and give, as JSON Schema.

import { COST_FIELDS } from "../../execute/cost.ts";
import { ROLES } from "../../model/rights.ts";
import { MAX_PRECISION } from "../query-request.ts";

export type JsonSchema = Readonly<Record<string, unknown>>;

export const TEXT = { type: "string" };
export const WHOLE = { type: "integer", minimum: 0 };
const TIME = { type: "number", description: "Milliseconds since 1970" };

export const listOf = (items: JsonSchema): JsonSchema => ({ type: "array", items });
export const named = (name: string): JsonSchema => ({ $ref: `#/components/schemas/${name}` });

export function objectOf(required: Record<string, JsonSchema>, optional: Record<string, JsonSchema> = {}): JsonSchema {
  return { type: "object", properties: { ...required, ...optional }, required: Object.keys(required) };
}

export const NEW_TOKEN = { name: TEXT, role: { enum: ROLES } };
export const TOKEN = { ...NEW_TOKEN, created: TIME };

const OUTPUT = {
  format: { ...TEXT, default: "dcsv" },
  precision: { type: "integer", minimum: 1, maximum: MAX_PRECISION, default: 6 },
};

export const SCHEMAS = {
  QueryRequest: objectOf({ query: TEXT }, { language: { enum: ["afl", "aql"], default: "afl" }, ...OUTPUT }),
  MapReduceRequest: objectOf({ script: TEXT }, { params: { description: "Any JSON" }, into: TEXT, ...OUTPUT }),
  Failure: objectOf(
    { kind: TEXT, message: TEXT },
    { position: objectOf({ offset: WHOLE, line: WHOLE, column: WHOLE, length: WHOLE }) },
  ),
  QueryStatus: objectOf(
    {
      id: TEXT,
      owner: objectOf({ name: TEXT }),
      query: TEXT,
      state: { enum: ["queued", "running", "succeeded", "failed", "cancelled"] },
      created: TIME,
      progress: objectOf({
        statements: WHOLE,
        finished: WHOLE,
        stages: listOf(objectOf({ job: TEXT, done: WHOLE, total: { type: "number" } })),
      }),
      cost: objectOf(Object.fromEntries(COST_FIELDS.map((field) => [field, { type: "number" }]))),
    },
    { ended: TIME, error: named("Failure"), notes: listOf(TEXT), result: objectOf({ mediaType: TEXT, bytes: WHOLE }) },
  ),
  Parsed: objectOf(
    { statements: listOf(objectOf({ offset: WHOLE, length: WHOLE, pure: { type: "boolean" } })) },
    { error: named("Failure") },
  ),
  FileLink: objectOf({ url: TEXT, method: { enum: ["GET", "PUT"] }, expires: TIME }),
  FolderPage: objectOf({ files: listOf(objectOf({ path: TEXT, size: WHOLE })), more: { type: "boolean" } }),
  Token: objectOf(TOKEN),
  Chore: objectOf({ id: TEXT }, { report: { type: "object" }, error: named("Failure") }),
};
