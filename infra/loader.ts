// What starts the loader, and what hears when it fails.

import { Duration } from "aws-cdk-lib";
import { Rule, RuleTargetInput, Schedule } from "aws-cdk-lib/aws-events";
import { LambdaFunction } from "aws-cdk-lib/aws-events-targets";
import { SqsDestination } from "aws-cdk-lib/aws-lambda-destinations";
import { LambdaDestination } from "aws-cdk-lib/aws-s3-notifications";
import { Queue, QueueEncryption } from "aws-cdk-lib/aws-sqs";
import { FILES_PREFIX, INCOMING } from "../core/service/access/file-area.ts";
import { exempt } from "./exemptions.ts";
import type { Hyperslab } from "./hyperslab.ts";

/** The longest that a queue waits after its loader has died. */
const ROUNDS = Duration.minutes(5);

export function connectLoader(database: Hyperslab): void {
  const { bucket, loader, monitoring } = database;
  bucket.addObjectCreatedNotification(new LambdaDestination(loader), { prefix: FILES_PREFIX + INCOMING });
  new Rule(database, "LoaderRounds", {
    schedule: Schedule.rate(ROUNDS),
    targets: [new LambdaFunction(loader, { event: RuleTargetInput.fromObject({}) })],
  });

  const deadLetters = new Queue(database, "LoaderDeadLetters", {
    encryption: QueueEncryption.SQS_MANAGED,
    enforceSSL: true,
    retentionPeriod: Duration.days(14),
  });
  exempt(deadLetters, "SQS3", "It is itself a dead-letter queue.");
  loader.configureAsyncInvoke({ onFailure: new SqsDestination(deadLetters) });

  monitoring.addAlarm("FailedLoads", {
    metric: monitoring.metric("FailedLoads"),
    description: "An uploaded file could not be loaded. list('loads') says why, and retry_load queues it again.",
  });
  monitoring.addAlarm("LoaderDeadLetters", {
    metric: deadLetters.metricApproximateNumberOfMessagesVisible(),
    description: 'Lambda gave up on an upload. Invoke the loader with {"rescan": true}, and then purge the queue.',
  });
}
