// The aggregates of a SELECT, on their way to an AFL operator.

import { checkAggregate, type WrittenAggregate } from "../../aggregates/defined.ts";
import { operandsOf } from "../../aggregates/index.ts";
import { checkExpression } from "../../expression/check.ts";
import type { Expression } from "../../expression/expression.ts";
import { call } from "../../language/nodes.ts";
import type { Syntax } from "../../language/syntax.ts";
import { fail } from "../../model/errors.ts";
import { argumentsOf } from "../../plan/primitives/reduce.ts";
import { attributeName } from "./afl.ts";
import type { Stage } from "./relation.ts";
import { asAggregate, identifier } from "./syntax.ts";

/** Aggregates of the same argument share it, so that it is computed and moved once. */
export function checkAggregates(written: readonly Syntax[], { scope }: Stage): WrittenAggregate[] {
  const identify = identifier(scope.schema);
  const checked = new Map<number, Expression>();
  const check = (arg: Syntax): Expression => {
    const value = checked.get(identify(arg)) ?? checkExpression(arg, scope);
    checked.set(identify(arg), value);
    return value;
  };
  return written.flatMap((syntax) => asAggregate(syntax) ?? []).map((each) => checkAggregate(each, scope.now, check));
}

export interface AflAggregates {
  /** The attributes that the operator's input needs: `leading`, then the aggregates' arguments. */
  readonly columns: readonly Expression[];
  readonly calls: readonly Syntax[];
}

export function forAfl(aggregates: readonly WrittenAggregate[], leading: readonly Expression[] = []): AflAggregates {
  const columns = [...leading, ...new Set(argumentsOf(aggregates))];
  const calls = aggregates.map((aggregate, index): Syntax => {
    const { name, span, defined } = aggregate;
    const names = operandsOf(aggregate).map((operand) => attributeName(columns.indexOf(operand), span));
    const args: Syntax[] = names.length > 0 ? names : [{ kind: "star", span }];
    const value = defined ? { ...defined.syntax, args } : call(name, args, span);
    return { kind: "alias", span, value, alias: aggregateName(index) };
  });
  return { columns, calls };
}

export function aggregateName(index: number): string {
  return `aggregate ${index}`;
}

/** What an aggregate means where none may stand. */
export function refuseAggregate(syntax: Syntax): undefined {
  const aggregate = asAggregate(syntax);
  if (!aggregate) return undefined;
  const rule = "aggregates belong in the items of SELECT, in HAVING and in ORDER BY, and not inside one another";
  return fail("argument", `${aggregate.spelling} cannot be used here: ${rule}`, syntax.span);
}
