import { axisFrom, remap } from "../../plan/primitives/remap.ts";
import { takePositioned } from "../data-frames.ts";
import type { Operator } from "../operator.ts";

export const transpose: Operator = {
  name: "transpose",
  usage: "transpose(array)",
  summary: "Reverses the order of the dimensions.",
  example: "transpose(build(<v:int64>[i=0:1; j=0:2], 10 * i + j))",
  async bind(args) {
    const { schema, plan } = await takePositioned(args);
    const axes = schema.dimensions.map((_, axis) => axisFrom(axis)).reverse();
    return { schema: { ...schema, dimensions: schema.dimensions.toReversed() }, plan: remap(plan, axes) };
  },
};
