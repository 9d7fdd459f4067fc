import { Token } from "aws-cdk-lib";
import { didYouMean } from "../core/model/suggest.ts";
import type { BucketLists } from "../core/service/access/query-files.ts";

/** What a team may set. */
export type HyperslabOptions = Partial<ResolvedOptions>;

/** The same, with the defaults filled in. */
export interface ResolvedOptions extends BucketLists {
  /** The main door. It ends every call after 30 seconds, so a longer query is redirected. */
  readonly httpApi: boolean;
  /** A second door, for calls as long as `timeoutSeconds`. */
  readonly functionUrl: boolean;
  /** Of each function. At 1,769 a Lambda has one whole core, which is all that a task uses. */
  readonly memoryMegabytes: number;
  readonly timeoutSeconds: number;
  /** Worker invocations in flight for one query. */
  readonly concurrency: number;
  readonly architecture: "arm64" | "x86_64";
  /** The longest that a call waits for a query before it redirects, if its door allows as much. */
  readonly waitSeconds: number;
  /** A query is stopped once its estimated cost is past this. */
  readonly maxQueryDollars: number;
  /** Whether the bucket, the table and the logs outlive the stack. */
  readonly retainData: boolean;
  /** How far back the table can be restored, and how long deleted objects are kept to go with it. */
  readonly recoveryDays: number;
  /** How often the janitor compacts and collects. */
  readonly janitorMinutes: number;
  /** The HTTP API's throttle. It allows bursts of twice as many. */
  readonly requestsPerSecond: number;
  /** The planners' own share of the account's concurrency, and the most they get. New accounts have none to spare. */
  readonly reservedPlanners?: number;
  readonly reservedWorkers?: number;
  /** An alarm goes off when the queries that end in one hour cost more. */
  readonly alarmDollarsPerHour: number;
  readonly alarmEmails: readonly string[];
}

type Name = keyof ResolvedOptions;

interface Rule {
  readonly wanted: string;
  holds(value: unknown): boolean;
}

const DEFAULTS: ResolvedOptions = {
  httpApi: true,
  functionUrl: false,
  memoryMegabytes: 1769,
  timeoutSeconds: 900,
  concurrency: 32,
  architecture: "arm64",
  waitSeconds: 900,
  maxQueryDollars: 10,
  readBuckets: [],
  writeBuckets: [],
  retainData: true,
  recoveryDays: 35,
  janitorMinutes: 60,
  requestsPerSecond: 200,
  alarmDollarsPerHour: 25,
  alarmEmails: [],
};

const BOOLEAN: Rule = { wanted: "true or false", holds: (value) => typeof value === "boolean" };
const DOLLARS: Rule = { wanted: "a number above 0", holds: (value) => Number.isFinite(value) && Number(value) > 0 };
// In a policy, the characters that a folder may not have would be wildcards or variables.
const BUCKETS = listOf("'BUCKET' or 'BUCKET/FOLDER'", /^[a-z\d][a-z\d.-]{1,61}[a-z\d](\/[^*?$]*)?$/);

const RULES: Record<Name, Rule> = {
  httpApi: BOOLEAN,
  functionUrl: BOOLEAN,
  memoryMegabytes: wholeNumber(1024, 10_240),
  timeoutSeconds: wholeNumber(30, 900),
  concurrency: wholeNumber(1, 1000),
  architecture: { wanted: "arm64 or x86_64", holds: (value) => value === "arm64" || value === "x86_64" },
  waitSeconds: wholeNumber(1, 900),
  maxQueryDollars: DOLLARS,
  readBuckets: BUCKETS,
  writeBuckets: BUCKETS,
  retainData: BOOLEAN,
  recoveryDays: wholeNumber(1, 35),
  janitorMinutes: wholeNumber(5, 7 * 24 * 60),
  requestsPerSecond: wholeNumber(1, 2500),
  reservedPlanners: wholeNumber(1, 100_000),
  reservedWorkers: wholeNumber(1, 100_000),
  alarmDollarsPerHour: DOLLARS,
  alarmEmails: listOf("e-mail addresses", /^[^\s@]+@[^\s@]+$/),
};

/** A function's variables may have 4 KB in all. */
const MAX_BUCKET_LIST_BYTES = 2000;

/** Checks the names and the values too, since they may come from cdk.json or a command line. */
export function withDefaults(given: HyperslabOptions): ResolvedOptions {
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  const rules = new Map(Object.entries(RULES));
  for (const [name, value] of entries) {
    const rule = rules.get(name);
    if (!rule) throw new Error(`There is no setting '${name}'${didYouMean(name, rules.keys())}`);
    if (!rule.holds(value)) throw new Error(`${name} must be ${rule.wanted}, not ${JSON.stringify(value)}`);
  }
  const options: ResolvedOptions = { ...DEFAULTS, ...Object.fromEntries(entries) };
  if (!options.httpApi && !options.functionUrl) throw new Error("functionUrl must be true where there is no HTTP API");
  if (Buffer.byteLength(JSON.stringify([options.readBuckets, options.writeBuckets])) > MAX_BUCKET_LIST_BYTES) {
    throw new Error(`readBuckets and writeBuckets may have ${MAX_BUCKET_LIST_BYTES} bytes in all`);
  }
  return options;
}

/** The options in CDK's context, where `-c name=value` makes every value a string, and `-c name=a,b` is a list. */
export function optionsFromContext(lookUp: (name: string) => unknown): HyperslabOptions {
  function parse(name: string, value: unknown): unknown {
    if (typeof value !== "string") return value;
    if (Array.isArray(DEFAULTS[name as Name])) return value.split(",").filter((entry) => entry !== "");
    return /^(true|false|(0|[1-9]\d*)(\.\d+)?)$/.test(value) ? JSON.parse(value) : value;
  }
  const given = Object.keys(RULES).filter((name) => lookUp(name) !== undefined);
  return Object.fromEntries(given.map((name) => [name, parse(name, lookUp(name))]));
}

function wholeNumber(low: number, high: number): Rule {
  return {
    wanted: `a whole number from ${low} to ${high}`,
    holds: (value) => Number.isInteger(value) && Number(value) >= low && Number(value) <= high,
  };
}

function listOf(what: string, form: RegExp): Rule {
  const isEntry = (entry: unknown) => typeof entry === "string" && (form.test(entry) || Token.isUnresolved(entry));
  return { wanted: `a list of ${what}`, holds: (value) => Array.isArray(value) && value.every(isEntry) };
}
