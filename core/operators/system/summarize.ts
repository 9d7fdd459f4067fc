import { writeAsTiles } from "../../execute/sinks/store.ts";
import { readParts } from "../../execute/stages/stored.ts";
import type { Segment, Tile } from "../../storage/tile.ts";
import { onOneInstance, type Row, table } from "../listings.ts";
import type { ArrayValue, Context, Operator } from "../operator.ts";
import { aBoolean, anArray } from "../parameters.ts";

const COLUMNS = {
  att: "string",
  count: "uint64",
  bytes: "uint64",
  chunks: "uint64",
  min_count: "uint64?",
  avg_count: "double?",
  max_count: "uint64?",
  min_bytes: "uint64?",
  avg_bytes: "double?",
  max_bytes: "uint64?",
} as const;

export const summarize: Operator = {
  name: "summarize",
  usage: "summarize(array [, by_attribute: true] [, by_instance: true])",
  summary:
    "The cells, stored bytes and chunks of an array, where a chunk is one attribute of one tile. A stored array is " +
    "described from its manifest, without reading a cell; any other is encoded as `store` would, and dropped.",
  example: "store(build(<v:double>[i=0:999], i / 4.0), A); summarize(A, by_attribute: true)",
  async bind(args, context) {
    const array = await args.next(anArray);
    const byAttribute = args.keyword(aBoolean, "by_attribute");
    args.keyword(aBoolean, "by_instance");
    args.finish();
    const tiles = context.dry ? [] : await tilesOf(array, context);
    const parts = [
      ...array.schema.attributes.map(({ name }, index) => ({ name, of: (tile: Tile) => tile.columns.at(index) })),
      { name: "EmptyTag", of: (tile: Tile) => tile.positions },
    ];
    const rows = byAttribute
      ? parts.map(({ name, of }) => summaryOf(name, tiles, tiles.map(of)))
      : [
          summaryOf(
            "all",
            tiles,
            parts.flatMap(({ of }) => tiles.map(of)),
          ),
        ];
    return onOneInstance(table("summarize", "attid", COLUMNS, rows));
  },
};

async function tilesOf({ schema, plan }: ArrayValue, { scheduler }: Context): Promise<Tile[]> {
  if (plan.kind === "stored") return (await readParts(plan.parts, scheduler)).flat();
  const tiles = await writeAsTiles(await scheduler.resolve(plan), schema, {}, scheduler);
  await scheduler.resources.objects.delete([...new Set(tiles.map(({ key }) => key))]);
  return tiles;
}

/** A chunk that needs no bytes, such as the positions of a full tile, has no segment. */
function summaryOf(att: string, tiles: readonly Tile[], chunks: readonly (Segment | undefined)[]): Row<typeof COLUMNS> {
  if (tiles.length === 0) return { att, count: 0n, bytes: 0n, chunks: 0n };
  const counts = spreadOf(tiles.map(({ cells }) => cells));
  const sizes = spreadOf(chunks.map((segment) => segment?.length ?? 0));
  return {
    att,
    count: counts.total,
    bytes: sizes.total,
    chunks: BigInt(chunks.length),
    min_count: counts.min,
    avg_count: counts.mean,
    max_count: counts.max,
    min_bytes: sizes.min,
    avg_bytes: sizes.mean,
    max_bytes: sizes.max,
  };
}

function spreadOf(values: readonly number[]): { total: bigint; min: bigint; mean: number; max: bigint } {
  const total = values.reduce((a, b) => a + b);
  const [min, max] = [Math.min, Math.max].map((pick) => BigInt(values.reduce((a, b) => pick(a, b))));
  return { total: BigInt(total), min, mean: total / values.length, max };
}
