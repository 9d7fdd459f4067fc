// A search is a filter. On a stored catalog, a rewrite narrows it to the cells that its area touches.

import { constant } from "../../expression/expression.ts";
import { IN_AREA } from "../../expression/functions/sky-areas.ts";
import { callNode } from "../../expression/nodes.ts";
import { fail } from "../../model/errors.ts";
import { LIMITS } from "../../model/limits.ts";
import type { Area } from "../../model/sky/areas.ts";
import { checkedCorners } from "../../model/sky/polygon.ts";
import type { Arguments } from "../arguments.ts";
import { keepWhere } from "../cells/filter.ts";
import type { Operator } from "../operator.ts";
import { anArray } from "../parameters.ts";
import { EXAMPLE_STARS } from "./catalog.ts";
import { aRadius, takePoint, takePosition } from "./positions.ts";

function searching(takeArea: (args: Arguments) => Area): Operator["bind"] {
  return async (args) => {
    const input = await args.next(anArray);
    const area = constant("string", JSON.stringify(takeArea(args)));
    const position = takePosition(input.schema, "position", args);
    return keepWhere(input, callNode(IN_AREA, [...position, area], args.call.span));
  };
}

export const coneSearch: Operator = {
  name: "cone_search",
  usage: "cone_search(array, ra, dec, radius [, position: (ra, dec)])",
  summary: "The rows within a radius of a point on the sky, all in degrees.",
  example: `cone_search(${EXAMPLE_STARS}, 0, 90, 1)`,
  bind: searching((args) => ({ kind: "cone", ...takePoint(args), radius: args.next(aRadius) })),
};

export const boxSearch: Operator = {
  name: "box_search",
  usage: "box_search(array, west, south, east, north [, position: (ra, dec)])",
  summary:
    "The rows between two right ascensions and two declinations. The box runs eastwards, so one from 350 to 10 " +
    "crosses 0, and one from 0 to 360 goes all the way round.",
  example: `box_search(${EXAMPLE_STARS}, 350, -20, 90, 0)`,
  bind: searching((args) => {
    const [low, high] = [takePoint(args), takePoint(args)];
    if (low.dec > high.dec) args.misuse(`has its south at ${low.dec}, above its north at ${high.dec}`);
    return { kind: "box", low, high };
  }),
};

export const polygonSearch: Operator = {
  name: "polygon_search",
  usage: "polygon_search(array, ra, dec, ra, dec, ra, dec [, ra, dec]... [, position: (ra, dec)])",
  summary:
    "The rows in a polygon whose sides are arcs of great circles. It may be concave, and run either way round: " +
    "its inside is the smaller part of the sky.",
  example: `polygon_search(${EXAMPLE_STARS}, 90, -30, 120, -20, 95, 0)`,
  bind: searching((args) => {
    const corners = [takePoint(args), takePoint(args), takePoint(args)];
    while (args.remaining > 0) corners.push(takePoint(args));
    if (corners.length > LIMITS.corners) {
      fail("limit", `A polygon may have ${LIMITS.corners} corners; this has ${corners.length}`);
    }
    return { kind: "polygon", corners: checkedCorners(corners) };
  }),
};
