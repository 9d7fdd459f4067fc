import { type Box, everywhere, MAX_COORDINATE } from "../model/box.ts";
import { type Plan, primitiveOf } from "./plan.ts";
import { clipRegions, type Region, totalCells } from "./region.ts";

/** The most cells that any node is expected to give, judging from metadata alone. */
export function largestStageOf(root: Plan): number {
  let largest = 0;
  const visit = (plan: Plan, within: Box, stopsEarly: boolean): Region[] => {
    const primitive = primitiveOf(plan);
    const isLimited = stopsEarly || (plan.kind === "number" && within.high[0] < MAX_COORDINATE);
    const inputs = primitive
      .needs(plan, within)
      .map((box, index) => (box ? visit(plan.inputs[index], box, isLimited) : []));
    const regions = clipRegions(primitive.regions(plan, within, inputs), within);
    if (!stopsEarly) largest = Math.max(largest, totalCells(regions));
    return regions;
  };
  visit(root, everywhere(root.rank), false);
  return largest;
}
