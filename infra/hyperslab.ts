import { Duration, Stack } from "aws-cdk-lib";
import type { HttpApi } from "aws-cdk-lib/aws-apigatewayv2";
import type { Table } from "aws-cdk-lib/aws-dynamodb";
import { Rule, Schedule } from "aws-cdk-lib/aws-events";
import { LambdaFunction } from "aws-cdk-lib/aws-events-targets";
import { type FunctionUrl, FunctionUrlAuthType, type Function as Lambda, RecursiveLoop } from "aws-cdk-lib/aws-lambda";
import type { Bucket } from "aws-cdk-lib/aws-s3";
import type { Secret } from "aws-cdk-lib/aws-secretsmanager";
import { Construct } from "constructs";
import { CHORE_QUEUE_MS } from "../core/maintenance/chores.ts";
import { DEFAULT_TUNING } from "../core/service/queries/service.ts";
import type {
  BackgroundVariables,
  EngineVariables,
  PlannerVariables,
  WorkerVariables,
} from "../functions/configuration.ts";
import { addAlarms, addGraphs } from "./alarms-and-graphs.ts";
import { createHttpApi } from "./http-api.ts";
import { createFunction, type FunctionSettings } from "./lambda.ts";
import { connectLoader } from "./loader.ts";
import { Monitoring } from "./monitoring.ts";
import { type HyperslabOptions, type ResolvedOptions, withDefaults } from "./options.ts";
import {
  grantBackground,
  grantJanitor,
  grantLoader,
  grantPlanner,
  grantWorker,
  type Resources,
} from "./permissions.ts";
import { createBucket, createTable, createToken } from "./storage.ts";

export type { HyperslabOptions };

interface FunctionPlan extends FunctionSettings {
  readonly variables: WorkerVariables | EngineVariables | BackgroundVariables | PlannerVariables;
  /** Before its alarm goes off, in five minutes. */
  readonly toleratedCrashes?: number;
}

/** The share of a function's memory that caches tiles; the rest is for the task in hand. */
const CACHE_SHARE = 1 / 4;
/** A task whose worker dies is run again, so a few deaths harm no query. */
const TOLERATED_WORKER_CRASHES = 10;

/** One database: its storage, its functions, the API in front of them, and their alarms. It names no resource. */
export class Hyperslab extends Construct implements Resources {
  readonly options: ResolvedOptions;
  readonly bucket: Bucket;
  readonly table: Table;
  /** Holds the first admin token. */
  readonly token: Secret;
  readonly monitoring: Monitoring;
  readonly worker: Lambda;
  readonly planner: Lambda;
  /** The planner again, for the queries that outlast a call. */
  readonly background: Lambda;
  readonly loader: Lambda;
  readonly janitor: Lambda;
  readonly httpApi?: HttpApi;
  readonly functionUrl?: FunctionUrl;

  constructor(scope: Construct, id: string, given: HyperslabOptions = {}) {
    super(scope, id);
    const options = withDefaults(given);
    this.options = options;
    this.bucket = createBucket(this, options);
    this.table = createTable(this, options);
    this.token = createToken(this);
    this.monitoring = new Monitoring(this, "Monitoring", options.alarmEmails);

    this.worker = this.addFunction("Worker", {
      variables: this.workerVariables(),
      reservedConcurrentExecutions: options.reservedWorkers,
      toleratedCrashes: TOLERATED_WORKER_CRASHES,
    });
    grantWorker(this.worker, this);

    this.loader = this.addFunction("Loader", {
      variables: this.engineVariables(),
      // It invokes itself only after a whole invocation's work, and cannot write where it would trigger itself.
      recursiveLoop: RecursiveLoop.ALLOW,
    });
    grantLoader(this.loader, this);
    connectLoader(this);

    this.background = this.addFunction("Background", {
      variables: { ...this.engineVariables(), HYPERSLAB_LOADER: this.loader.functionName },
      // It counts its own invocations, and stops a query after too many.
      recursiveLoop: RecursiveLoop.ALLOW,
      maxEventAge: Duration.millis(DEFAULT_TUNING.queueMs),
    });
    grantBackground(this.background, this);

    this.janitor = this.addFunction("Janitor", {
      variables: this.engineVariables(),
      // The next run goes on from where a failed one stopped.
      retryAttempts: 0,
      maxEventAge: Duration.millis(CHORE_QUEUE_MS),
    });
    grantJanitor(this.janitor, this);
    const schedule = Schedule.rate(Duration.minutes(options.janitorMinutes));
    new Rule(this, "JanitorSchedule", { schedule, targets: [new LambdaFunction(this.janitor)] });

    this.planner = this.addFunction("Planner", {
      variables: {
        ...this.engineVariables(),
        HYPERSLAB_BACKGROUND: this.background.functionName,
        HYPERSLAB_LOADER: this.loader.functionName,
        HYPERSLAB_JANITOR: this.janitor.functionName,
        HYPERSLAB_WAIT_SECONDS: String(options.waitSeconds),
        HYPERSLAB_TOKEN_SECRET: this.token.secretArn,
      },
      reservedConcurrentExecutions: options.reservedPlanners,
    });
    grantPlanner(this.planner, this);

    // Both doors lead to the planner, which checks the token.
    if (options.httpApi) this.httpApi = createHttpApi(this, this.planner, options);
    if (options.functionUrl) this.functionUrl = this.planner.addFunctionUrl({ authType: FunctionUrlAuthType.NONE });
    addAlarms(this);
    addGraphs(this);
  }

  /** The function in functions/ID.ts, with a log, a role, an alarm and its lines on the dashboard. */
  private addFunction(id: string, { variables, toleratedCrashes, ...props }: FunctionPlan): Lambda {
    const lambda = createFunction(this, id, this.options, { ...props, environment: { ...variables } });
    this.monitoring.watch(lambda, toleratedCrashes);
    return lambda;
  }

  private workerVariables(): WorkerVariables {
    const { readBuckets, writeBuckets, memoryMegabytes } = this.options;
    return {
      HYPERSLAB_NAME: this.monitoring.databaseName,
      HYPERSLAB_BUCKET: this.bucket.bucketName,
      HYPERSLAB_LISTED_BUCKETS: Stack.of(this).toJsonString({ readBuckets, writeBuckets }),
      HYPERSLAB_CACHE_BYTES: String(memoryMegabytes * 2 ** 20 * CACHE_SHARE),
    };
  }

  /** For any function that has an engine of its own. */
  private engineVariables(): EngineVariables {
    return {
      ...this.workerVariables(),
      HYPERSLAB_TABLE: this.table.tableName,
      HYPERSLAB_WORKER: this.worker.functionName,
      HYPERSLAB_CONCURRENCY: String(this.options.concurrency),
      HYPERSLAB_MEMORY_MEGABYTES: String(this.options.memoryMegabytes),
      HYPERSLAB_MAX_QUERY_DOLLARS: String(this.options.maxQueryDollars),
    };
  }
}
