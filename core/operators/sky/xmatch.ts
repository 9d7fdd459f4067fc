import { allAttributes, type Expression } from "../../expression/expression.ts";
import { dimensionValues } from "../../expression/scope.ts";
import { MAX_COORDINATE } from "../../model/box.ts";
import { fail, type Span } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import { type Attribute, chunkingOf, DEFAULT_CHUNK_CELLS, isDataFrame } from "../../model/schema.ts";
import { withMarks } from "../../model/sky/catalog.ts";
import type { Plan } from "../../plan/plan.ts";
import type { JoinSide } from "../../plan/primitives/hash-join.ts";
import { skyMatch } from "../../plan/primitives/sky-match.ts";
import { inSkyCells } from "../../plan/sky.ts";
import { attributeLike, dimension } from "../fields.ts";
import type { ArrayValue, Operator } from "../operator.ts";
import { aBoolean, anArray, anIntegerFrom } from "../parameters.ts";
import { EXAMPLE_STARS } from "./catalog.ts";
import { aRadius, takePosition } from "./positions.ts";

export const xmatch: Operator = {
  name: "xmatch",
  usage:
    "xmatch(left, right, radius [, nearest: n] [, outer: true] [, keep_dimensions: true] " +
    "[, left_position: (ra, dec)] [, right_position: (ra, dec)])",
  summary:
    "Pairs each left row with its nearest right row on the sky, or its `nearest` n, within a radius in degrees. Gives the " +
    "attributes of both, then `match_distance` in degrees and `match_rank`, which is 1 for the nearest. With `outer`, " +
    "a left row without a partner stays, with nulls. `keep_dimensions` adds each side's dimensions after its attributes.",
  example: `xmatch(build(<ra:double, dec:double>[j], '[(101.3, -16.7), (5, 5)]', true), ${EXAMPLE_STARS}, 0.1, outer: true)`,
  async bind(args) {
    const inputs = [await args.next(anArray), await args.next(anArray)];
    const radius = args.optional(aRadius, "radius") ?? args.next(aRadius);
    const nearest = Number(args.keyword(anIntegerFrom(1n, "a number of partners"), "nearest") ?? 1n);
    if (nearest > LIMITS.partners) fail("limit", `A row may have ${LIMITS.partners} partners at most`, args.span);
    const keepsLeft = args.keyword(aBoolean, "outer") ?? false;
    const keepsDimensions = args.keyword(aBoolean, "keep_dimensions") ?? false;
    const [left, right] = ["left_position", "right_position"].map((keyword, side) =>
      sideOf(inputs[side], takePosition(inputs[side].schema, keyword, args), keepsDimensions, args.call.span),
    );
    const plan = skyMatch([left.plan, right.plan], { sides: [left.side, right.side], radius, nearest, keepsLeft });
    // The left side's marks stay, so the result has one position for the next search or match.
    const named = [
      ...left.attributes,
      ...withMarks(right.attributes, []),
      { name: "match_distance" },
      { name: "match_rank" },
    ];
    const attributes = named.map((own, index) => ({ ...own, ...plan.columns[index] }));
    const dimensions = [dimension("$n", 0n, MAX_COORDINATE, BigInt(DEFAULT_CHUNK_CELLS))];
    return { schema: { name: "xmatch", attributes, dimensions }, plan };
  },
};

interface Side {
  readonly attributes: readonly Attribute[];
  readonly plan: Plan;
  readonly side: JoinSide;
}

function sideOf(
  { schema, plan }: ArrayValue,
  position: readonly Expression[],
  keepsDimensions: boolean,
  span: Span,
): Side {
  const coordinates = keepsDimensions && !isDataFrame(schema) ? dimensionValues(schema) : [];
  const attributes = [
    ...schema.attributes,
    ...coordinates.map((value, axis) => attributeLike(schema.dimensions[axis], value)),
  ];
  const outputs = [...allAttributes(schema.attributes), ...coordinates];
  const keys = position.map((angle) => (angle.kind === "attribute" ? angle.index : outputs.push(angle) - 1));
  return {
    attributes,
    plan: inSkyCells(plan, position, outputs, { order: chunkingOf(schema.dimensions), span }),
    side: { keys, outputs: [...attributes.keys()] },
  };
}
