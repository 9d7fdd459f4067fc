import { axisFrom, remap } from "../../plan/primitives/remap.ts";
import { takePositioned } from "../data-frames.ts";
import { dimension } from "../fields.ts";
import type { Operator } from "../operator.ts";
import { aNewName } from "../parameters.ts";
import { checkUnused } from "./names.ts";

export const adddim: Operator = {
  name: "adddim",
  usage: "adddim(array, name)",
  summary: "Puts a new dimension, whose only coordinate is 0, before the others.",
  example: "adddim(build(<v:int64>[i=0:2], i), k)",
  async bind(args) {
    const { schema, plan } = await takePositioned(args);
    const name = args.next(aNewName);
    checkUnused(name, schema, args.span);
    return {
      schema: { ...schema, dimensions: [dimension(name, 0n, 0n, 1n), ...schema.dimensions] },
      plan: remap(plan, [{ constant: 0n }, ...schema.dimensions.map((_, axis) => axisFrom(axis))]),
    };
  },
};
