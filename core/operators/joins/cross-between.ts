import { call } from "../../expression/build.ts";
import { allAttributes, constant } from "../../expression/expression.ts";
import { MAX_COORDINATE, MIN_COORDINATE } from "../../model/box.ts";
import { fail } from "../../model/errors.ts";
import { map } from "../../plan/primitives/map.ts";
import { sieve } from "../../plan/primitives/sieve.ts";
import { takePositioned } from "../data-frames.ts";
import type { Operator } from "../operator.ts";
import { anArray } from "../parameters.ts";

export const crossBetween: Operator = {
  name: "cross_between",
  usage: "cross_between(array, boxes)",
  summary:
    "The cells that lie in any of many boxes. Each cell of `boxes` is one: its int64 attributes are " +
    "the low corner and then the high one, as in `between`. A null leaves that side open.",
  example: "cross_between(build(<v:int64>[i=0:9], i), apply(build(<low:int64>[n=0:1], 6 * n), high, low + 1))",
  async bind(args) {
    const { schema, plan } = await takePositioned(args);
    const boxes = await args.next(anArray);
    const { attributes } = boxes.schema;
    if (attributes.length !== 2 * plan.rank) {
      const counts = `${2 * plan.rank} attributes, two for each dimension, not ${attributes.length}`;
      fail("schema", `The boxes of cross_between need ${counts}`, args.span);
    }
    const odd = attributes.find(({ type }) => type !== "int64");
    if (odd) fail("type", `The bounds of a box must be int64, but '${odd.name}' is of type ${odd.type}`, args.span);
    const bounds = allAttributes(attributes).map((bound, index) =>
      call("coalesce", [bound, constant("int64", index < plan.rank ? MIN_COORDINATE : MAX_COORDINATE)]),
    );
    return { schema, plan: sieve(plan, map(boxes.plan, bounds)) };
  },
};
