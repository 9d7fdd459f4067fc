import { mirroredCoordinates } from "../../model/coordinates.ts";
import { isBounded } from "../../model/schema.ts";
import { remap } from "../../plan/primitives/remap.ts";
import { takePositioned } from "../data-frames.ts";
import type { Operator } from "../operator.ts";

export const reverse: Operator = {
  name: "reverse",
  usage: "reverse(array)",
  summary: "Mirrors the cells on every dimension, between its bounds.",
  example: "reverse(build(<v:int64>[i=0:1; j=0:2], 10 * i + j))",
  async bind(args) {
    const { schema, plan } = await takePositioned(args);
    const open = schema.dimensions.find((dimension) => !isBounded(dimension));
    if (open) args.misuse(`cannot mirror the unbounded dimension '${open.name}'`);
    const axes = schema.dimensions.map(({ low, high }, from) => ({ from, scale: -1n, shift: low + high }));
    const dimensions = schema.dimensions.map((own) => ({ ...own, coordinates: mirroredCoordinates(own) }));
    return { schema: { ...schema, dimensions }, plan: remap(plan, axes) };
  },
};
