import { AGGREGATE_HELP } from "../../aggregates/index.ts";
import { FUNCTION_HELP } from "../../expression/functions/index.ts";
import { fail } from "../../model/errors.ts";
import { didYouMean } from "../../model/suggest.ts";
import { statementOf } from "../definitions/listing.ts";
import { table } from "../listings.ts";
import { usageOf } from "../macros/macro.ts";
import type { Context, Operator } from "../operator.ts";
import { aWord } from "../parameters.ts";

const OVERVIEW =
  "help('name') describes an operator, a macro, a function or an aggregate. " +
  "list('operators'), list('macros'), list('functions') and list('aggregates') give the names.";

export const help: Operator = {
  name: "help",
  usage: "help(['name'])",
  summary:
    "Describes an operator, a macro, a function or an aggregate. For a user's own, it gives the statement that defined it.",
  example: "help('sqrt')",
  async bind(args, context) {
    const name = args.optional(aWord);
    const sections = name === undefined ? [OVERVIEW] : sectionsOn(name.toLowerCase(), context);
    const defined =
      name !== undefined && sections.length === 0 && (await context.catalog.definition(name.toLowerCase()));
    if (defined) sections.push(statementOf(defined));
    if (name !== undefined && sections.length === 0) {
      const known = [context.operators, context.macros, FUNCTION_HELP, AGGREGATE_HELP].flatMap((some) => [
        ...some.keys(),
      ]);
      fail("name", `There is no help on '${name}'${didYouMean(name, known)}`, args.span);
    }
    return table("help", "i", { help: "string" }, [{ help: sections.join("\n\n") }]);
  },
};

/** A name such as `max` means several things. */
function sectionsOn(name: string, { operators, macros }: Context): string[] {
  const [operator, macro] = [operators.get(name), macros.get(name)];
  return [
    operator && [`Operator: ${name}`, `Usage: ${operator.usage}`, operator.summary, `Example: ${operator.example}`],
    macro && [`Macro: ${usageOf(macro)} = ${macro.body}`, macro.summary, `Example: ${macro.example}`],
    FUNCTION_HELP.has(name) && [`Function: ${name}`, `${FUNCTION_HELP.get(name)}.`],
    AGGREGATE_HELP.has(name) && [`Aggregate: ${name}`, `${AGGREGATE_HELP.get(name)}.`],
  ].flatMap((lines) => (lines ? lines.join("\n") : []));
}
