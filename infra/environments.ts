import type { App } from "aws-cdk-lib";
import { type HyperslabOptions, optionsFromContext } from "./options.ts";
import { HyperslabStack } from "./stack.ts";

/** An entry under `environments` in cdk.json. Left out, the account and the Region are those of the credentials. */
interface Environment extends HyperslabOptions {
  readonly account?: string;
  readonly region?: string;
}

/** A stack for each environment, which cdk's commands know by the environment's name. `-c name=value` overrides. */
export function addEnvironments(app: App): HyperslabStack[] {
  const lookUp = (name: string) => app.node.tryGetContext(name);
  const environments: Record<string, Environment> = app.node.getContext("environments");
  return Object.entries(environments).map(([name, { account, region, ...options }]) => {
    const stackName = `${lookUp("stackPrefix") ?? "Hyperslab"}-${name}`;
    const props = { stackName, env: { account, region }, tags: { "hyperslab:environment": name } };
    return new HyperslabStack(app, name, { ...options, ...optionsFromContext(lookUp) }, props);
  });
}
