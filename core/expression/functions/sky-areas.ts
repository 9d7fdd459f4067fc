// An area of the sky travels in an expression as one JSON string, and each worker makes a figure of it once.

import { checkPosition } from "../../model/sky/angles.ts";
import { type Figure, figureOf } from "../../model/sky/areas.ts";
import type { CalledFunction } from "../definition.ts";

const FIGURES_KEPT = 64;
const figures = new Map<string, Figure>();

function isInArea(ra: number, dec: number, area: string): number {
  checkPosition(ra, dec);
  let figure = figures.get(area);
  if (!figure) {
    if (figures.size >= FIGURES_KEPT) figures.clear();
    figure = figureOf(JSON.parse(area));
    figures.set(area, figure);
  }
  return Number(figure.holds(ra, dec));
}

export const IN_AREA: CalledFunction = {
  name: "in_area",
  parameters: ["double", "double", "string"],
  result: "bool",
  run: isInArea,
};
