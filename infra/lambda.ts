import { fileURLToPath } from "node:url";
import { Duration } from "aws-cdk-lib";
import { Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Architecture, LoggingFormat, Runtime } from "aws-cdk-lib/aws-lambda";
import { type BundlingOptions, NodejsFunction, type NodejsFunctionProps } from "aws-cdk-lib/aws-lambda-nodejs";
import type { Construct } from "constructs";
import { exempt } from "./exceptions.ts";
import type { HyperslabOptions } from "./options.ts";
import { createLogs } from "./storage.ts";

/** Puts the console's files beside a function's code. */
export const WITH_CONSOLE: BundlingOptions = {
  commandHooks: {
    beforeInstall: () => [],
    beforeBundling: () => [],
    afterBundling: (project, bundle) => [`node "${project}/scripts/bundle-console.mjs" "${bundle}"`],
  },
};

/** The function in functions/ID.ts. Its role may write its own log, and nothing else until it is granted. */
export function createFunction(
  scope: Construct,
  id: string,
  options: HyperslabOptions,
  { bundling, ...props }: NodejsFunctionProps,
): NodejsFunction {
  const logGroup = createLogs(scope, id, options);
  // The default role could write to every log group in the account.
  const role = new Role(scope, `${id}Role`, { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
  logGroup.grantWrite(role);
  const lambda = new NodejsFunction(scope, id, {
    entry: inProject(`functions/${id.toLowerCase()}.ts`),
    depsLockFilePath: inProject("package-lock.json"),
    runtime: Runtime.NODEJS_24_X,
    architecture: options.architecture === "arm64" ? Architecture.ARM_64 : Architecture.X86_64,
    memorySize: options.memoryMegabytes,
    timeout: Duration.seconds(options.timeoutSeconds),
    role,
    logGroup,
    loggingFormat: LoggingFormat.JSON,
    // We ship the SDK version that we test. An emulator runs the bundle on the developer's own Node.
    bundling: { bundleAwsSDK: true, mainFields: ["module", "main"], target: "node20", ...bundling },
    ...props,
  });
  exempt(lambda, "L1", "Node 24 is supported until April 2028, and a newer one is not yet tested with this code.");
  return lambda;
}

function inProject(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}
