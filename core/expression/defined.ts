// Calls of what users have defined. A body in the expression language takes the place of its call.

import { inside, mapExpressions, type Routine, titleOf } from "../language/definition-syntax.ts";
import { movedTo } from "../language/rewrite.ts";
import type { CallSyntax, Syntax } from "../language/syntax.ts";
import { fail, type Span } from "../model/errors.ts";
import { didYouMean } from "../model/suggest.ts";
import { type Script, STAND_INS } from "../sandbox/sandbox.ts";
import { coerce } from "./casting.ts";
import type { Scope } from "./check.ts";
import { signatureOf } from "./definition.ts";
import type { Expression } from "./expression.ts";

export type Check = (syntax: Syntax, scope: Scope) => Expression;

/** The arguments of a call, each in the type of its parameter. */
export function argumentsFor(routine: Routine, call: CallSyntax, check: (arg: Syntax) => Expression): Expression[] {
  const { name, parameters } = routine;
  if (call.args.length !== parameters.length || call.keywords.length > 0) {
    const usage = `${name}(${parameters.map((each) => `${each.name} ${each.type}`).join(", ")})`;
    fail(
      "argument",
      `${name} takes ${parameters.length} argument${parameters.length === 1 ? "" : "s"}: ${usage}`,
      call.span,
    );
  }
  return parameters.map(({ name: parameter, type }, index) =>
    coerce(check(call.args[index]), type, `The argument '${parameter}' of ${name}`, call.args[index].span),
  );
}

/** Works on the routine as if its body stood at the call, which is where any error in it points, now or in a worker. */
export function atCall<T>(routine: Routine, call: CallSyntax, work: (moved: Routine) => T): T {
  return inside(titleOf(routine), call.span, () => work(mapExpressions(routine, (body) => movedTo(body, call))));
}

/** A scope that has only these names, some of which may have a qualifier, as in `a.total`. */
export function scopeOf(names: readonly { name: string }[], values: readonly Expression[], now: number): Scope {
  const meanings = new Map(names.map(({ name }, index) => [name, values[index]]));
  const meaningOf = (syntax: Syntax): Expression | undefined => {
    if (syntax.kind !== "name" || syntax.version) return undefined;
    const name = syntax.qualifier === undefined ? syntax.name : `${syntax.qualifier}.${syntax.name}`;
    const known = meanings.size === 0 ? "" : `; here there are ${[...meanings.keys()].join(", ")}`;
    return (
      meanings.get(name) ??
      fail("name", `Unknown name '${name}'${didYouMean(name, meanings.keys()) || known}`, syntax.span)
    );
  };
  return { now, meaningOf };
}

/** Even a null has a type from here on. */
export function asResultOf({ result }: Routine, value: Expression, span: Span): Expression {
  return coerce(value, result ?? value.type, "The result", span);
}

/** What a function gives for `args`. */
export function functionValue(
  routine: Routine,
  args: readonly Expression[],
  span: Span,
  now: number,
  check: Check,
): Expression {
  const { body, parameters } = routine;
  if (body.form !== "script") {
    return asResultOf(routine, check(body.value, scopeOf(parameters, args, now)), body.value.span);
  }
  const { script, result: type } = scriptOf(routine, body.source, true);
  const types = parameters.map((parameter) => parameter.type);
  return { kind: "call", signature: signatureOf("user script", types), type, nullable: true, args, span, script };
}

/** The body of a function becomes a module, in which its lines keep their numbers. */
export function scriptOf(routine: Routine, source: string, isBody: boolean) {
  const { parameters, result = fail("internal", "JavaScript needs the type of its result"), span } = routine;
  for (const { type, span: place } of [...parameters, { type: result, span }]) {
    const instead = STAND_INS.get(type);
    if (instead) fail("type", `JavaScript has no ${type}; use ${instead}`, place);
  }
  const head = `export default function (${parameters.map(({ name }) => name).join(", ")}) {`;
  const script: Script = { title: titleOf(routine), source: isBody ? `${head}${source}\n}` : source };
  return { script, result };
}
