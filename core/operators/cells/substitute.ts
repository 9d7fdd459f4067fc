import { fetchFew } from "../../execute/sinks/fetch.ts";
import { assign, call } from "../../expression/build.ts";
import { allAttributes, constant, type Expression } from "../../expression/expression.ts";
import { scalarAt } from "../../model/column.ts";
import { fail, type Span } from "../../model/errors.ts";
import type { Attribute } from "../../model/schema.ts";
import { isMissing, MAX_MISSING_CODE } from "../../model/types.ts";
import { clip } from "../../plan/primitives/clip.ts";
import { map } from "../../plan/primitives/map.ts";
import type { ArrayValue, Context, Operator } from "../operator.ts";
import { anArray, anAttributeOf } from "../parameters.ts";

interface Replacement {
  readonly code: number;
  readonly value: Expression;
}

export const substitute: Operator = {
  name: "substitute",
  usage: "substitute(array, values [, attribute]...)",
  summary:
    "Replaces each null with the cell of `values` at its missing code, so a plain null takes the cell at 0. " +
    "The attributes, or all if none is named, become NOT NULL.",
  example: "substitute(build(<v:double>[i=0:2], iif(i = 1, null, i)), build(<v:double>[code=0:0], -1))",
  async bind(args, context) {
    const { schema, plan } = await args.next(anArray);
    const values = await args.next(anArray);
    const { span } = args;
    const { attributes: offered, dimensions } = values.schema;
    if (offered.length !== 1 || dimensions.length !== 1 || dimensions[0].low !== 0n) {
      args.misuse("takes its values from an array with one attribute, and one dimension that starts at 0");
    }
    const named = args.many(anAttributeOf(schema));
    args.finish();
    const isChosen = schema.attributes.map(
      ({ nullable }, at) => nullable && (named.length === 0 || named.includes(at)),
    );
    const misfit = schema.attributes.find(({ type }, index) => isChosen[index] && type !== offered[0].type);
    if (misfit) fail("type", `'${misfit.name}' is ${misfit.type}, and the values are ${offered[0].type}`, span);
    const replacements = context.dry ? [] : await readReplacements(values, context);
    const outputs = allAttributes(schema.attributes).map((old, index) =>
      isChosen[index] ? replaceNulls(old, replacements, span) : old,
    );
    const attributes = schema.attributes.map((attribute, index) => (isChosen[index] ? notNull(attribute) : attribute));
    return { schema: { ...schema, attributes }, plan: map(plan, outputs) };
  },
};

async function readReplacements({ schema, plan }: ArrayValue, { scheduler }: Context): Promise<Replacement[]> {
  const byCode = clip(plan, { low: [0n], high: [BigInt(MAX_MISSING_CODE)] });
  const { coordinates, columns } = await fetchFew(byCode, MAX_MISSING_CODE + 1, "The values", scheduler);
  return Array.from(coordinates[0], (code, row) => ({
    code: Number(code),
    value: constant(schema.attributes[0].type, scalarAt(columns[0], row)),
  }));
}

/** A null whose code has no value fails as any null does that is given to a NOT NULL attribute. */
function replaceNulls(old: Expression, replacements: readonly Replacement[], span: Span): Expression {
  const reason = call("missing_reason", [old]);
  const replacement = replacements.reduceRight(
    (otherwise: Expression, { code, value }) =>
      call("iif", [call("=", [reason, constant("int32", code)]), value, otherwise]),
    old,
  );
  return assign(call("coalesce", [old, replacement]), { type: old.type, nullable: false }, span);
}

function notNull(attribute: Attribute): Attribute {
  const keepsDefault = attribute.default !== undefined && !isMissing(attribute.default);
  return { ...attribute, nullable: false, default: keepsDefault ? attribute.default : undefined };
}
