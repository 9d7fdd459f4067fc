// What a database keeps.

import { Duration, RemovalPolicy } from "aws-cdk-lib";
import { AttributeType, BillingMode, Table, TableEncryption } from "aws-cdk-lib/aws-dynamodb";
import { Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { LogGroup, RetentionDays } from "aws-cdk-lib/aws-logs";
import { BlockPublicAccess, Bucket, BucketEncryption, HttpMethods } from "aws-cdk-lib/aws-s3";
import { Secret } from "aws-cdk-lib/aws-secretsmanager";
import type { Construct } from "constructs";
import { SCRATCH_PREFIX } from "../core/ports.ts";
import { SESSIONS_PREFIX } from "../core/service/access/query-files.ts";
import { exempt } from "./exemptions.ts";
import type { ResolvedOptions } from "./options.ts";

/** Of the objects that expire after a day. */
export const TEMPORARY_PREFIXES = [SCRATCH_PREFIX, SESSIONS_PREFIX];

const DAY = Duration.days(1);

export function createBucket(scope: Construct, options: ResolvedOptions): Bucket {
  const triggerRole = new Role(scope, "TriggerRole", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
  exempt(
    triggerRole,
    "IAM4",
    "CDK gives AWS's policy for logs to its function that sets the loader's trigger on deploy.",
  );
  const bucket = new Bucket(scope, "Bucket", {
    blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
    encryption: BucketEncryption.S3_MANAGED,
    enforceSSL: true,
    // For the console, under whatever name it is served. This admits nobody: the signature in a URL does.
    cors: [{ allowedOrigins: ["*"], allowedMethods: [HttpMethods.GET, HttpMethods.PUT], allowedHeaders: ["*"] }],
    // A table that is restored refers to objects that may since have been collected.
    versioned: true,
    lifecycleRules: [
      ...TEMPORARY_PREFIXES.map((prefix) => ({ prefix, expiration: DAY, noncurrentVersionExpiration: DAY })),
      {
        noncurrentVersionExpiration: Duration.days(options.recoveryDays),
        expiredObjectDeleteMarker: true,
        abortIncompleteMultipartUploadAfter: DAY,
      },
    ],
    removalPolicy: removalOf(options),
    notificationsHandlerRole: triggerRole,
    autoDeleteObjects: !options.retainData,
  });
  exempt(bucket, "S1", "It would log each read of a tile. The planner logs every request instead, with its user.");
  return bucket;
}

export function createTable(scope: Construct, options: ResolvedOptions): Table {
  return new Table(scope, "Table", {
    partitionKey: { name: "p", type: AttributeType.STRING },
    sortKey: { name: "k", type: AttributeType.STRING },
    billingMode: BillingMode.PAY_PER_REQUEST,
    encryption: TableEncryption.AWS_MANAGED,
    pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true, recoveryPeriodInDays: options.recoveryDays },
    deletionProtection: options.retainData,
    removalPolicy: removalOf(options),
  });
}

/** CloudFormation makes the value, so there is no deployment without a token and no token in a template. */
export function createToken(scope: Construct): Secret {
  const secret = new Secret(scope, "Token", {
    description: "The first admin token of a Hyperslab database",
    generateSecretString: { passwordLength: 48, excludePunctuation: true },
  });
  exempt(secret, "SMG4", "It only serves to make the team's own tokens, and an admin can replace it at any time.");
  return secret;
}

export function createLogs(scope: Construct, id: string, options: ResolvedOptions): LogGroup {
  return new LogGroup(scope, `${id}Logs`, { retention: RetentionDays.ONE_MONTH, removalPolicy: removalOf(options) });
}

function removalOf({ retainData }: ResolvedOptions): RemovalPolicy {
  return retainData ? RemovalPolicy.RETAIN : RemovalPolicy.DESTROY;
}
