import { App } from "aws-cdk-lib";
import { Match, Template } from "aws-cdk-lib/assertions";
import { describe, expect, it } from "vitest";
import settings from "../../cdk.json" with { type: "json" };
import { addEnvironments } from "../../infra/environments.ts";
import { type HyperslabOptions, optionsFromContext, withDefaults } from "../../infra/options.ts";
import { HyperslabStack } from "../../infra/stack.ts";

// Bundling is slow, and `npm run test:aws` covers it.
const UNBUNDLED = { "aws:cdk:bundling-stacks": [] };

function templateOf(options: HyperslabOptions = {}): Template {
  return Template.fromStack(new HyperslabStack(new App({ context: UNBUNDLED }), "Test", options));
}

const template = templateOf();
const resources = (type: string, name = "", of = template) =>
  Object.entries(of.findResources(type))
    .filter(([id]) => id.includes(name))
    .map(([id, { Properties }]) => ({ id, ...Properties }));

interface Statement {
  Effect: string;
  Action: string | string[];
  Resource: unknown;
  Condition?: unknown;
}

function statementsOf(role: string, effect = "Allow", of = template): Statement[] {
  const all: Statement[] = resources("AWS::IAM::Policy", role, of).flatMap(
    ({ PolicyDocument }) => PolicyDocument.Statement,
  );
  return all.filter(({ Effect }) => Effect === effect);
}
const actionsOf = (role: string) => statementsOf(role).flatMap(({ Action }) => Action);
const prefixesIn = (statements: Statement[]) =>
  JSON.stringify(statements)
    .match(/[/:][^"]*\*/g)
    ?.toSorted();

describe("the stack", () => {
  it("runs five functions on Node 24, without reserving concurrency", () => {
    const properties = {
      Runtime: "nodejs24.x",
      Architectures: ["arm64"],
      MemorySize: 1769,
      ReservedConcurrentExecutions: Match.absent(),
    };
    expect(resources("AWS::Lambda::Function", "Database")).toHaveLength(5);
    template.resourcePropertiesCountIs("AWS::Lambda::Function", properties, 5);
  });

  it("keeps its data when it is destroyed, and pays for no idle capacity", () => {
    template.hasResource("AWS::S3::Bucket", { DeletionPolicy: "Retain" });
    template.hasResource("AWS::DynamoDB::Table", {
      DeletionPolicy: "Retain",
      Properties: { BillingMode: "PAY_PER_REQUEST" },
    });
  });

  it("has a private bucket, where only passing objects, old versions and abandoned uploads expire", () => {
    const [bucket] = resources("AWS::S3::Bucket");
    expect(Object.values(bucket.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
    expect(bucket.CorsConfiguration.CorsRules).toMatchObject([{ AllowedMethods: ["GET", "PUT"] }]);
    const oldVersionsFor = (NoncurrentDays: number) => ({
      NoncurrentVersionExpiration: { NoncurrentDays },
      Status: "Enabled",
    });
    expect(bucket.LifecycleConfiguration.Rules).toEqual([
      ...["scratch/", "sessions/"].map((Prefix) => ({ Prefix, ExpirationInDays: 1, ...oldVersionsFor(1) })),
      {
        AbortIncompleteMultipartUpload: { DaysAfterInitiation: 1 },
        ExpiredObjectDeleteMarker: true,
        ...oldVersionsFor(35),
      },
    ]);
  });

  it("encrypts its data, and can restore it", () => {
    const [[table], [bucket]] = [resources("AWS::DynamoDB::Table"), resources("AWS::S3::Bucket")];
    expect(table.SSESpecification.SSEEnabled).toBe(true);
    expect(table.PointInTimeRecoverySpecification).toEqual({
      PointInTimeRecoveryEnabled: true,
      RecoveryPeriodInDays: 35,
    });
    expect(JSON.stringify(bucket.BucketEncryption)).toContain("AES256");
    expect(bucket.VersioningConfiguration.Status).toBe("Enabled");
  });

  it("sends every alarm to a topic that CloudWatch may publish to, and shows it on the dashboard", () => {
    const [[topic], [dashboard]] = [resources("AWS::SNS::Topic"), resources("AWS::CloudWatch::Dashboard")];
    const alarms = resources("AWS::CloudWatch::Alarm");
    for (const { id, AlarmActions } of alarms) {
      expect(AlarmActions).toEqual([{ Ref: topic.id }]);
      expect(JSON.stringify(dashboard)).toContain(id);
    }
    expect(JSON.stringify(dashboard)).toContain(String.raw`\"x\":18,\"y\":0`);
    const crashes = alarms.filter(({ MetricName }) => MetricName === "Errors");
    expect(crashes).toHaveLength(resources("AWS::Lambda::Function", "Database").length);
    expect(resources("AWS::SNS::TopicPolicy")[0].PolicyDocument.Statement).toContainEqual(
      expect.objectContaining({ Effect: "Allow", Principal: { Service: "cloudwatch.amazonaws.com" } }),
    );
  });

  it("watches the metrics that its own functions publish", () => {
    const Value = resources("AWS::Lambda::Function", "Planner")[0].Environment.Variables.HYPERSLAB_NAME;
    expect(resources("AWS::CloudWatch::Alarm", "Faults")).toMatchObject([
      { Namespace: "Hyperslab", MetricName: "Faults", Dimensions: [{ Name: "Database", Value }], Threshold: 0 },
    ]);
  });

  it("runs the janitor on a schedule", () => {
    const Arn = { "Fn::GetAtt": [resources("AWS::Lambda::Function", "Janitor")[0].id, "Arn"] };
    expect(resources("AWS::Events::Rule", "Janitor")).toMatchObject([
      { ScheduleExpression: "rate(1 hour)", Targets: [{ Arn }] },
    ]);
  });

  it("starts the loader for each upload and on a schedule, and hears of what it drops", () => {
    const arnOf = (type: string, name: string) => ({ "Fn::GetAtt": [resources(type, name)[0].id, "Arn"] });
    const [Arn, Destination] = [arnOf("AWS::Lambda::Function", "Loader"), arnOf("AWS::SQS::Queue", "DeadLetters")];
    const Filter = { Key: { FilterRules: [{ Name: "prefix", Value: "files/incoming/" }] } };
    expect(resources("Custom::S3BucketNotifications")[0].NotificationConfiguration).toEqual({
      LambdaFunctionConfigurations: [{ Events: ["s3:ObjectCreated:*"], Filter, LambdaFunctionArn: Arn }],
    });
    expect(resources("AWS::Events::Rule", "Loader")).toMatchObject([{ Targets: [{ Arn, Input: "{}" }] }]);
    expect(resources("AWS::Lambda::EventInvokeConfig", "Loader")).toMatchObject([
      { DestinationConfig: { OnFailure: { Destination } } },
    ]);
    const watched = resources("AWS::CloudWatch::Alarm", "Load").map(({ MetricName }) => MetricName);
    expect(watched).toEqual(["Errors", "FailedLoads", "ApproximateNumberOfMessagesVisible"]);
  });

  it("generates its token, and mentions it only by reference", () => {
    const [secret] = resources("AWS::SecretsManager::Secret");
    expect(secret.SecretString).toBeUndefined();
    expect(secret.GenerateSecretString.PasswordLength).toBe(48);
    const [planner] = resources("AWS::Lambda::Function", "Planner");
    expect(planner.Environment.Variables.HYPERSLAB_TOKEN_SECRET).toEqual({ Ref: secret.id });
    expect(JSON.stringify(template.toJSON())).not.toContain("resolve:secretsmanager");
  });

  it("has the doors that were asked for, leading to the planner", () => {
    const [planner] = resources("AWS::Lambda::Function", "Planner");
    const plannerArn = { "Fn::GetAtt": [planner.id, "Arn"] };
    template.resourceCountIs("AWS::Lambda::Url", 0);
    template.hasResourceProperties("AWS::ApiGatewayV2::Integration", {
      IntegrationUri: plannerArn,
      PayloadFormatVersion: "2.0",
    });
    const other = templateOf({ httpApi: false, functionUrl: true });
    other.resourceCountIs("AWS::ApiGatewayV2::Api", 0);
    other.hasResourceProperties("AWS::Lambda::Url", { TargetFunctionArn: plannerArn });
    other.hasResourceProperties("AWS::Lambda::Permission", { Action: "lambda:InvokeFunctionUrl" });
    other.hasResourceProperties("AWS::Lambda::Permission", {
      Action: "lambda:InvokeFunction",
      InvokedViaFunctionUrl: true,
    });
  });
});

describe("permissions", () => {
  const WORKER_PREFIXES = ["/chunks/*", "/files/*", "/manifests/*", "/scratch/*", "/sessions/*"];

  it("keep the janitor to what it cleans up", () => {
    const statements = statementsOf("JanitorRole", "Allow", templateOf({ writeBuckets: ["results"] }));
    const onObjects = statements.filter(({ Action }) => Action.includes("s3:GetObject"));
    expect(prefixesIn(onObjects)).toEqual(["/catalog/*", "/chunks/*", "/manifests/*", "/scratch/*", "/sessions/*"]);
    const partitions = expect.not.arrayContaining(["tokens", "*"]);
    expect(statements.filter(({ Action }) => `${Action}`.includes("dynamodb:"))).toMatchObject([
      { Condition: { "ForAllValues:StringLike": { "dynamodb:LeadingKeys": partitions } } },
    ]);
    expect(JSON.stringify(statements)).not.toMatch(/results|secretsmanager/);
  });

  it("let workers read and write cells, and nothing else", () => {
    expect(actionsOf("WorkerRole").toSorted()).toEqual([
      "logs:CreateLogStream",
      "logs:PutLogEvents",
      "s3:AbortMultipartUpload",
      "s3:GetObject",
      "s3:ListBucket",
      "s3:PutObject",
    ]);
    expect(prefixesIn(statementsOf("WorkerRole"))).toEqual(WORKER_PREFIXES);
    expect(prefixesIn(statementsOf("WorkerRole", "Deny"))).toEqual(["/catalog/*", "/files/incoming/*"]);
  });

  it("keep uploads and tokens to the planner", () => {
    expect(statementsOf("PlannerRole", "Deny")).toEqual([]);
    expect(prefixesIn(statementsOf("BackgroundRole", "Deny"))).toEqual(["/files/incoming/*"]);
    expect(statementsOf("LoaderRole", "Deny")).toEqual(statementsOf("BackgroundRole", "Deny"));
    expect(statementsOf("BackgroundRole", "Deny")).toContainEqual(
      expect.objectContaining({ Condition: { "ForAnyValue:StringEquals": { "dynamodb:LeadingKeys": ["tokens"] } } }),
    );
  });

  it("reach listed buckets just as they are listed", () => {
    const listing = templateOf({ readBuckets: ["open"], writeBuckets: ["team/out"] });
    const reach = (action: string) =>
      prefixesIn(statementsOf("WorkerRole", "Allow", listing).filter(({ Action }) => [Action].flat().includes(action)));
    expect(reach("s3:GetObject")).toEqual([...WORKER_PREFIXES, ":s3:::open/*", ":s3:::team/out/*"]);
    expect(reach("s3:PutObject")).toEqual([...WORKER_PREFIXES, ":s3:::team/out/*"]);
  });

  it("let the planner commit, invoke and read the token", () => {
    const needed = ["dynamodb:ConditionCheckItem", "lambda:InvokeFunction", "secretsmanager:GetSecretValue"];
    expect(actionsOf("PlannerRole")).toEqual(expect.arrayContaining(needed));
  });

  it("let the background planner invoke itself past Lambda's guard against loops, but not read the token", () => {
    const [background] = resources("AWS::Lambda::Function", "Background");
    expect(background.RecursiveLoop).toBe("Allow");
    expect(statementsOf("BackgroundContinues")).toMatchObject([{ Resource: { "Fn::GetAtt": [background.id, "Arn"] } }]);
    expect(actionsOf("Background")).not.toContain("secretsmanager:GetSecretValue");
  });

  it("have no wildcard, and no managed policy but for the function of CDK's that sets the trigger", () => {
    expect(actionsOf("Role").filter((action) => action.includes("*"))).toEqual([]);
    expect(statementsOf("Role").flatMap(({ Resource }) => Resource)).not.toContain("*");
    const managed = resources("AWS::IAM::Role").filter(({ ManagedPolicyArns }) => ManagedPolicyArns);
    expect(managed.map(({ id }) => id)).toEqual([expect.stringContaining("TriggerRole")]);
  });
});

describe("the environments in cdk.json", () => {
  const app = new App({ context: { ...settings.context, ...UNBUNDLED, concurrency: "7" } });
  const stacks = addEnvironments(app);
  const [dev, staging, prod] = stacks.map((stack) => Template.fromStack(stack));

  it("can share an account, since only their stacks have names", () => {
    expect(stacks.map(({ stackName }) => stackName)).toEqual(["Hyperslab-dev", "Hyperslab-staging", "Hyperslab-prod"]);
    expect(
      JSON.stringify(dev.toJSON()).match(/"(Bucket|Table|Function|Role|Topic|Alarm|Dashboard|LogGroup)Name":"/),
    ).toBeNull();
  });

  it("keep their data only in prod", () => {
    const kept = (of: Template) => JSON.stringify(of.toJSON()).includes('"DeletionPolicy":"Retain"');
    expect([dev, staging, prod].map(kept)).toEqual([false, false, true]);
    for (const type of ["AWS::S3::Bucket", "AWS::DynamoDB::Table"])
      prod.hasResource(type, { DeletionPolicy: "Retain" });
    prod.resourceCountIs("Custom::S3AutoDeleteObjects", 0);
  });

  it("have settings of their own, below those of the command line", () => {
    dev.hasResourceProperties("AWS::ApiGatewayV2::Stage", {
      StageName: "$default",
      DefaultRouteSettings: { ThrottlingRateLimit: 50, ThrottlingBurstLimit: 100 },
    });
    expect(resources("AWS::Lambda::Function", "Planner", dev)[0].Environment.Variables).toMatchObject({
      HYPERSLAB_MAX_QUERY_DOLLARS: "1",
      HYPERSLAB_CONCURRENCY: "7",
    });
  });
});

describe("options", () => {
  const fromContext = (context: Record<string, unknown>) => withDefaults(optionsFromContext((name) => context[name]));

  it("come from cdk.json or the command line", () => {
    const options = fromContext({ httpApi: "false", functionUrl: true, concurrency: "9", architecture: "x86_64" });
    expect(options).toMatchObject({ httpApi: false, functionUrl: true, concurrency: 9, architecture: "x86_64" });
    expect(fromContext({ maxQueryDollars: "0.25" }).maxQueryDollars).toBe(0.25);
    expect(fromContext({ readBuckets: "123,open/2026" }).readBuckets).toEqual(["123", "open/2026"]);
  });

  it("refuse a name that is misspelled", () => {
    expect(() => withDefaults(JSON.parse('{"retaindata": true}'))).toThrow("Did you mean 'retainData'?");
  });

  it.each([
    ["httpApi", "no", "httpApi must be true or false"],
    ["httpApi", "false", "functionUrl must be true where there is no HTTP API"],
    ["concurrency", "0", "concurrency must be a whole number from 1"],
    ["memoryMegabytes", "2GB", "memoryMegabytes must be a whole number"],
    ["timeoutSeconds", 901, "timeoutSeconds must be a whole number from 30 to 900"],
    ["maxQueryDollars", "0", "maxQueryDollars must be a number above 0"],
    ["readBuckets", "*", "readBuckets must be a list of 'BUCKET' or 'BUCKET/FOLDER'"],
    ["writeBuckets", "s3://team", "writeBuckets must be a list"],
    ["writeBuckets", "team/*", "writeBuckets must be a list"],
    ["architecture", "arm", "architecture must be arm64 or x86_64"],
  ])("refuse %s=%s", (name, value, message) => {
    expect(() => fromContext({ [name]: value })).toThrow(message);
  });
});
