import { constant, dimensionAt, type Expression } from "../../expression/expression.ts";
import { double, iif, isNull, minus, ONE, over, plus, TWO } from "../../expression/shorthands.ts";
import { NULL } from "../../model/types.ts";
import { map } from "../../plan/primitives/map.ts";
import { scatter } from "../../plan/primitives/scatter.ts";
import { type Standings, standings } from "../../plan/standings.ts";
import { attributeFor } from "../fields.ts";
import type { Operator } from "../operator.ts";
import { anArray } from "../parameters.ts";
import { takeRanked } from "./ranked.ts";

/** `placeOf` gives the rank of a cell within its tie, from 1. */
function ranking(operator: string, ties: string, placeOf: (cells: Standings) => Expression): Operator {
  return {
    name: operator,
    usage: `${operator}(array [, attribute [, dimension]...])`,
    summary:
      "An attribute, by default the first, and its rank from 1 in the whole array, or among the cells that agree on " +
      `the given dimensions. Ties get ${ties} of their ranks. The rank of a null is null, and that of a NaN is NaN.`,
    example: `${operator}(build(<v:int64>[i=0:4], i * i % 3), v)`,
    async bind(args) {
      const { schema, plan } = await args.next(anArray);
      const { name, value, counts, axes } = takeRanked(args, schema);
      const others = [...schema.dimensions.keys()].filter((axis) => !axes.includes(axis));
      // The cells that do not count make a group of their own.
      const groups = [...axes.map(dimensionAt), counts];
      const cells = standings(plan, { groups, value, extras: others.map(dimensionAt) });
      const coordinates = schema.dimensions.map(
        (_, axis) => cells.groups[axes.indexOf(axis)] ?? cells.extras[others.indexOf(axis)],
      );
      const smaller = minus(cells.place, cells.placeInTie);
      const unranked = iif(isNull(cells.value), constant("double", NULL), double(Number.NaN));
      const rank = iif(cells.groups[axes.length], plus(smaller, placeOf(cells)), unranked);
      const dimensions = schema.dimensions.map((own) => ({ ...own, overlap: 0n }));
      const attributes = [attributeFor(name, value), attributeFor(`${name}_rank`, rank)];
      const ranked = map(cells.plan, [...coordinates, cells.value, rank]);
      return {
        schema: { name: schema.name, attributes, dimensions },
        plan: scatter(ranked, { dimensions, collisions: { how: "refuse" } }),
      };
    },
  };
}

export const rank = ranking("rank", "the lowest", () => ONE);
export const avgRank = ranking("avg_rank", "the mean", ({ tieSize }) => over(plus(tieSize, ONE), TWO));
