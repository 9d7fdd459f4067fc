// What each function may do, action by action. CDK's ready-made grants are far wider.
import { Aws } from "aws-cdk-lib";
import type { ITable } from "aws-cdk-lib/aws-dynamodb";
import { Effect, Policy, PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { ISecret } from "aws-cdk-lib/aws-secretsmanager";
import {
  COLLECTOR_KEY,
  COMMITS_PARTITION,
  DEFINITIONS_PARTITION,
  HEADS_PARTITION,
  historyPartition,
  LEASES_PARTITION,
  SPILL_PREFIX,
} from "../core/catalog/keys.ts";
import { FILES_PREFIX, INCOMING } from "../core/service/access/file-area.ts";
import { type BucketLists, rootOf } from "../core/service/access/query-files.ts";
import { TOKENS_PARTITION } from "../core/service/access/tokens.ts";
import { QUERIES_PARTITION } from "../core/service/queries/record-store.ts";
import { SESSIONS_PARTITION } from "../core/service/sessions/session-store.ts";
import { CHUNK_PREFIX } from "../core/storage/chunk-writer.ts";
import { MANIFEST_PREFIX } from "../core/storage/manifest.ts";
import { exempt } from "./exemptions.ts";
import { TEMPORARY_PREFIXES } from "./storage.ts";

export interface Resources {
  readonly bucket: IBucket;
  readonly table: ITable;
  readonly token: ISecret;
  readonly worker: IFunction;
  readonly background: IFunction;
  readonly loader: IFunction;
  readonly janitor: IFunction;
  readonly options: BucketLists;
}

const WORKER_PREFIXES = [CHUNK_PREFIX, MANIFEST_PREFIX, FILES_PREFIX, ...TEMPORARY_PREFIXES];
const PLANNER_PREFIXES = [...WORKER_PREFIXES, SPILL_PREFIX];
const JANITOR_PREFIXES = PLANNER_PREFIXES.filter((prefix) => prefix !== FILES_PREFIX);
const JANITOR_PARTITIONS = [
  HEADS_PARTITION,
  historyPartition("*"),
  DEFINITIONS_PARTITION,
  COMMITS_PARTITION,
  LEASES_PARTITION,
  COLLECTOR_KEY.partition,
  QUERIES_PARTITION,
  SESSIONS_PARTITION,
];
const UPLOADS = FILES_PREFIX + INCOMING;
const WRITE = ["s3:PutObject", "s3:AbortMultipartUpload"];
const WRITE_AND_DELETE = [...WRITE, "s3:DeleteObject"];
// A transaction is authorised as the actions inside it.
const ITEM_ACTIONS = ["GetItem", "Query", "PutItem", "DeleteItem", "ConditionCheckItem"].map((it) => `dynamodb:${it}`);

/** Workers read and write cells. They delete nothing, and never see the table or the token. */
export function grantWorker(worker: IFunction, resources: Resources): void {
  allowObjects(worker, resources, WRITE, WORKER_PREFIXES);
  denyWrites(worker, resources, [SPILL_PREFIX, UPLOADS]);
}

/** The planner alone takes uploads and sees tokens. */
export function grantPlanner(planner: IFunction, resources: Resources): void {
  allowDatabase(planner, resources);
  const { background, loader, janitor } = resources;
  allow(planner, ["lambda:InvokeFunction"], [background.functionArn, loader.functionArn, janitor.functionArn]);
  allow(planner, ["secretsmanager:GetSecretValue"], [resources.token.secretArn]);
}

export function grantBackground(background: IFunction, resources: Resources): void {
  grantEngine(background, resources);
  allowSelf(background);
  allow(background, ["lambda:InvokeFunction"], [resources.loader.functionArn]);
}

/** A rule's query may do whatever a writer's can. */
export function grantLoader(loader: IFunction, resources: Resources): void {
  grantEngine(loader, resources);
  allowSelf(loader);
}

/** The janitor reaches only what it cleans up: no file, no listed bucket and no token. */
export function grantJanitor(janitor: IFunction, { bucket, table, worker }: Resources): void {
  allowObjects(janitor, { bucket, options: { readBuckets: [], writeBuckets: [] } }, WRITE_AND_DELETE, JANITOR_PREFIXES);
  const conditions = { "ForAllValues:StringLike": { "dynamodb:LeadingKeys": JANITOR_PARTITIONS } };
  janitor.addToRolePolicy(new PolicyStatement({ actions: ITEM_ACTIONS, resources: [table.tableArn], conditions }));
  allow(janitor, ["lambda:InvokeFunction"], [worker.functionArn]);
}

/** For any function that runs queries, but answers no calls. */
function grantEngine(grantee: IFunction, resources: Resources): void {
  allowDatabase(grantee, resources);
  denyWrites(grantee, resources, [UPLOADS]);
  grantee.addToRolePolicy(
    new PolicyStatement({
      effect: Effect.DENY,
      actions: ITEM_ACTIONS,
      resources: [resources.table.tableArn],
      conditions: { "ForAnyValue:StringEquals": { "dynamodb:LeadingKeys": [TOKENS_PARTITION] } },
    }),
  );
}

/** A function waits for its role's default policy, so that policy cannot name the function. */
function allowSelf(grantee: IFunction): void {
  const statement = new PolicyStatement({ actions: ["lambda:InvokeFunction"], resources: [grantee.functionArn] });
  grantee.role?.attachInlinePolicy(new Policy(grantee, "Continues", { statements: [statement] }));
}

function allowDatabase(grantee: IFunction, resources: Resources): void {
  allowObjects(grantee, resources, WRITE_AND_DELETE, PLANNER_PREFIXES);
  allow(grantee, ITEM_ACTIONS, [resources.table.tableArn]);
  allow(grantee, ["lambda:InvokeFunction"], [resources.worker.functionArn]);
}

function allowObjects(
  grantee: IFunction,
  { bucket, options }: Pick<Resources, "bucket" | "options">,
  writes: string[],
  prefixes: string[],
): void {
  const { readBuckets, writeBuckets } = options;
  const objectsOf = (entry: string) => `${arnOf(rootOf(entry))}*`;
  const own = prefixes.map((prefix) => bucket.arnForObjects(`${prefix}*`));
  allow(grantee, ["s3:GetObject", ...writes], [...own, ...writeBuckets.map(objectsOf)]);
  if (readBuckets.length > 0) allow(grantee, ["s3:GetObject"], readBuckets.map(objectsOf));
  const listed = [...readBuckets, ...writeBuckets].map((entry) => arnOf(entry.split("/")[0]));
  // With a condition on the prefix, S3 would answer 403 instead of 404 for a missing object.
  allow(grantee, ["s3:ListBucket"], [bucket.bucketArn, ...listed]);
  const reason = "Objects are named as they are written, so a prefix in a named bucket is the narrowest resource.";
  if (grantee.role) exempt(grantee.role, "IAM5", reason);
}

/** It holds even if the database's own bucket is listed. */
function denyWrites(grantee: IFunction, { bucket }: Resources, prefixes: string[]): void {
  const resources = prefixes.map((prefix) => bucket.arnForObjects(`${prefix}*`));
  grantee.addToRolePolicy(new PolicyStatement({ effect: Effect.DENY, actions: WRITE_AND_DELETE, resources }));
}

function allow(grantee: IFunction, actions: string[], resources: string[]): void {
  grantee.addToRolePolicy(new PolicyStatement({ actions, resources }));
}

function arnOf(bucketAndKey: string): string {
  return `arn:${Aws.PARTITION}:s3:::${bucketAndKey}`;
}
