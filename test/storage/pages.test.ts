import fc from "fast-check";
import { expect, it, vi } from "vitest";
import type { DenseBlock } from "../../core/model/block.ts";
import { assemble } from "../../core/model/blocks/assemble.ts";
import { crop } from "../../core/model/blocks/crop.ts";
import type { Box } from "../../core/model/box.ts";
import type { FixedColumn } from "../../core/model/column.ts";
import type { Type } from "../../core/model/types.ts";
import { PAGE_CELLS } from "../../core/storage/pieces.ts";
import { headBytesOf } from "../../core/storage/segment.ts";
import { pagesFor, type Slab, slabsOf } from "../../core/storage/slab.ts";
import type { Tile } from "../../core/storage/tile.ts";
import { TileReader } from "../../core/storage/tile-reader.ts";
import { boxFrom } from "../model/cells.ts";
import { memoryDatabase } from "../support/engine.ts";
import { firstDifference, generated, noise, readBack, wanting, write } from "./support.ts";

const [LAYERS, ROWS, COLUMNS] = [3, 200, 190];
const LENGTH = LAYERS * ROWS * COLUMNS;
const TYPES = ["double", "double", "int64", "int16", "string"] as const;
const block: DenseBlock = {
  kind: "dense",
  box: boxFrom([0, 0, 0], [LAYERS - 1, ROWS - 1, COLUMNS - 1]),
  length: LENGTH,
  columns: [
    generated("double", LENGTH, Math.sin),
    generated("double", LENGTH, (row) => (row % 97 ? (noise(row) % 9000) / 100 : row % 2 ? Math.PI : { missing: 3 })),
    generated("int64", LENGTH, (row) => (row < LENGTH / 2 ? BigInt(row) : BigInt(noise(row)) ** 2n / 3n)),
    generated("int16", LENGTH, (row) => (noise(row) % 200) - 100),
    generated("string", LENGTH, (row) => String(noise(row) % (row + 1))),
  ],
};
const bytesRead = (reads: readonly ({ length: number } | undefined)[]) =>
  reads.reduce((total, range) => total + (range?.length ?? Infinity), 0);

async function readBox(reader: TileReader, tile: Tile, types: readonly Type[], box: Box) {
  const read = async (slab: Slab) =>
    (await reader.readPages(tile, wanting(types), pagesFor(slab, LENGTH), { keep: true }))(slab);
  return assemble((await Promise.all(slabsOf(tile, box).map(read))).map((cells) => crop(cells, box)));
}

it.each([
  [undefined, 0],
  [undefined, 2 ** 30],
  ["zlib", 2 ** 20],
] as const)("any box of a tile reads right, with compression %s and a cache of %i", async (compression, cacheBytes) => {
  const { store, tiles } = await write([block], compression);
  const reader = new TileReader(store, cacheBytes);
  const side = (length: number) => fc.tuple(fc.nat(length - 1), fc.constantFrom(0, 0, 3, length));
  const property = fc.asyncProperty(fc.tuple(side(LAYERS), side(ROWS), side(COLUMNS)), async (sides) => {
    const box = boxFrom(
      sides.map(([low]) => low),
      sides.map(([low, more]) => low + more),
    );
    const read = await readBox(reader, tiles[0], TYPES, box);
    const expected = crop(block, box).columns;
    expect(read.columns.map((column, at) => firstDifference(column, expected[at]))).toEqual(TYPES.map(() => -1));
  });
  await fc.assert(property, { seed: 3, numRuns: 25 });
});

it("each half of a map is read on its own, though it does not end with a page", () => {
  const cells = 720 * 1440;
  for (const start of [0, cells / 2]) {
    const pages = pagesFor({ start, end: start + cells / 2 }, cells);
    expect(pages.end - pages.start).toBeLessThan(cells / 2 + PAGE_CELLS);
  }
  expect(pagesFor({ start: 0, end: 0.7 * cells }, cells)).toEqual({ start: 0, end: cells });
});

it("a small box costs the segment's head and one page, and then nothing", async () => {
  const { store, tiles } = await write([block]);
  const reader = new TileReader(store, 2 ** 20);
  const read = () => readBox(reader, tiles[0], ["double"], boxFrom([1, 5, 5], [1, 9, 9]));
  await read();
  await read();
  expect(store.reads).toHaveLength(2);
  expect(bytesRead(store.reads)).toBeLessThan(8 * PAGE_CELLS + headBytesOf(2 * Math.ceil(LENGTH / PAGE_CELLS)) + 1);
});

it("damage to a page is found by those who read that page", async () => {
  const { store, tiles } = await write([block]);
  const [{ key, columns }] = tiles;
  store.bytesOf(key)[columns[0].offset + columns[0].length - 1] ^= 1;
  const readLayer = (layer: number) =>
    readBox(new TileReader(store, 0), tiles[0], ["double"], boxFrom([layer, 199, 0], [layer, 199, 9]));
  await expect(readLayer(0)).resolves.toMatchObject({ length: 10 });
  await expect(readLayer(2)).rejects.toMatchObject({ kind: "damaged", message: expect.stringContaining(key) });
});

it("kernels give the same on encoded pages as JavaScript does on decoded ones", async () => {
  const answers = [];
  for (const compiler of ["auto", "js"] as const) {
    const { run } = memoryDatabase({ compiler });
    await run(`store(apply(build(<v:double>[y=0:299; x=0:332], iif(x = 7, sqrt(y), (x * y % 4001) / 4.0)),
      k, x * 70001 - y * y, f, float(y % 50) / float(2)), A)`);
    const sums = "max(v), sum(k), sum(f), count(*)";
    const queries = [`aggregate(filter(A, k % 3 = 1), ${sums})`, `aggregate(between(A, 101, 0, 163, 332), ${sums}, x)`];
    answers.push(await Promise.all(queries.map((query) => run(query))));
  }
  expect(answers[0]).toEqual(answers[1]);
});

it.each([
  [3, 0],
  [699, 0],
  [5, 2],
  [17, 640],
])("the columns from %i on, and %i more, are unpacked without the rest", async (first, more) => {
  const box = boxFrom([0, 0], [99, 699]);
  const columns = [
    generated("double", 70_000, (row) => (row % 97 ? (noise(row) % 9000) / 100 : Math.PI)),
    generated("int16", 70_000, (row) => noise(row) % 200),
  ];
  const wide: DenseBlock = { kind: "dense", box, length: 70_000, columns };
  const { store, tiles } = await write([wide]);
  const read = await readBack(store, tiles[0], ["double", "int16"]);
  const decoding = read.columns.map((column) => vi.spyOn(column as FixedColumn, "pickRuns"));
  const part = boxFrom([2, first], [98, first + more]);
  expect(crop(read, part)).toEqual(crop(wide, part));
  expect(decoding.map(({ mock }) => mock.results[0].value?.length)).toEqual([97 * (more + 1), 97 * (more + 1)]);
});

it("a time series through tiles of several maps reads a page of each map", async () => {
  const { run, objects } = memoryDatabase();
  await run("store(build(<v:double>[t=0:7:0:1; y=0:299:0:300; x=0:399:0:400], sin(t + y * x)), A)");
  const get = vi.spyOn(objects, "get");
  const series = await run("between(A, 1, 150, 7, 6, 150, 8)");
  expect(series).toBe(await run("build(<v:double>[t=1:6:0:1; y=150:150; x=7:8], sin(t + y * x))"));
  const ranges = get.mock.calls.flatMap(([key, range]) => (key.startsWith("chunks/") ? [range] : []));
  expect(bytesRead(ranges)).toBeLessThan(6 * 8 * PAGE_CELLS + 4096);
});
