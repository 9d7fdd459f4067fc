import { lengthOf } from "../../model/schema.ts";
import { takePositioned } from "../data-frames.ts";
import type { Operator } from "../operator.ts";
import { sliceAt } from "./slice.ts";

export const deldim: Operator = {
  name: "deldim",
  usage: "deldim(array)",
  summary: "Drops the first dimension, which must have a single coordinate.",
  example: "deldim(build(<v:int64>[i=5:5; j=0:2], 10 * i + j))",
  async bind(args) {
    const value = await takePositioned(args);
    const [first, ...others] = value.schema.dimensions;
    if (others.length === 0) args.misuse("cannot drop an array's only dimension");
    if (lengthOf(first) > 1n) args.misuse(`cannot drop '${first.name}', which has more than one coordinate`);
    return sliceAt(value, new Map([[0, first.low]]));
  },
};
