import { fetchTotals } from "../../execute/sinks/fetch.ts";
import { attributeAt } from "../../expression/expression.ts";
import { withoutNaN } from "../../expression/shorthands.ts";
import { minOf } from "../../model/int64.ts";
import type { Attribute } from "../../model/schema.ts";
import { isMissing, NULL, type Scalar } from "../../model/types.ts";
import { formatValue } from "../../model/value-text.ts";
import { listing } from "../listings.ts";
import type { Operator } from "../operator.ts";
import { anArray, anAttributeOf } from "../parameters.ts";

const ATTRIBUTES: readonly Attribute[] = [
  { name: "attribute_name", type: "string", nullable: false },
  { name: "min", type: "string", nullable: true },
  { name: "max", type: "string", nullable: true },
  { name: "distinct_count", type: "uint64", nullable: false },
  { name: "non_null_count", type: "uint64", nullable: false },
];

export const analyze: Operator = {
  name: "analyze",
  usage: "analyze(array [, attribute]...)",
  summary:
    "A cell for each attribute, or for those named: its least and greatest values as text, " +
    "about how many distinct values it has, and how many are not null. A NaN counts as a null.",
  example: "analyze(apply(build(<v:double>[i=1:6], i % 3 + 0.5), s, iif(i < 3, null, 'n' + string(i))))",
  async bind(args, { scheduler, dry, precision }) {
    const { schema, plan } = await args.next(anArray);
    const named = args.many(anAttributeOf(schema));
    args.finish();
    const indices = named.length > 0 ? named : [...schema.attributes.keys()];
    const calls = indices.flatMap((index) => {
      const argument = withoutNaN(attributeAt(plan.columns, index));
      const names = ["approxdc", "count", ...(argument.type === "binary" ? [] : ["min", "max"])];
      return names.map((name) => ({ name, argument }));
    });
    const found = dry ? [] : await fetchTotals(plan, calls, scheduler);
    const rows = indices.map((index) => {
      const { name, type } = schema.attributes[index];
      const [distinct = 0n, count = 0n, least = NULL, greatest = NULL] = found.splice(0, type === "binary" ? 2 : 4);
      const text = (scalar: Scalar): Scalar => (isMissing(scalar) ? NULL : formatValue(type, scalar, precision));
      return [name, text(least), text(greatest), minOf(distinct as bigint, count as bigint), count];
    });
    return listing({ name: schema.name, dimension: "attribute_number", attributes: ATTRIBUTES }, rows);
  },
};
