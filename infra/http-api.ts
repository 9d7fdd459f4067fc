import { AccessLogFormat } from "aws-cdk-lib/aws-apigateway";
import { HttpApi, LogGroupLogDestination } from "aws-cdk-lib/aws-apigatewayv2";
import { HttpLambdaIntegration } from "aws-cdk-lib/aws-apigatewayv2-integrations";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { Construct } from "constructs";
import { exempt } from "./exemptions.ts";
import type { ResolvedOptions } from "./options.ts";
import { createLogs } from "./storage.ts";

/** `path` has no query string, in which SciDB's clients send their password. */
const ACCESS_LOG_FIELDS = {
  requestId: "$context.requestId",
  time: "$context.requestTimeEpoch",
  address: "$context.identity.sourceIp",
  method: "$context.httpMethod",
  path: "$context.path",
  status: "$context.status",
  milliseconds: "$context.responseLatency",
  error: "$context.integrationErrorMessage",
};

export function createHttpApi(scope: Construct, planner: IFunction, options: ResolvedOptions): HttpApi {
  const api = new HttpApi(scope, "Api", {
    apiName: scope.node.path,
    defaultIntegration: new HttpLambdaIntegration("Planner", planner),
    createDefaultStage: false,
  });
  api.addStage("DefaultStage", {
    autoDeploy: true,
    throttle: { rateLimit: options.requestsPerSecond, burstLimit: 2 * options.requestsPerSecond },
    accessLogSettings: {
      destination: new LogGroupLogDestination(createLogs(scope, "Api", options)),
      format: AccessLogFormat.custom(JSON.stringify(ACCESS_LOG_FIELDS)),
    },
  });
  exempt(api, "APIG4", "The planner checks the token and the role, for this door and for the Function URL alike.");
  return api;
}
