import { fail, type Span } from "../../model/errors.ts";
import { DISTRIBUTIONS, type Distribution, isDataFrame, type Schema } from "../../model/schema.ts";
import type { Parameter } from "../arguments.ts";
import { aWord } from "../parameters.ts";

/** The last two leave the choice to the schema: `dataframe` is SciDB's name for how a data frame is spread. */
const CHOICES = [...DISTRIBUTIONS, "default", "dataframe"] as const;

export interface DistributionChoice {
  readonly name: (typeof CHOICES)[number];
  readonly span: Span;
}

export const aDistribution: Parameter<DistributionChoice> = {
  expected: `one of the distributions ${DISTRIBUTIONS.join(", ")}`,
  read(syntax, context) {
    const { span } = syntax;
    const written = aWord.read(syntax, context).toLowerCase();
    const name = CHOICES.find((choice) => choice === written);
    return name ? { name, span } : fail("argument", `Expected ${this.expected}, found '${written}'`, span);
  },
};

/** The one chosen, which must suit the schema. Without a choice, that of the cells' source if it suits. */
export function distributionFor(schema: Schema, choice: DistributionChoice | undefined): Distribution {
  if (!choice) return schema.distribution && !objectionTo(schema.distribution, schema) ? schema.distribution : "hashed";
  const { name, span } = choice;
  const objection = objectionTo(name, schema);
  if (objection) fail("argument", `The distribution ${name} ${objection}`, span);
  return name === "default" || name === "dataframe" ? "hashed" : name;
}

function objectionTo(name: DistributionChoice["name"], schema: Schema): string | undefined {
  if (name === "default" || name === "replicated") return undefined;
  if (isDataFrame(schema)) return name === "dataframe" ? undefined : "is not for data frames";
  if (name === "dataframe") return "is only for data frames";
  return name === "col_cyclic" && schema.dimensions.length < 2 ? "needs two dimensions or more" : undefined;
}
