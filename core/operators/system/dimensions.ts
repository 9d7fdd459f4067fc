import type { NameSyntax } from "../../language/syntax.ts";
import { MAX_COORDINATE, MIN_COORDINATE } from "../../model/box.ts";
import { type Dimension, lengthOf } from "../../model/schema.ts";
import { table } from "../listings.ts";
import type { Context, Operator } from "../operator.ts";
import { aName } from "../parameters.ts";
import { filledBox, findVersion } from "../stored-arrays.ts";

const COLUMNS = {
  name: "string",
  start: "int64",
  length: "uint64",
  chunk_interval: "int64",
  chunk_overlap: "int64",
  low: "int64",
  high: "int64",
  type: "string",
} as const;

const CHUNK_LEFT_OPEN = -1n;

export const dimensions: Operator = {
  name: "dimensions",
  usage: "dimensions(name[@version])",
  summary:
    "A cell for each dimension of a stored array. `low` and `high` bound its filled cells; " +
    "while there are none, `low` is the greatest coordinate and `high` the least.",
  example: "store(filter(build(<v:int64>[i=0:99:0:10], i), v > 42), A); dimensions(A)",
  async bind(args, context) {
    const rows = (await dimensionsOf(args.next(aName), context)).map((dimension) => ({
      name: dimension.name,
      start: dimension.low,
      length: lengthOf(dimension),
      chunk_interval: dimension.chunk ?? CHUNK_LEFT_OPEN,
      chunk_overlap: dimension.overlap,
      ...dimension.filled,
      type: dimension.labels ? "string" : "int64",
    }));
    return table("Dimensions", "No", COLUMNS, rows);
  },
};

export interface StoredDimension extends Dimension {
  /** The coordinates in use. */
  readonly filled: { readonly low: bigint; readonly high: bigint };
}

export async function dimensionsOf(name: NameSyntax, context: Context): Promise<StoredDimension[]> {
  const { array, version } = await findVersion(name, context);
  const around = filledBox(version);
  return (version ?? array).schema.dimensions.map((dimension, axis) => ({
    ...dimension,
    filled: { low: around?.low[axis] ?? MAX_COORDINATE, high: around?.high[axis] ?? MIN_COORDINATE },
  }));
}
