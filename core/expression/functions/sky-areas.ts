// An area of the sky travels in an expression as one JSON string, and each worker makes a figure of it once.

import { checkPosition } from "../../model/sky/angles.ts";
import { figureOf } from "../../model/sky/areas.ts";
import type { CalledFunction } from "../definition.ts";
import { remembering } from "./remembering.ts";

const FIGURES_KEPT = 64;
const figureIn = remembering(FIGURES_KEPT, (area) => figureOf(JSON.parse(area)));

function isInArea(ra: number, dec: number, area: string): number {
  checkPosition(ra, dec);
  return Number(figureIn(area).holds(ra, dec));
}

export const IN_AREA: CalledFunction = {
  name: "in_area",
  parameters: ["double", "double", "string"],
  result: "bool",
  run: isInArea,
};
