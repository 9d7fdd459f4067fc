// `sum(A)` and its kin, from before SciDB had `aggregate`.

import type { Operator } from "../operator.ts";
import { aFieldOf, anArray, anAttributeOf } from "../parameters.ts";
import { aggregated } from "./aggregate.ts";
import { aggregateOf } from "./calls.ts";
import { takeGroupAxes } from "./group-arguments.ts";

function shorthand(name: string, what: string): Operator {
  const byDefault = name === "count" ? "Without an attribute, it counts cells." : "By default, of every attribute.";
  return {
    name,
    usage: `${name}(array [, attribute] [, dimension]...)`,
    summary: `${what}, over the whole array or grouped by dimensions. ${byDefault}`,
    example: `${name}(build(<v:int64>[i=0:1; j=0:2], i * j), v, i)`,
    async bind(args, context) {
      const input = await args.next(anArray);
      const { schema } = input;
      const next = args.peek();
      const isNamed = next !== undefined && aFieldOf(schema).read(next, context).kind === "attribute";
      const unnamed = name === "count" ? [undefined] : [...schema.attributes.keys()];
      const indices = isNamed ? [args.next(anAttributeOf(schema))] : unnamed;
      const aggregates = indices.map((index) => aggregateOf(schema, index, args.call));
      return aggregated(input, aggregates, takeGroupAxes(args, schema));
    },
  };
}

export const SHORTHANDS: readonly Operator[] = [
  shorthand("approxdc", "The approximate number of distinct values"),
  shorthand("avg", "The mean"),
  shorthand("count", "The number of values"),
  shorthand("max", "The greatest value"),
  shorthand("min", "The least value"),
  shorthand("stdev", "The sample standard deviation"),
  shorthand("sum", "The sum"),
  shorthand("var", "The sample variance"),
];
