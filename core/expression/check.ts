// From syntax to typed expressions.

import type { Routine } from "../language/definition-syntax.ts";
import { IN_SUBQUERY, OVER } from "../language/nodes.ts";
import type { CallSyntax, LiteralSyntax, NameSyntax, Syntax } from "../language/syntax.ts";
import { datetimeAt } from "../model/calendar.ts";
import { fail } from "../model/errors.ts";
import type { Schema } from "../model/schema.ts";
import { packZoned } from "../model/types.ts";
import { call } from "./build.ts";
import { coerce } from "./casting.ts";
import { checkCoord } from "./coord.ts";
import { argumentsFor, atCall, functionValue } from "./defined.ts";
import { constant, type Expression, nodesOf } from "./expression.ts";
import { NULL_LITERAL } from "./forms.ts";
import { RANDOM } from "./program.ts";
import { referenceTo, resolveField } from "./scope.ts";
import { checkDepth, checkNodeCount } from "./size.ts";

export interface Scope {
  /** Absent where only constants are allowed. */
  readonly schema?: Schema;
  /** Milliseconds since 1970, fixed at planning. */
  readonly now: number;
  /** Asked first about every node. AQL answers for what a clause has computed already, such as an aggregate. */
  meaningOf?(syntax: Syntax): Expression | undefined;
}

const NOT_A_VALUE = {
  schema: "a schema",
  tuple: "a list in parentheses",
  alias: "a name given with 'as'",
  order: "'asc' or 'desc'",
  star: "'*'",
};

const MISPLACED = new Map([
  ["select", "A subquery can be a value only in the clauses of SELECT and UPDATE"],
  [IN_SUBQUERY, "IN can take a subquery only in WHERE and HAVING"],
  [OVER, "OVER can follow only an aggregate, in a SELECT that has a WINDOW clause"],
]);

export function checkExpression(root: Syntax, scope: Scope): Expression {
  const expression = checkTree(root, scope);
  checkNodeCount(nodesOf([expression]), root.span);
  return expression;
}

function checkTree(root: Syntax, scope: Scope): Expression {
  // BETWEEN and macros use one node several times. It stays shared, so it is checked and computed once.
  const checked = new Map<Syntax, Expression>();
  const check = (syntax: Syntax): Expression => {
    const expression = checked.get(syntax) ?? scope.meaningOf?.(syntax) ?? checkNode(syntax, scope, check);
    checkDepth(expression, syntax.span);
    checked.set(syntax, expression);
    return expression;
  };
  return check(root);
}

/** A condition that selects cells. An integer is true unless it is 0. */
export function checkPredicate(syntax: Syntax, scope: Scope): Expression {
  const predicate = coerce(checkExpression(syntax, scope), "bool", "A condition", syntax.span);
  for (const node of nodesOf([predicate])) {
    if (node.kind === "call" && node.signature === RANDOM) {
      fail("argument", "A condition cannot call random(); apply it to an attribute and test that", node.span);
    }
  }
  return predicate;
}

function checkNode(syntax: Syntax, scope: Scope, checkArgument: (arg: Syntax) => Expression): Expression {
  if (syntax.kind === "literal") return checkLiteral(syntax);
  if (syntax.kind === "name") return checkName(syntax, scope);
  if (syntax.kind !== "call") fail("syntax", `Expected an expression, found ${NOT_A_VALUE[syntax.kind]}`, syntax.span);
  const misplaced = MISPLACED.get(syntax.name);
  if (misplaced) fail("argument", misplaced, syntax.span);
  const [keyword] = syntax.keywords;
  if (keyword) fail("argument", `A function takes no named argument such as '${keyword.name}'`, keyword.span);
  if (syntax.name === "now" || syntax.name === "tznow") return checkClock(syntax, scope);
  if (syntax.name === "coord") return checkCoord(syntax.args.map(checkArgument), scope.schema, syntax.span);
  if (syntax.definition && syntax.definition.kind !== "macro")
    return checkDefined(syntax.definition, syntax, scope, checkArgument);
  const value = call(syntax.name, syntax.args.map(checkArgument), syntax.span);
  return syntax.name === "random" && value.kind === "call" ? { ...value, site: syntax.site } : value;
}

function checkDefined(
  routine: Routine,
  syntax: CallSyntax,
  { now }: Scope,
  checkArgument: (arg: Syntax) => Expression,
): Expression {
  const { name, span } = syntax;
  if (routine.kind === "aggregate") fail("argument", `'${name}' is an aggregate, so it cannot be used here`, span);
  const args = argumentsFor(routine, syntax, checkArgument);
  return atCall(routine, syntax, (moved) => functionValue(moved, args, span, now, checkTree));
}

function checkLiteral({ value }: LiteralSyntax): Expression {
  if (value === null) return NULL_LITERAL;
  if (typeof value === "boolean") return constant("bool", Number(value));
  if (typeof value === "string") return constant("string", value);
  return constant(typeof value === "number" ? "double" : "int64", value);
}

function checkName(syntax: NameSyntax, { schema }: Scope): Expression {
  if (!schema) fail("name", `Expected a constant, found the name '${syntax.name}'`, syntax.span);
  return referenceTo(schema, resolveField(schema, syntax));
}

function checkClock({ name, args, span }: CallSyntax, { now }: Scope): Expression {
  if (args.length > 0) fail("argument", `'${name}' takes no arguments`, span);
  const seconds = datetimeAt(now);
  return name === "now" ? constant("datetime", seconds) : constant("datetimetz", packZoned(seconds, 0));
}
