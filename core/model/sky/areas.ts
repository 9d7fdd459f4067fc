// The parts of the sky that can be searched, and the cells that they touch. An area includes its edge.

import type { Box } from "../box.ts";
import { cosine, distance, eastOf, type Position, RADIANS, wrapped } from "./angles.ts";
import { boxOfCell, type Cone, childrenOf, coneAround, FACE_CELLS, inCurveOrder, type SkyCell } from "./cells.ts";
import { DEEPEST_ORDER } from "./healpix.ts";
import { Polygon } from "./polygon.ts";

/** From the first corner eastwards and northwards to the second. */
interface SkyBox {
  readonly low: Position;
  readonly high: Position;
}

/** Plain data, which travels in plans. */
export type Area =
  | ({ readonly kind: "cone" } & Cone)
  | ({ readonly kind: "box" } & SkyBox)
  | { readonly kind: "polygon"; readonly corners: readonly Position[] };

export interface Figure {
  holds(ra: number, dec: number): boolean;
  /** The edge is at least this many degrees away. Negative inside. */
  clearance(ra: number, dec: number): number;
}

export function figureOf(area: Area): Figure {
  if (area.kind === "polygon") return new Polygon(area.corners);
  if (area.kind === "box") return boxFigure(area);
  const clearance = (ra: number, dec: number): number => distance(ra, dec, area.ra, area.dec) - area.radius;
  return { holds: (ra, dec) => clearance(ra, dec) <= 0, clearance };
}

function boxFigure({ low, high }: SkyBox): Figure {
  const [west, east] = [wrapped(low.ra), wrapped(high.ra)];
  const isRing = high.ra - low.ra >= 360;
  const isBetween = (ra: number): boolean => (west <= east ? west <= ra && ra <= east : west <= ra || ra <= east);
  return {
    holds: (ra, dec) => low.dec <= dec && dec <= high.dec && (isRing || Math.abs(dec) === 90 || isBetween(wrapped(ra))),
    clearance(ra, dec) {
      const fromParallels = Math.max(low.dec - dec, dec - high.dec);
      if (isRing) return fromParallels;
      const turn = Math.min(90, Math.abs(eastOf(ra, west)), Math.abs(eastOf(ra, east)));
      const fromMeridians = Math.asin(cosine(dec) * Math.sin(turn * RADIANS)) / RADIANS;
      return Math.max(fromParallels, isBetween(wrapped(ra)) ? -fromMeridians : fromMeridians);
    },
  };
}

/** Rounding moves an edge, or a position out of its cell, by far less than this many degrees. */
const TOLERANCE = 1e-9;

/**
 * Disjoint stretches of a catalog, along the curve, that hold all positions in the area. Cells on its edge are cut
 * until there are `detail` of them.
 */
export function coverOf(area: Area, detail: number): Box[] {
  const figure = figureOf(area);
  const inside: SkyCell[] = [];
  for (let cells = FACE_CELLS; ; ) {
    const onEdge: SkyCell[] = [];
    for (const cell of cells) {
      const { ra, dec, radius } = coneAround(cell);
      const clearance = figure.clearance(ra, dec);
      if (clearance <= radius + TOLERANCE) (clearance < -radius ? inside : onEdge).push(cell);
    }
    if (onEdge.length === 0 || onEdge.length >= detail || onEdge[0].order === DEEPEST_ORDER) {
      return stretchesOf([...inside, ...onEdge]);
    }
    cells = onEdge.flatMap(childrenOf);
  }
}

function stretchesOf(cells: readonly SkyCell[]): Box[] {
  const stretches: Box[] = [];
  for (const { box } of inCurveOrder(cells.map((cell) => ({ box: boxOfCell(cell) })))) {
    const before = stretches.at(-1)?.high[0] === box.low[0] - 1n ? stretches.pop() : undefined;
    stretches.push({ low: (before ?? box).low, high: box.high });
  }
  return stretches;
}
