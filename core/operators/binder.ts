import { isAggregate } from "../aggregates/index.ts";
import type { Transaction } from "../catalog/transaction.ts";
import type { CallSyntax, Syntax } from "../language/syntax.ts";
import { fail, placed } from "../model/errors.ts";
import { didYouMean } from "../model/suggest.ts";
import { checkComplexity } from "../plan/complexity.ts";
import { AQL_STATEMENTS } from "./aql/index.ts";
import { Arguments } from "./arguments.ts";
import { linkStatement, usesJavaScript } from "./definitions/link.ts";
import { OPERATORS } from "./index.ts";
import { MACROS } from "./macros/index.ts";
import type { ArrayValue, Context } from "./operator.ts";
import { aBoolean, anArray } from "./parameters.ts";
import { checkRoles } from "./roles.ts";
import { checkLimits, qualified } from "./schemas.ts";
import { scanArray } from "./stored-arrays.ts";
import { resolveCatalogFunctions } from "./system/catalog-functions.ts";

export interface Surroundings extends Pick<Context, "query" | "loads" | "scheduler" | "files" | "now" | "precision"> {
  begin(): Transaction;
}

export interface BoundStatement {
  /** Holds the statement's changes, not yet committed. */
  readonly catalog: Transaction;
  readonly value?: ArrayValue;
  /** Whether the value's cells are the statement's result. */
  readonly hasResult: boolean;
}

/** Checks a statement and plans its result. The cells that it stores are written meanwhile. */
export function bindStatement(syntax: Syntax, surroundings: Surroundings): Promise<BoundStatement> {
  return bindWhole(syntax, contextIn(surroundings, false));
}

async function bindWhole(syntax: Syntax, context: Context): Promise<BoundStatement> {
  const fetch = syntax.kind === "call" ? syntax.keywords.find(({ name }) => name === "_fetch") : undefined;
  const isFetched = fetch !== undefined && aBoolean.read(fetch.value, context);
  const query =
    syntax.kind === "call" ? { ...syntax, keywords: syntax.keywords.filter((keyword) => keyword !== fetch) } : syntax;
  const value = await context.bind(await context.prepare(query));
  return { catalog: context.catalog, value, hasResult: value !== undefined && (isFetched || !value.written) };
}

async function prepare(syntax: Syntax, context: Context): Promise<Syntax> {
  const linked = await linkStatement(syntax, context);
  if (!context.dry) checkRoles(linked, context);
  if (usesJavaScript(linked)) context.scheduler.tasks.useSandbox();
  return resolveCatalogFunctions(linked, context);
}

function contextIn(surroundings: Surroundings, dry: boolean): Context {
  const context: Context = {
    ...surroundings,
    catalog: surroundings.begin(),
    dry,
    operators: OPERATORS,
    macros: MACROS,
    prepare: (syntax) => prepare(syntax, context),
    bind: (syntax) => bind(syntax, context),
    rehearse: async (syntax) => (await bindWhole(syntax, contextIn(surroundings, true))).value,
  };
  return context;
}

async function bind(syntax: Syntax, context: Context): Promise<ArrayValue | undefined> {
  if (syntax.kind === "call") return bindCall(syntax, context);
  if (syntax.kind !== "name" && syntax.kind !== "alias") {
    fail("argument", "Expected an array: a name or an operator call", syntax.span);
  }
  const { schema, plan } = await (syntax.kind === "name"
    ? scanArray(syntax, context)
    : anArray.read(syntax.value, context));
  return { schema: qualified(schema, syntax.kind === "name" ? syntax.name : syntax.alias), plan };
}

async function bindCall(call: CallSyntax, context: Context): Promise<ArrayValue | undefined> {
  try {
    const value = await (AQL_STATEMENTS.get(call.name) ?? bindOperator)(call, context);
    if (!value) return undefined;
    checkLimits(value.schema, call.span);
    checkComplexity(value.plan, call.span);
    return value;
  } catch (error) {
    throw placed(error, call.span);
  }
}

async function bindOperator(call: CallSyntax, context: Context): Promise<ArrayValue | undefined> {
  const operator = OPERATORS.get(call.name);
  if (!operator) {
    const known = [...OPERATORS.keys(), ...context.macros.keys()];
    const kind = isAggregate(call.name) ? "aggregate" : call.definition?.kind;
    const hint = kind ? `; it is ${kind === "aggregate" ? "an" : "a"} ${kind}` : didYouMean(call.name, known);
    fail("name", `There is no operator named '${call.spelling}'${hint}`, call.span);
  }
  const args = new Arguments(call, operator, context);
  const value = await operator.bind(args, context);
  args.finish();
  return value;
}
