import { readParts } from "../../execute/stages/stored.ts";
import { allAttributes } from "../../expression/expression.ts";
import { fail, type Span } from "../../model/errors.ts";
import { chunkingOf } from "../../model/schema.ts";
import { CATALOG_DIMENSIONS, catalogPosition, withMarks } from "../../model/sky/catalog.ts";
import { cellsHeldBy, NOWHERE } from "../../model/sky/cells.ts";
import { totalCells } from "../../plan/region.ts";
import { inSkyCells, positionIn } from "../../plan/sky.ts";
import { storedBytes } from "../../storage/manifest.ts";
import { table } from "../listings.ts";
import type { ArrayValue, Operator } from "../operator.ts";
import { anArray } from "../parameters.ts";
import { takePositionAttributes } from "./positions.ts";

export const EXAMPLE_STARS =
  "build(<name:string, ra:double, dec:double>[i], " +
  "'[(Sirius, 101.29, -16.72), (Rigel, 78.63, -8.2), (Polaris, 37.95, 89.26)]', true)";

export const skyCatalog: Operator = {
  name: "sky_catalog",
  usage: "sky_catalog(array [, position: (ra, dec)])",
  summary:
    "Moves each row to the HEALPix cell of its position. Once stored, the rows lie in cells of variable size, which " +
    "searches and matches read only as needed, and `append` adds more. See [the sky](sky.md).",
  example: `store(sky_catalog(${EXAMPLE_STARS}), Stars); scan(Stars)`,
  async bind(args) {
    const input = await args.next(anArray);
    return asSkyCatalog(input, takePositionAttributes(input.schema, "position", args), args.call.span);
  },
};

/** `position` names two numeric attributes. */
export function asSkyCatalog({ schema, plan }: ArrayValue, position: readonly number[], span: Span): ArrayValue {
  const { name, attributes, metadata } = schema;
  const order = chunkingOf(schema.dimensions);
  return {
    schema: { name, attributes: withMarks(attributes, position), dimensions: CATALOG_DIMENSIONS, metadata },
    plan: inSkyCells(plan, positionIn(attributes, position), allAttributes(attributes), { order, span }),
  };
}

const COLUMNS = { cell_order: "int64?", cell: "int64?", count: "uint64", bytes: "uint64" } as const;

export const skyCells: Operator = {
  name: "sky_cells",
  usage: "sky_cells(catalog)",
  summary:
    "The nested HEALPix cells in which a sky catalog is stored, each with its order, its count of rows and its bytes. " +
    "Rows without a position come last, in a cell that is null.",
  example: `store(sky_catalog(${EXAMPLE_STARS}), Stars); project(sky_cells(Stars), cell_order, cell, count)`,
  async bind(args, { dry, scheduler }) {
    const { schema, plan } = await args.next(anArray);
    if (plan.kind !== "stored" || !catalogPosition(schema)) {
      return fail("argument", "Expected a stored sky catalog; make one with store(sky_catalog(...), name)", args.span);
    }
    const tiles = dry ? [] : (await readParts(plan.parts, scheduler)).flat();
    const rows = cellsHeldBy(tiles).map(({ cell, items }) => ({
      ...(items[0].box.low[0] < NOWHERE && { cell_order: BigInt(cell.order), cell: cell.number }),
      count: BigInt(totalCells(items)),
      bytes: BigInt(items.reduce((bytes, tile) => bytes + storedBytes(tile), 0)),
    }));
    return table("sky_cells", "No", COLUMNS, rows);
  },
};
