import type { ArrayRecord } from "../../catalog/records.ts";
import type { NameSyntax } from "../../language/syntax.ts";
import { isDataFrame, type Schema } from "../../model/schema.ts";
import type { Arguments } from "../arguments.ts";
import { type Row, table } from "../listings.ts";
import type { Context, Operator } from "../operator.ts";
import { aName, anArray } from "../parameters.ts";
import { aSchema } from "../schemas.ts";
import { findArray } from "../stored-arrays.ts";
import { aLanguage, aQuotedQuery, rehearseQuoted } from "./quoted-query.ts";
import { schemaText } from "./schema-text.ts";

const COLUMNS = { schema: "string", distribution: "string?", etcomp: "string?" } as const;

type Description = Row<typeof COLUMNS>;

export const show: Operator = {
  name: "show",
  usage: "show(name[@version]) or show(schema) or show('query' [, 'aql' | 'afl'])",
  summary: "The schema of a stored array, or of a query's result. The query, AQL by default, is checked but not run.",
  example: "create array A<v:double>[i=0:99:0:10]; show(A); show('apply(A, half, i / 2)', 'afl')",
  async bind(args, context) {
    const { schema, plan } = table("show", "i", COLUMNS, await describe(args, context));
    return { schema: { ...schema, notEmpty: true }, plan };
  },
};

export function describeStored({ schema, distribution, etcomp }: ArrayRecord): Description {
  // The compression of the empty tag, which an array that is `not empty` lacks.
  return { ...describeSchema({ ...schema, distribution }), etcomp: schema.notEmpty ? undefined : (etcomp ?? "none") };
}

function describeSchema(schema: Schema): Description {
  const { distribution } = schema;
  return {
    schema: schemaText(schema),
    distribution: distribution === "hashed" && isDataFrame(schema) ? "dataframe" : distribution,
  };
}

async function describe(args: Arguments, context: Context): Promise<Description[]> {
  const kind = args.peek()?.kind;
  if (kind === "name") return [await describeNamed(args.next(aName), context)];
  if (kind === "schema") return [describeSchema(await args.next(aSchema))];
  const query = args.next(aQuotedQuery);
  const language = args.optional(aLanguage) ?? "aql";
  args.finish();
  // Only the shape of the answer matters here, and stopping keeps a query that quotes itself from going on for ever.
  if (context.dry) return [];
  const value = await rehearseQuoted(query, language, context);
  if (!value) return args.misuse("needs a query that has a result", query.span);
  return [describeSchema(value.schema)];
}

async function describeNamed(name: NameSyntax, context: Context): Promise<Description> {
  const array = await findArray(name, context);
  return describeStored(name.version ? { ...array, schema: (await anArray.read(name, context)).schema } : array);
}
