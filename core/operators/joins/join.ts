import { zip } from "../../plan/primitives/zip.ts";
import { takePositioned } from "../data-frames.ts";
import type { Operator } from "../operator.ts";
import { sharedRange, takeAligned } from "./aligned.ts";

export const join: Operator = {
  name: "join",
  usage: "join(left, right)",
  summary: "The positions filled in both arrays, with the attributes of both. Dimensions correspond by position.",
  example: "join(build(<a:int64>[i=0:2], i), filter(build(<b:int64>[i=0:2], -i), i > 0))",
  async bind(args) {
    const left = await takePositioned(args);
    const right = await takeAligned(args, left);
    const dimensions = left.schema.dimensions.map((own, axis) => sharedRange(own, right.schema.dimensions[axis]));
    const attributes = [...left.schema.attributes, ...right.schema.attributes];
    return {
      schema: { name: left.schema.name + right.schema.name, attributes, dimensions },
      plan: zip(left.plan, right.plan),
    };
  },
};
