// CREATE and DROP of functions, aggregates and macros. They take effect with the statement's commit.

import { aggregateValue, standIn } from "../../aggregates/defined.ts";
import { defining, dropping } from "../../catalog/definitions.ts";
import { checkExpression } from "../../expression/check.ts";
import { functionValue, scriptOf } from "../../expression/defined.ts";
import { allAttributes } from "../../expression/expression.ts";
import type { Routine } from "../../language/definition-syntax.ts";
import type { CallSyntax } from "../../language/syntax.ts";
import { fail } from "../../model/errors.ts";
import type { Type } from "../../model/types.ts";
import type { Context } from "../operator.ts";
import { aBoolean, aString } from "../parameters.ts";
import { exportsOf } from "../scripts/exports.ts";
import { linkRoutine } from "./link.ts";
import { isFreeName } from "./names.ts";

export async function bindCreateDefinition({ definition, args }: CallSyntax, context: Context): Promise<undefined> {
  if (!definition) fail("internal", "CREATE has no definition");
  const { name, kind, span } = definition;
  if (!isFreeName(name, context)) fail("conflict", `'${name}' is built in, so it cannot be defined`, span);
  const before = await context.catalog.definition(name);
  if (before && (before.kind !== kind || !aBoolean.read(args[0], context))) {
    const remedy = before.kind === kind ? "CREATE OR REPLACE replaces it" : "drop it first";
    fail("conflict", `The ${before.kind} '${name}' already exists; ${remedy}`, span);
  }
  const change = defining(definition, before);
  if (definition.kind !== "macro") await checkRoutine(definition, context);
  if (!context.dry) context.catalog.include([change]);
  return undefined;
}

export async function bindDropDefinition({ args }: CallSyntax, context: Context): Promise<undefined> {
  const [kind, name] = args.slice(0, 2).map((arg) => aString.read(arg, context));
  const found = await context.catalog.definition(name);
  if (!found && aBoolean.read(args[2], context)) return undefined;
  if (found?.kind !== kind) {
    const hint = found ? `; DROP ${found.kind.toUpperCase()} drops the ${found.kind} of that name` : "";
    fail("not-found", `No ${kind} named '${name}' has been defined${hint}`, args[1].span);
  }
  if (!context.dry) context.catalog.include([dropping(found)]);
  return undefined;
}

/** Checks the body of a linked routine on arguments of which only the types are known. */
export function resultTypeOf(routine: Routine, context: Context): Type {
  const args = allAttributes(routine.parameters.map(({ type }) => ({ type, nullable: true })));
  return routine.kind === "function"
    ? functionValue(routine, args, routine.span, context.now, checkExpression).type
    : aggregateValue(routine, args, routine.span, context.now, standIn).type;
}

const STEPS = ["start", "add", "merge", "finish"];

async function checkRoutine(routine: Routine, context: Context): Promise<void> {
  resultTypeOf(await linkRoutine(routine, context), context);
  const { kind, body, span } = routine;
  if (body.form !== "script") return;
  const hasSteps = kind === "aggregate" && !body.takesAll;
  const exported = await exportsOf(scriptOf(routine, body.source, !hasSteps).script, context);
  const lacking = hasSteps ? STEPS.find((step) => exported.get(step) !== true) : undefined;
  if (!lacking) return;
  const other = `To see all of a group's values instead, it takes lists, as in (x ${routine.parameters[0].type}[])`;
  fail("argument", `The aggregate must export the functions ${STEPS.join(", ")}, and lacks ${lacking}. ${other}`, span);
}
