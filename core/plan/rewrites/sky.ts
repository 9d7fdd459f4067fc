// A condition that confines the rows of a sky catalog to an area also tells which of its tiles to read.

import { signatureOf } from "../../expression/definition.ts";
import type { Expression } from "../../expression/expression.ts";
import { IN_AREA } from "../../expression/functions/sky-areas.ts";
import { isPosition } from "../../model/sky/angles.ts";
import type { Area } from "../../model/sky/areas.ts";
import type { Plan } from "../plan.ts";
import { isCatalogOf } from "../sky.ts";
import { conjunctsOf } from "./comparisons.ts";
import type { Rule } from "./rule.ts";

interface Search {
  readonly position: readonly Expression[];
  readonly area: Area;
}

export const searchOnlyTouchedCells: Rule = (plan) => {
  if (plan.kind !== "map") return undefined;
  const [input] = plan.inputs;
  const searches = plan.filters.flatMap(conjunctsOf).flatMap(searchesIn);
  const narrowed = searches
    .filter(({ position }) => isCatalogOf(input, position))
    .reduce((source, { area }) => withArea(source, area) ?? source, input);
  return narrowed === input ? undefined : { ...plan, inputs: [narrowed] };
};

/** Nothing if the stored node at the end of the chain has the area already. */
function withArea(plan: Plan, area: Area): Plan | undefined {
  if (plan.kind !== "stored") {
    const input = withArea(plan.inputs[0], area);
    return input && { ...plan, inputs: [input] };
  }
  const [{ sky }, text] = [plan, JSON.stringify(area)];
  if (!sky || sky.areas.some((known) => JSON.stringify(known) === text)) return undefined;
  return { ...plan, sky: { ...sky, areas: [...sky.areas, area] } };
}

function searchesIn(term: Expression): Search[] {
  if (term.kind !== "call") return [];
  const [first, second, third] = term.args;
  if (term.signature === signatureOf(IN_AREA.name, IN_AREA.parameters) && third.kind === "constant") {
    return [{ position: [first, second], area: JSON.parse(String(third.value)) }];
  }
  if (/^<=?\(/.test(term.signature)) return conesOf(first, second);
  return /^>=?\(/.test(term.signature) ? conesOf(second, first) : [];
}

/** For `sky_distance(...) <= limit`, where either position is a constant. */
function conesOf(distance: Expression, limit: Expression): Search[] {
  if (distance.kind !== "call" || !distance.signature.startsWith("sky_distance(")) return [];
  const ends = [distance.args.slice(0, 2), distance.args.slice(2)];
  return ends.flatMap((centre, end): Search[] => {
    const [ra, dec, radius] = [...centre, limit].map((each) =>
      each.kind === "constant" ? Number(each.value) : Number.NaN,
    );
    const isCone = isPosition(ra, dec) && Number.isFinite(radius);
    return isCone ? [{ position: ends[1 - end], area: { kind: "cone", ra, dec, radius } }] : [];
  });
}
