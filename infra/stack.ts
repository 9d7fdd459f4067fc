import { CfnOutput, Stack, type StackProps } from "aws-cdk-lib";
import type { Construct } from "constructs";
import { Hyperslab, type HyperslabOptions } from "./hyperslab.ts";

/** A door that is switched off has no output. */
export interface StackOutputs {
  readonly ApiUrl?: string;
  readonly FunctionUrl?: string;
  readonly TokenSecret: string;
  readonly AlarmTopic: string;
  readonly Dashboard: string;
  readonly Bucket: string;
  readonly Table: string;
  readonly Worker: string;
  readonly WorkerLogs: string;
  readonly PlannerLogs: string;
  readonly BackgroundLogs: string;
}

export class HyperslabStack extends Stack {
  constructor(scope: Construct, id: string, options: HyperslabOptions = {}, props: StackProps = {}) {
    super(scope, id, { description: "Hyperslab, a serverless array database", ...props });
    const database = new Hyperslab(this, "Database", options);
    const outputs: StackOutputs = {
      ApiUrl: database.httpApi?.apiEndpoint,
      FunctionUrl: database.functionUrl?.url,
      TokenSecret: database.token.secretArn,
      AlarmTopic: database.monitoring.topic.topicArn,
      Dashboard: database.monitoring.dashboard.dashboardName,
      Bucket: database.bucket.bucketName,
      Table: database.table.tableName,
      Worker: database.worker.functionName,
      WorkerLogs: database.worker.logGroup.logGroupName,
      PlannerLogs: database.planner.logGroup.logGroupName,
      BackgroundLogs: database.background.logGroup.logGroupName,
    };
    for (const [name, value] of Object.entries(outputs)) {
      if (value !== undefined) new CfnOutput(this, name, { value });
    }
  }
}
