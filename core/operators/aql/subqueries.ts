// Subqueries inside expressions: one that gives a single value, and `x IN (SELECT ...)`. Neither sees the outer query.

import type { AggregateCall } from "../../aggregates/index.ts";
import { fetchTotals } from "../../execute/sinks/fetch.ts";
import { call } from "../../expression/build.ts";
import { checkExpression, type Scope } from "../../expression/check.ts";
import { allAttributes, attributeAt, constant, type Expression } from "../../expression/expression.ts";
import { IN_SUBQUERY } from "../../language/nodes.ts";
import type { CallSyntax, Syntax } from "../../language/syntax.ts";
import { fail } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import { NULL, type Scalar } from "../../model/types.ts";
import type { Plan } from "../../plan/plan.ts";
import { groupByValues } from "../../plan/primitives/hash-group.ts";
import { shared } from "../../plan/primitives/shared.ts";
import { attributeFor } from "../fields.ts";
import type { ArrayValue, Context } from "../operator.ts";
import { anArray } from "../parameters.ts";
import { refuseAggregate } from "./aggregates.ts";
import { outerJoin } from "./join-rows.ts";
import type { Stage } from "./relation.ts";
import { fieldsOf, placed, rowsIn, rowsOf } from "./rows.ts";
import { isSubquery, outermost } from "./syntax.ts";

const [FALSE, TRUE, UNKNOWN] = [0, 1, NULL].map((value) => constant("bool", value));

const isMembership = (node: Syntax): node is CallSyntax => node.kind === "call" && node.name === IN_SUBQUERY;

/** The scope of a whole statement. The subqueries that stand for one value run now, and are constants in it. */
export async function statementScope(expressions: readonly Syntax[], context: Context): Promise<Scope> {
  const constants = new Map<Syntax, Expression>();
  for (const subquery of valueSubqueries(expressions)) {
    const { plan } = await bindColumn(subquery, context);
    const value = attributeAt(plan.columns, 0);
    const [count, first] = await summary(plan, [{ name: "count" }, { name: "first", argument: value }], context);
    if (Number(count) > 1) fail("value", `This subquery stands for one value, but gives ${count}`, subquery.span);
    constants.set(subquery, { ...constant(value.type, first), nullable: true });
  }
  return { now: context.now, meaningOf: (node) => constants.get(node) ?? refuseAggregate(node) };
}

function valueSubqueries(expressions: readonly Syntax[]): Syntax[] {
  return outermost(expressions, (node) => isSubquery(node) || isMembership(node)).flatMap((node) =>
    isMembership(node) ? valueSubqueries([node.args[0]]) : [node],
  );
}

/** The stage, made to know for each cell the answer to every `IN (SELECT ...)` of the condition. */
export async function withMemberships(stage: Stage, condition: Syntax, context: Context): Promise<Stage> {
  const tests = outermost([condition], isMembership).filter(isMembership);
  const extra = tests.at(LIMITS.memberships);
  if (extra) fail("limit", `A condition may have IN (SELECT ...) ${LIMITS.memberships} times`, extra.span);
  let result = stage;
  for (const test of tests) result = await withMembership(result, test, context);
  return result;
}

/** A left join with the distinct members gives each cell one more attribute: its match, or a null. */
async function withMembership({ relation, scope }: Stage, test: CallSyntax, context: Context): Promise<Stage> {
  const { plan } = await bindColumn(test.args[1], context);
  const subject = checkExpression(test.args[0], scope);
  // Both are converted first, lest two members that differ both equal one subject.
  const [key, member] = operandsOf(call("=", [subject, attributeAt(plan.columns, 0)], test.span));
  const members = shared(groupByValues(plan, [member], [], { groupsNulls: true }));

  const { schema, cells, rows = cells } = relation;
  const left = rowsOf(rows, [...fieldsOf(schema), key]);
  const equality = call("=", allAttributes([...left.columns, ...members.columns]).slice(-2));
  const joined = outerJoin(left, rowsIn(members), [equality], { left: true, right: false });
  const columns = allAttributes(joined.columns);
  const width = schema.attributes.length;
  const match = columns[columns.length - 1];
  const marked = { ...schema, attributes: [...schema.attributes, attributeFor("match", match)] };
  const fields = [...columns.slice(0, width), match, ...columns.slice(width, -2)];

  const isUnmatched = call("is_null", [attributeAt(marked.attributes, width)]);
  const answer = call("iif", [isUnmatched, await answerToMiss(subject, members, context), TRUE]);
  return {
    relation: { ...relation, schema: marked, ...placed(rowsOf(joined.plan, fields), marked) },
    scope: { ...scope, meaningOf: (node) => (node === test ? answer : scope.meaningOf?.(node)) },
  };
}

/** False, unless a null on either side leaves it unknown. */
async function answerToMiss(subject: Expression, members: Plan, context: Context): Promise<Expression> {
  const counts = [{ name: "count" }, { name: "count", argument: attributeAt(members.columns, 0) }];
  const [all, known] = await summary(members, counts, context);
  if (all === 0n) return FALSE;
  return all === known ? call("iif", [call("is_null", [subject]), UNKNOWN, FALSE]) : UNKNOWN;
}

function operandsOf(expression: Expression): readonly Expression[] {
  return "args" in expression ? expression.args : [];
}

async function bindColumn(subquery: Syntax, context: Context): Promise<ArrayValue> {
  const array = await anArray.read(subquery, context);
  const { length } = array.schema.attributes;
  return length === 1 ? array : fail("argument", `This subquery must select one item, not ${length}`, subquery.span);
}

/** In a dry run nothing is read, and the totals are null. */
async function summary(
  plan: Plan,
  aggregates: readonly AggregateCall[],
  { dry, scheduler }: Context,
): Promise<Scalar[]> {
  return dry ? aggregates.map(() => NULL) : fetchTotals(plan, aggregates, scheduler);
}
