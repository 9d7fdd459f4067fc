import { clip } from "../../plan/primitives/clip.ts";
import { takePositioned } from "../data-frames.ts";
import type { Operator } from "../operator.ts";
import { boxWithin, takeCorners } from "./corners.ts";

export const between: Operator = {
  name: "between",
  usage: "between(array, low1, low2..., high1, high2...)",
  summary: "The cells inside a box, at their own coordinates. A null leaves that side open.",
  example: "between(build(<v:int64>[i=0:2; j=0:2], 10 * i + j), 1, null, 2, 1)",
  async bind(args) {
    const { schema, plan } = await takePositioned(args);
    return { schema, plan: clip(plan, boxWithin(takeCorners(args, schema), schema)) };
  },
};
