// What rank and quantile have in common.

import { attributeAt, type Expression } from "../../expression/expression.ts";
import { isNull, not, withoutNaN } from "../../expression/shorthands.ts";
import { fail } from "../../model/errors.ts";
import type { Schema } from "../../model/schema.ts";
import { takeGroupAxes } from "../aggregation/group-arguments.ts";
import type { Arguments } from "../arguments.ts";
import { anAttributeOf } from "../parameters.ts";

export interface Ranked {
  readonly name: string;
  readonly value: Expression;
  /** False for nulls and NaNs, which have no place among the values. */
  readonly counts: Expression;
  readonly axes: readonly number[];
}

/** Takes an attribute, by default the first, and then the dimensions that make the groups. */
export function takeRanked(args: Arguments, schema: Schema): Ranked {
  const index = args.peek()?.kind === "name" ? args.next(anAttributeOf(schema)) : 0;
  const value = attributeAt(schema.attributes, index);
  if (value.type === "binary") fail("type", "Values of type binary have no order", args.span);
  const counts = not(isNull(withoutNaN(value)));
  return { name: schema.attributes[index].name, value, counts, axes: takeGroupAxes(args, schema) };
}
