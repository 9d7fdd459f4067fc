import { readParts } from "../../execute/stages/stored.ts";
import type { Attribute } from "../../model/schema.ts";
import type { Type } from "../../model/types.ts";
import { storedBytes } from "../../storage/manifest.ts";
import { listing } from "../listings.ts";
import type { Operator } from "../operator.ts";
import { aName } from "../parameters.ts";
import { findVersion } from "../stored-arrays.ts";

const column = (name: string, type: Type): Attribute => ({ name, type, nullable: false });

export const tiles: Operator = {
  name: "tiles",
  usage: "tiles(name[@version])",
  summary:
    "A cell for each tile in which a version is stored: its filled cells, whether it is `dense` or `sparse`, its " +
    "bytes, and its bounds on each dimension. No cell of the array is read.",
  example: "store(filter(build(<v:int64>[i=0:9; j=0:9], i), i > 4), A); project(tiles(A), cells, layout)",
  async bind(args, context) {
    const { array, version } = await findVersion(args.next(aName), context);
    const stored = context.dry ? [] : (await readParts(version?.parts ?? [], context.scheduler)).flat();
    const bounds = (version ?? array).schema.dimensions.flatMap(({ name }) => [`${name}_low`, `${name}_high`]);
    const attributes = [
      column("cells", "uint64"),
      column("layout", "string"),
      column("bytes", "uint64"),
      ...bounds.map((name) => column(name, "int64")),
    ];
    const rows = stored.map((tile) => [
      BigInt(tile.cells),
      tile.layout,
      BigInt(storedBytes(tile)),
      ...tile.box.low.flatMap((low, axis) => [low, tile.box.high[axis]]),
    ]);
    return listing({ name: "Tiles", dimension: "No", attributes }, rows);
  },
};
