// What the planner knows about sky catalogs.

import { call, cast } from "../expression/build.ts";
import { attributeAt, constant, type Expression } from "../expression/expression.ts";
import { type Box, contains } from "../model/box.ts";
import type { Span } from "../model/errors.ts";
import type { ColumnType } from "../model/schema.ts";
import { type Area, coverOf } from "../model/sky/areas.ts";
import { boxOfCell, childrenOf, NOWHERE, ROOT_CELLS, type SkyCell } from "../model/sky/cells.ts";
import { DEEPEST_ORDER } from "../model/sky/healpix.ts";
import { overlappingAny } from "./batches.ts";
import { partition } from "./partition.ts";
import type { Plan } from "./plan.ts";
import { pick } from "./primitive.ts";
import { map } from "./primitives/map.ts";
import { type SkyScattering, skyScatter } from "./primitives/sky-scatter.ts";
import { clipRegions, overlapping, type Region, totalCells } from "./region.ts";

/** A stored cell with more rows than this is split in four. A small search reads one to four cells. */
export const MOST_CELL_ROWS = 2 ** 15;

/** The right ascension and the declination in the columns at `indices`, as doubles. */
export function positionIn(columns: readonly ColumnType[], indices: readonly number[]): Expression[] {
  return indices.map((index) => cast(attributeAt(columns, index), "double"));
}

/** The first coordinate of a row in a catalog. */
export function cellOf(position: readonly Expression[], span?: Span): Expression {
  const cell = call("healpix", [...position, constant("int64", BigInt(DEEPEST_ORDER))], span);
  return call("coalesce", [cell, constant("int64", NOWHERE)]);
}

/** `outputs` for each cell of `input`, at its coordinates in a catalog. */
export function inSkyCells(
  input: Plan,
  position: readonly Expression[],
  outputs: readonly Expression[],
  scattering: SkyScattering,
): Plan {
  return isCatalogOf(input, position)
    ? map(input, outputs)
    : skyScatter(map(input, [...position, ...outputs]), scattering);
}

/** Whether the plan's cells stand where a stored catalog has them, and `position` is what put them there. */
export function isCatalogOf(plan: Plan, position: readonly Expression[]): boolean {
  const columns = position.map(beforeWidening).flatMap((own) => (own.kind === "attribute" ? [own.index] : []));
  if (columns.length < position.length) return false;
  if (plan.kind === "clip") return isCatalogOf(plan.inputs[0], position);
  if (plan.kind === "map") return isCatalogOf(plan.inputs[0], pick(plan.outputs, columns));
  return plan.kind === "stored" && columns.every((own, axis) => plan.wanted[own].index === plan.sky?.position[axis]);
}

function beforeWidening(value: Expression): Expression {
  const isCast =
    value.kind === "call" ? value.signature.startsWith("double(") : "form" in value && value.form === "convert";
  return isCast && "args" in value ? beforeWidening(value.args[0]) : value;
}

/** A search follows its edge with this many cells, so it takes in little more sky than it must. */
const SEARCH_DETAIL = 256;

/** Picks the tiles, or the parts of a manifest, that touch all of `areas`. */
export function touching(
  areas: readonly Area[],
): <T extends { readonly box: Box }>(items: readonly T[]) => readonly T[] {
  const covers = areas.map((area) => coverOf(area, SEARCH_DETAIL));
  return (items) =>
    covers.reduce((left, cover) => {
      const touched = new Set(overlappingAny(left, cover));
      return left.filter((item) => touched.has(item));
    }, items);
}

export interface SkyPart extends Region {
  /** Its box is all of this cell, unless that is one of the deepest and still too full. */
  readonly cell: SkyCell;
}

/** Regroups regions along the curve into the largest cells with up to `limit` rows that have none of `taken` in them. */
export function* skyParts(
  regions: readonly Region[],
  limit: number,
  taken: readonly { readonly box: Box }[] = [],
  among = ROOT_CELLS,
): Generator<SkyPart> {
  for (const cell of among) {
    const box = boxOfCell(cell);
    const [inside, others] = [clipRegions(regions, box, 0), overlapping(taken, box)];
    if (inside.length === 0 || others.some((other) => contains(other.box, box))) continue;
    const cells = Math.ceil(totalCells(inside));
    if (cells <= limit && others.length === 0) yield { box, cells, cell };
    else if (cell.order < DEEPEST_ORDER) yield* skyParts(inside, limit, others, childrenOf(cell));
    else for (const slice of partition(inside, { limit })) yield { box: slice.box, cells: slice.cells, cell };
  }
}
