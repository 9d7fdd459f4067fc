import { Validations } from "aws-cdk-lib";
import type { IConstruct } from "constructs";

/** Exempts `scope` from one of cdk-nag's AWS Solutions rules, such as "S1", in this app or in a team's own. */
export function exempt(scope: IConstruct, rule: string, reason: string): void {
  Validations.of(scope).acknowledge({ id: `AwsSolutions-${rule}`, reason });
}
