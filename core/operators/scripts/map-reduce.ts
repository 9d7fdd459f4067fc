import { cast } from "../../expression/build.ts";
import { allAttributes, type Expression } from "../../expression/expression.ts";
import { declarationOf, type Field, referenceTo } from "../../expression/scope.ts";
import { inside } from "../../language/definition-syntax.ts";
import { movedTo } from "../../language/rewrite.ts";
import { fail, HyperslabError } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import { dataFrameDimensions, isDataFrame, type Schema } from "../../model/schema.ts";
import { isType, TYPES } from "../../model/types.ts";
import type { Plan } from "../../plan/plan.ts";
import { groupByValues } from "../../plan/primitives/hash-group.ts";
import { map } from "../../plan/primitives/map.ts";
import { throughScript } from "../../plan/primitives/script.ts";
import { type ScriptCall, STAND_INS } from "../../sandbox/sandbox.ts";
import type { Arguments, Parameter } from "../arguments.ts";
import { atInstanceZero } from "../data-frames.ts";
import { callsIn } from "../definitions/link.ts";
import { isPure } from "../effects.ts";
import type { ArrayValue, Context, Operator } from "../operator.ts";
import { anArray, aString, checkNotReserved } from "../parameters.ts";
import { languageOf, statementIn } from "../system/quoted-query.ts";
import { exportsOf } from "./exports.ts";

const RECORDS = [
  { name: "a key", type: "string" },
  { name: "a value", type: "string" },
] as const;

export const mapReduce: Operator = {
  name: "mapreduce",
  usage: "mapreduce([array,] 'script' [, params: 'JSON'])",
  summary:
    "Runs a script's mapper on blocks of the array, or else of the query that the script names, and then its reducer, if " +
    "it has one, on the values of each key. The result is a data frame, in no particular order. See [extending](extending.md).",
  example:
    "mapreduce(build(<v:double>[i=1:4], i), $$ export const result = { v: 'double' }; " +
    "export function* map({ columns }) { for (const v of columns.v) if (v > 2) yield [v * v]; } $$)",
  async bind(args, context) {
    const given = args.remaining > 1 ? await args.next(anArray) : undefined;
    const script = { title: "the script", source: args.next(aScript) };
    const params = args.keyword(someJson, "params");
    args.finish();
    const exported = await exportsOf(script, context);
    if (exported.get("map") !== true) fail("argument", "The script must export a function named map");
    const reduces = exported.has("reduce");
    if (reduces && exported.get("reduce") !== true) fail("argument", "The script's reduce must be a function");
    const outputs = resultIn(exported.get("result"), args);
    const { schema, plan } = given ?? (await queryIn(exported.get("query"), args, context));
    const { names, values } = columnsOf(schema);
    const cells = map(plan, values);
    const mapping = { script, params, names };
    const rows = reduces
      ? reduced(throughScript(cells, { ...mapping, step: "mapToPairs", outputs: RECORDS }), { script, params, outputs })
      : throughScript(cells, { ...mapping, step: "map", outputs });
    const attributes = outputs.map((output) => ({ ...output, nullable: true }));
    return {
      schema: { name: "mapreduce", attributes, dimensions: dataFrameDimensions() },
      plan: atInstanceZero(rows),
    };
  },
};

/** Records are lines of text, so the sum of a key's values is the list of them. */
function reduced(pairs: Plan, reducing: Omit<ScriptCall, "step">): Plan {
  const [key, argument] = allAttributes(pairs.columns);
  const groups = groupByValues(pairs, [key], [{ name: "sum", argument }], { groupsNulls: false });
  return throughScript(groups, { ...reducing, step: "reduce" });
}

const aScript: Parameter<string> = {
  expected: "a script, between $$ and $$ or in quotes",
  read(syntax, context) {
    const source =
      syntax.kind === "name"
        ? fail("argument", `Expected ${this.expected}`, syntax.span)
        : aString.read(syntax, context);
    if (source.length <= LIMITS.scriptLength) return source;
    return fail(
      "limit",
      `The script has ${source.length} characters, and the limit is ${LIMITS.scriptLength}`,
      syntax.span,
    );
  },
};

const someJson: Parameter<string> = {
  expected: "JSON in a string",
  read(syntax, context) {
    const text = aString.read(syntax, context);
    try {
      JSON.parse(text);
    } catch (error) {
      // Later versions of Node add a line and a column, which would be taken for the query's.
      const problem = String(Object(error).message).replace(/ \(line \d+ column \d+\)$/, "");
      fail("argument", `The params are not JSON: ${problem}`, syntax.span);
    }
    return text;
  },
};

function resultIn(result: unknown, { call }: Arguments): ScriptCall["outputs"] {
  const entries = typeof result === "object" && result && !Array.isArray(result) ? Object.entries(result) : [];
  if (entries.length === 0) {
    fail(
      "argument",
      'The script must name its columns, as in: export const result = { key: "string", count: "int64" }',
    );
  }
  const types = TYPES.filter((type) => !STAND_INS.has(type));
  return entries.map(([name, type]) => {
    // JavaScript would list it first, wherever it was written.
    if (/^\d*$/.test(name)) fail("name", `A column of the script's result cannot be named '${name}'`);
    if (typeof type === "string" && isType(type) && types.includes(type)) {
      return { name: checkNotReserved(name, call.span), type };
    }
    return fail("type", `The column '${name}' of the script's result must have one of the types ${types.join(", ")}`);
  });
}

/** Errors in it, now or in a worker, point at the call. */
async function queryIn(text: unknown, { call }: Arguments, context: Context): Promise<ArrayValue> {
  const title = "the script's query";
  if (typeof text !== "string") {
    fail("argument", 'The script must name a query, as in: export const query = "SELECT * FROM A"');
  }
  const written = inside(title, call.span, () =>
    statementIn({ text, span: call.span, isVerbatim: false }, languageOf(text)),
  );
  try {
    const query = await context.prepare(movedTo(written, call));
    if (!isPure(query, context.operators)) fail("argument", "It can only read; store what the script yields instead");
    if (callsIn([query]).some(({ name, args }) => name === call.name && args.length < 2)) {
      fail("argument", "mapreduce needs an array here, since a script's query cannot lead to another's");
    }
    return await anArray.read(query, context);
  } catch (error) {
    if (!(error instanceof HyperslabError)) throw error;
    throw new HyperslabError(error.kind, `In ${title}: ${error.message}`, call.span, { cause: error.cause });
  }
}

/** The dimensions and the attributes, in types that JavaScript has. An attribute hides a dimension of its name. */
function columnsOf(schema: Schema): { names: string[]; values: Expression[] } {
  const attributes = schema.attributes.map(({ name }) => name);
  const twice = attributes.find((name, index) => attributes.indexOf(name) < index);
  if (twice !== undefined) fail("name", `A mapper knows columns by their names, and two are named '${twice}'`);
  const fields: Field[] = [
    ...(isDataFrame(schema) ? [] : schema.dimensions).flatMap(({ name }, axis) =>
      attributes.includes(name) ? [] : [{ kind: "dimension", axis } as const],
    ),
    ...attributes.map((_, index) => ({ kind: "attribute", index }) as const),
  ];
  const values = fields.map((field) => referenceTo(schema, field));
  return {
    names: fields.map((field) => declarationOf(schema, field).name),
    values: values.map((value) => cast(value, STAND_INS.get(value.type) ?? value.type)),
  };
}
