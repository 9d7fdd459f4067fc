import type { Syntax } from "../../language/syntax.ts";
import { fail } from "../../model/errors.ts";
import type { ArrayValue, Context } from "../operator.ts";
import { anArray } from "../parameters.ts";
import { attributeName, callAfl } from "./afl.ts";
import { asAggregate } from "./syntax.ts";

/** `SELECT count(A)` counts the cells of an array, and `SELECT sum(A)` adds up its only attribute. */
export async function aggregateWholeArray(items: readonly Syntax[], context: Context): Promise<ArrayValue> {
  const [item] = items;
  const value = item.kind === "alias" ? item.value : item;
  const aggregate = asAggregate(value);
  if (items.length > 1 || aggregate !== value || aggregate.args.length !== 1) {
    fail("syntax", "Without FROM, SELECT takes one aggregate of an array, such as count(A)", item.span);
  }
  const { name, args, span } = aggregate;
  const array = await anArray.read(args[0], context);
  const { length } = array.schema.attributes;
  if (name !== "count" && length > 1) {
    fail("argument", `The array has ${length} attributes, so write SELECT ${name}(attribute) FROM it`, args[0].span);
  }
  const counted: Syntax = {
    ...aggregate,
    keywords: [],
    args: [name === "count" ? { kind: "star", span } : attributeName(0, span)],
  };
  return callAfl("aggregate", [array, item.kind === "alias" ? { ...item, value: counted } : counted], span, context);
}
