import { fileURLToPath } from "node:url";
import { Duration, Stack } from "aws-cdk-lib";
import { Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import {
  Architecture,
  Code,
  type FunctionProps,
  Function as Lambda,
  LoggingFormat,
  Runtime,
} from "aws-cdk-lib/aws-lambda";
import type { Construct } from "constructs";
import { exempt } from "./exemptions.ts";
import type { ResolvedOptions } from "./options.ts";
import { createLogs } from "./storage.ts";

export type FunctionSettings = Partial<FunctionProps>;

/** The function in functions/ID.ts. Its role may write its own log, and nothing else until it is granted. */
export function createFunction(
  scope: Construct,
  id: string,
  options: ResolvedOptions,
  props: FunctionSettings,
): Lambda {
  const logGroup = createLogs(scope, id, options);
  // The default role could write to every log group in the account.
  const role = new Role(scope, `${id}Role`, { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
  logGroup.grantWrite(role);
  const lambda = new Lambda(scope, id, {
    code: codeOf(scope, id),
    handler: "index.handler",
    runtime: Runtime.NODEJS_24_X,
    architecture: options.architecture === "arm64" ? Architecture.ARM_64 : Architecture.X86_64,
    memorySize: options.memoryMegabytes,
    timeout: Duration.seconds(options.timeoutSeconds),
    role,
    logGroup,
    loggingFormat: LoggingFormat.JSON,
    ...props,
  });
  exempt(lambda, "L1", "Node 24 is supported until April 2028, and a newer one is not yet tested with this code.");
  return lambda;
}

/** The build bundles each function, so a team needs no tools of ours. This file and its own bundle are equally deep. */
function codeOf(scope: Construct, id: string): Code {
  // CDK asks for no code when it only lists or destroys a stack.
  if (!Stack.of(scope).bundlingRequired) return Code.fromInline("// Not bundled");
  return Code.fromAsset(fileURLToPath(new URL(`../dist/functions/${id.toLowerCase()}`, import.meta.url)));
}
