import { cast } from "../../expression/build.ts";
import { allAttributes, attributeAt, constant, dimensionAt } from "../../expression/expression.ts";
import {
  double,
  equal,
  floor,
  iif,
  isNull,
  less,
  not,
  ONE,
  or,
  over,
  plus,
  times,
  ZERO,
} from "../../expression/shorthands.ts";
import { MAX_COORDINATE } from "../../model/box.ts";
import { minOf } from "../../model/int64.ts";
import { boundsOf, DEFAULT_CHUNK_CELLS, type Dimension, isBounded, lengthOf } from "../../model/schema.ts";
import { NULL } from "../../model/types.ts";
import type { Plan } from "../../plan/plan.ts";
import { pick } from "../../plan/primitive.ts";
import { cross } from "../../plan/primitives/cross.ts";
import { map } from "../../plan/primitives/map.ts";
import { prefix } from "../../plan/primitives/prefix.ts";
import { range } from "../../plan/primitives/range.ts";
import { groupBy, reduce } from "../../plan/primitives/reduce.ts";
import { scatter } from "../../plan/primitives/scatter.ts";
import { overlay } from "../../plan/primitives/zip.ts";
import { standings } from "../../plan/standings.ts";
import { attributeFor, dimension } from "../fields.ts";
import type { Operator } from "../operator.ts";
import { anArray, anIntegerFrom } from "../parameters.ts";
import { type Ranked, takeRanked } from "./ranked.ts";

const aNumberOfParts = anIntegerFrom(1n, "a number of parts");

export const quantile: Operator = {
  name: "quantile",
  usage: "quantile(array, parts [, attribute [, dimension]...])",
  summary:
    "The values that cut an attribute, by default the first, into so many equal parts, from its least to its " +
    "greatest: in the whole array, or for each group that agrees on the given dimensions. Nulls and NaNs do not count.",
  example: "quantile(build(<v:int64>[i=1:8], i * i), 4)",
  async bind(args) {
    const { schema, plan } = await args.next(anArray);
    // SciDB's manual also shows the number of parts last.
    const leading = args.peek()?.kind === "name" ? undefined : args.next(aNumberOfParts);
    const ranked = takeRanked(args, schema);
    const parts = leading ?? args.next(aNumberOfParts);
    if (parts >= MAX_COORDINATE) args.misuse(`takes fewer than ${MAX_COORDINATE} parts`);
    const dimensions = dimensionsFor(pick(schema.dimensions, ranked.axes), parts);
    const last = ranked.axes.length;
    const blanks = map(everyQuantile(plan, ranked.axes, dimensions), [constant(ranked.value.type, NULL)]);
    const marked = overlay([firstQuantiles(plan, ranked, dimensions), blanks]);
    // Values rise along the last axis, so a running maximum repeats each until the next.
    const filled = prefix(marked, last, [{ name: "max", argument: attributeAt(marked.columns, 0) }]);
    const percentage = over(cast(dimensionAt(last), "double"), double(Number(parts)));
    const [value] = allAttributes(filled.columns);
    const attributes = [attributeFor("percentage", percentage), attributeFor(`${ranked.name}_quantile`, value)];
    return {
      schema: { name: schema.name, attributes, dimensions },
      // Without groups, an array with no values has no quantiles.
      plan: map(filled, [percentage, value], last === 0 ? [not(isNull(value))] : []),
    };
  },
};

/** As in SciDB, a lone grouping dimension becomes one chunk, and several keep their chunk lengths. */
function dimensionsFor(grouped: readonly Dimension[], parts: bigint): Dimension[] {
  const whole = (length: bigint): bigint => minOf(length, BigInt(DEFAULT_CHUNK_CELLS));
  return [
    ...grouped.map((own) => ({ ...own, overlap: 0n, chunk: grouped.length === 1 ? whole(lengthOf(own)) : own.chunk })),
    dimension("quantile", 0n, parts, whole(parts + 1n)),
  ];
}

/** The positions of the result: those of all groups, or along an unbounded dimension of the groups that have cells. */
function everyQuantile(input: Plan, axes: readonly number[], dimensions: readonly Dimension[]): Plan {
  if (dimensions.every(isBounded)) return range(boundsOf(dimensions));
  return cross(reduce(input, axes.map(groupBy), []), range(boundsOf(dimensions.slice(-1))), []);
}

/**
 * Quantile k of n values is the one whose rank is k * n / parts, rounded up, or else 1.
 * A value may be several quantiles in a row. This sends it to the first of them.
 */
function firstQuantiles(input: Plan, { value, counts, axes }: Ranked, dimensions: readonly Dimension[]): Plan {
  const parts = double(Number(dimensions[axes.length].high));
  const cells = standings(input, { groups: axes.map(dimensionAt), value }, [counts]);
  const [passed, reached] = [cells.place, plus(cells.place, ONE)].map((rank) =>
    floor(over(times(rank, parts), cells.groupSize)),
  );
  const isLeast = equal(cells.place, ZERO);
  const first = iif(isLeast, constant("int64", 0n), plus(passed, constant("int64", 1n)));
  const sent = map(cells.plan, [...cells.groups, first, cells.value], [or(isLeast, less(passed, reached))]);
  return scatter(sent, { dimensions, collisions: { how: "refuse" } });
}
