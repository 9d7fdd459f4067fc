// Calls of users' JavaScript. Each is made for a whole block, and compiled code then reads its results as a column.

import { type Block, concatRows, rowsSet, takeRows } from "../model/block.ts";
import type { Column } from "../model/column.ts";
import { columnOf } from "../model/columns/builder.ts";
import { concatColumns, take } from "../model/columns/moves.ts";
import { fail, placed } from "../model/errors.ts";
import { completeKeys } from "../model/hashing/key-words.ts";
import { LIMITS } from "../model/limits.ts";
import { NULL } from "../model/types.ts";
import { inCalls, type Script, sandboxIn } from "../sandbox/sandbox.ts";
import { type Call, constant, type Expression, nodesOf } from "./expression.ts";
import type { KernelContext, Pipeline } from "./kernel.ts";
import type { Computed } from "./program.ts";
import { iif, isNull, not } from "./shorthands.ts";

type Evaluate = (pipeline: Pipeline, block: Block, context: KernelContext) => Computed;

const isScript = (node: Expression): node is Call & { script: Script } => node.kind === "call" && !!node.script;

export function callsScripts({ filters, outputs }: Pipeline): boolean {
  return nodesOf([...filters, ...outputs]).some(isScript);
}

/** The same work without calls of scripts, on the block with their results as further columns. */
export function withScriptsRun(pipeline: Pipeline, block: Block, context: KernelContext, evaluate: Evaluate) {
  const leadToScripts = new Set<Expression>();
  for (const node of nodesOf([...pipeline.filters, ...pipeline.outputs])) {
    if (isScript(node) || ("args" in node && node.args.some((arg) => leadToScripts.has(arg)))) leadToScripts.add(node);
  }
  const columns = [...block.columns];
  let branches = 0;

  // A script sees just the cells that compiled code would have reached it with: those that pass the `guards`.
  const lift = (node: Expression, guards: readonly Expression[], done: Map<Expression, Expression>): Expression => {
    if (!leadToScripts.has(node) || !("args" in node)) return node;
    const known = done.get(node);
    if (known) return known;
    const args: Expression[] = [];
    for (const arg of node.args) {
      const guard = leadToScripts.has(arg) && !done.has(arg) ? guardOfNext(node, args) : undefined;
      if (guard && ++branches > LIMITS.scriptBranches) failTooManyBranches();
      args.push(guard ? lift(arg, [...guards, guard], new Map(done)) : lift(arg, guards, done));
    }
    let lifted: Expression = { ...node, args };
    if (isScript(node)) {
      const given = evaluate({ filters: guards, outputs: args }, { ...block, columns }, context);
      const index = columns.push(resultsOf(node, given, block, context)) - 1;
      lifted = { kind: "attribute", type: node.type, nullable: true, index };
    }
    done.set(node, lifted);
    return lifted;
  };

  const done = new Map<Expression, Expression>();
  const filters: Expression[] = [];
  for (const filter of pipeline.filters) filters.push(lift(filter, [...filters], done));
  const outputs = pipeline.outputs.map((output) => lift(output, filters, done));
  return { pipeline: { filters, outputs }, block: { ...block, columns } };
}

const [FALSE, TRUE] = [constant("bool", 0), constant("bool", 1)];

/** Where the argument after `earlier` is computed, if not everywhere. */
function guardOfNext(node: Expression, earlier: readonly Expression[]): Expression | undefined {
  const [first] = earlier;
  if (node.kind !== "form" || !first) return undefined;
  const unless = (condition: Expression) => iif(condition, FALSE, TRUE);
  if (node.form === "iif") return earlier.length === 1 ? first : unless(first);
  if (node.form === "and") return unless(not(first));
  if (node.form === "or") return unless(first);
  return node.form === "coalesce" ? isNull(first) : undefined;
}

function failTooManyBranches(): never {
  const advice = "store the results of the calls first";
  return fail("limit", `One step calls JavaScript in more than ${LIMITS.scriptBranches} branches; ${advice}`);
}

/** As with a built-in function, the result is null where an argument is. */
function resultsOf(node: Call & { script: Script }, given: Computed, block: Block, context: KernelContext): Column {
  const { script, type, span } = node;
  const args = { length: block.length, columns: given.columns };
  const reached = given.keep ?? (block.kind === "dense" ? block.present : undefined);
  const complete = completeKeys(args);
  const wanted = reached && complete ? reached.map((isIn, row) => isIn & complete[row]) : (reached ?? complete);
  const rows = wanted && rowsSet(wanted);
  const call = { script, step: "call", outputs: [{ name: "the result", type }] } as const;
  try {
    const sandbox = sandboxIn(context, script);
    const batches = Array.from(inCalls(rows ? takeRows(args, rows) : args), (some) =>
      sandbox.run(call, some, some.length),
    );
    if (!rows && batches.length > 0) return concatRows(batches).columns[0];
    const places = new Int32Array(block.length);
    if (rows) for (let i = 0; i < rows.length; i++) places[rows[i]] = i + 1;
    return take(concatColumns([columnOf(type, [NULL]), ...batches.map(({ columns }) => columns[0])]), places);
  } catch (error) {
    throw span ? placed(error, span) : error;
  }
}
