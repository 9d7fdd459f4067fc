// Writing a user's aggregate out, as calls that workers can make and an expression of their results.

import { coerce } from "../expression/casting.ts";
import { checkExpression, type Scope } from "../expression/check.ts";
import { argumentsFor, asResultOf, atCall, scopeOf, scriptOf } from "../expression/defined.ts";
import { evaluateConstant } from "../expression/evaluate.ts";
import { allAttributes, attributeAt, constant, type Expression } from "../expression/expression.ts";
import { FUNCTION_HELP } from "../expression/functions/index.ts";
import { callsScripts } from "../expression/scripts.ts";
import { iif, isNull, or } from "../expression/shorthands.ts";
import type { FormulaBody, Routine, StepsBody, Typed } from "../language/definition-syntax.ts";
import type { CallSyntax, Syntax } from "../language/syntax.ts";
import { fail, type Span } from "../model/errors.ts";
import type { ColumnType } from "../model/schema.ts";
import { NULL } from "../model/types.ts";
import { type AggregateCall, aggregateResult, isAggregate, operandsOf } from "./index.ts";
import type { SteppedAggregate } from "./stepped.ts";

/** A call as a query has it. Only a built-in one can go into a plan as it is. */
export interface WrittenAggregate extends AggregateCall {
  readonly span: Span;
  readonly defined?: { readonly routine: Routine; readonly syntax: CallSyntax; readonly now: number };
}

/** Stands for the result of a call that goes into the plan. */
export type ResultOf = (call: AggregateCall) => Expression;

/** With two arguments, `min` and `max` are functions. */
export function callsAggregate({ name, args, definition }: CallSyntax): boolean {
  if (definition) return definition.kind === "aggregate";
  return isAggregate(name) && !(args.length > 1 && FUNCTION_HELP.has(name));
}

/** For a call that `callsAggregate`. */
export function checkAggregate(syntax: CallSyntax, now: number, check: (arg: Syntax) => Expression): WrittenAggregate {
  const { name, args, keywords, span, definition: routine } = syntax;
  if (routine?.kind === "aggregate") {
    const [argument, ...others] = argumentsFor(routine, syntax, check);
    return { name, span, argument, others, defined: { routine, syntax, now } };
  }
  if (args.length !== 1 || keywords.length > 0) fail("argument", `${name} takes one argument`, span);
  return args[0].kind === "star" ? { name, span } : { name, span, argument: check(args[0]) };
}

export function writeOut(call: AggregateCall | WrittenAggregate, resultOf: ResultOf): Expression {
  if (!("defined" in call) || !call.defined) return resultOf(call);
  const { routine, syntax, now } = call.defined;
  return atCall(routine, syntax, (moved) => aggregateValue(moved, operandsOf(call), call.span, now, resultOf));
}

/** A result of the right type, for those who want nothing else of it. */
export const standIn: ResultOf = (call) => attributeAt([aggregateResult(call)], 0);

export function writtenResult(call: AggregateCall | WrittenAggregate): ColumnType {
  return { type: writeOut(call, standIn).type, nullable: true };
}

/** What an aggregate gives for `args`. */
export function aggregateValue(
  routine: Routine,
  args: readonly Expression[],
  span: Span,
  now: number,
  resultOf: ResultOf,
): Expression {
  const { name, body, parameters } = routine;
  if (body.form === "formula") return formulaValue(routine, body, scopeOf(parameters, args, now), resultOf);
  const [first, ...others] = args;
  // Accumulators skip the cells whose first argument is null.
  const nulls = others.filter(({ nullable }) => nullable).map((other) => isNull(other));
  const argument = nulls.length === 0 ? first : iif(or(...nulls), constant(first.type, NULL), first);
  if (body.form === "steps") return resultOf({ name, span, argument, others, custom: checkSteps(routine, body, now) });
  const { takesAll, ordered, source } = body;
  const types = parameters.map(({ type }) => type);
  const custom = { form: body.form, ...scriptOf(routine, source, takesAll), parameters: types, takesAll, ordered };
  return resultOf({ name, span, argument, others, custom });
}

function formulaValue(routine: Routine, { value }: FormulaBody, ofCells: Scope, resultOf: ResultOf): Expression {
  const { now } = ofCells;
  const meaningOf = (syntax: Syntax): Expression | undefined => {
    if (syntax.kind === "call" && callsAggregate(syntax)) {
      const inner = checkAggregate(syntax, now, (arg) => checkExpression(arg, ofCells));
      return writeOut(inner, resultOf);
    }
    if (syntax.kind !== "name" || !ofCells.meaningOf?.(syntax)) return undefined;
    return fail("name", `'${syntax.name}' must stand inside an aggregate, as in sum(${syntax.name})`, syntax.span);
  };
  return asResultOf(routine, checkExpression(value, { now, meaningOf }), value.span);
}

function checkSteps(routine: Routine, body: StepsBody, now: number): SteppedAggregate {
  const { state, ordered } = body;
  const over = (names: readonly Typed[]): Scope =>
    scopeOf(names, allAttributes(names.map(({ type }) => ({ type, nullable: false }))), now);
  const compiled = (syntax: Syntax, scope: Scope): Expression => {
    const value = checkExpression(syntax, scope);
    if (!callsScripts({ filters: [], outputs: [value] })) return value;
    return fail("argument", "These steps are compiled, so they cannot call JavaScript", syntax.span);
  };
  const step = (written: readonly Syntax[], scope: Scope): Expression[] =>
    state.map(({ name, type }, index) => {
      const { span } = written[index];
      const value = coerce(compiled(written[index], scope), type, `The state '${name}'`, span);
      return value.nullable
        ? fail("type", `The state '${name}' cannot be null; coalesce can see to that`, span)
        : value;
    });
  const sides = ["a", "b"].flatMap((side) => state.map((part) => ({ ...part, name: `${side}.${part.name}` })));
  const finish = asResultOf(routine, compiled(body.value, over(state)), body.value.span);
  return {
    form: "steps",
    start: step(body.start, { now }).map((value) => constant(value.type, evaluateConstant(value))),
    add: step(body.add, over([...state, ...routine.parameters])),
    merge: step(body.merge, over(sides)),
    finish,
    ordered,
  };
}
