import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { rankOf } from "../../core/model/block.ts";
import { enclose } from "../../core/model/box.ts";
import { columnOf } from "../../core/model/columns/builder.ts";
import { concatBytes } from "../../core/model/columns/moves.ts";
import {
  TYPES as ALL_TYPES,
  compareText,
  isMissing,
  NULL,
  type Scalar,
  type Type,
  type Value,
} from "../../core/model/types.ts";
import { storedBytes } from "../../core/storage/manifest.ts";
import { decodeBlock, encodeBlock } from "../../core/storage/raw-block.ts";
import { TileReader } from "../../core/storage/tile-reader.ts";
import { blocks, boxFrom, cellsOf, check, denseBlock, expectCells, scalarsOf, TYPES } from "../model/cells.ts";
import { blockOf, columnsOf, generated, noise, readBack, WatchedStore, write } from "./support.ts";

describe("a block", () => {
  it("comes back from its tile, whose box is the tightest", async () => {
    const compressions = fc.constantFrom(undefined, "zlib" as const, "bzlib" as const);
    const property = fc.asyncProperty(blocks, compressions, async (block, compression) => {
      const cells = cellsOf(block);
      const { store, tiles } = await write([block], compression);
      expect(tiles.map((tile) => tile.cells)).toEqual(cells.length > 0 ? [cells.length] : []);
      for (const tile of tiles) {
        expect(tile.box).toEqual(enclose(cells.map(({ at }) => ({ low: at, high: at }))));
        expectCells(await readBack(store, tile, TYPES), cells, rankOf(block));
        const nulls = TYPES.map((_, index) => cells.filter(({ values }) => isMissing(values[index])).length);
        expect(tile.columns.map((column) => column.nulls)).toEqual(nulls);
      }
    });
    await fc.assert(property, { seed: 7, numRuns: 120 });
  });

  it("comes back from scratch bytes, wherever they start", () => {
    check(
      fc.tuple(blocks, fc.nat(8)),
      ([block, offset]) => {
        const bytes = concatBytes([new Uint8Array(offset), encodeBlock(block)]).subarray(offset);
        expectCells(decodeBlock(bytes), cellsOf(block), rankOf(block));
      },
      100,
    );
  });

  it.each([
    [1, "dense", false],
    [2, "dense", true],
    [9, "sparse", true],
  ])("with one cell in %i is stored %s", async (step, layout, hasPositions) => {
    const present = Array.from({ length: 100 }, (_, row) => row % step === 0);
    const [tile] = (await write([denseBlock(boxFrom([0], [99]), present)])).tiles;
    expect([tile.layout, tile.positions !== undefined]).toEqual([layout, hasPositions]);
  });
});

describe("bounds", () => {
  const boundsOf = async (type: Type, scalars: Scalar[]) => {
    const [{ min, max }] = (await write([blockOf([columnOf(type, scalars)])])).tiles[0].columns;
    return [min, max];
  };

  it.each(ALL_TYPES)("of %s are the least and greatest value, or absent for a reason", async (type) => {
    const order = (a: Value, b: Value) =>
      typeof a === "string" ? compareText(a, String(b)) : a < b ? -1 : Number(a > b);
    const property = fc.asyncProperty(columnsOf(type), async (column) => {
      const scalars = scalarsOf(column);
      const values = scalars.filter((scalar) => typeof scalar !== "object").sort(order);
      const ends = [values[0], values.at(-1)];
      const isLong = (end?: Value) =>
        typeof end === "string" && Buffer.byteLength(end, type === "binary" ? "latin1" : "utf8") > 64;
      const expected = values.some(Number.isNaN) || ends.some(isLong) ? [undefined, undefined] : ends;
      const withoutSignOfZero = (end?: Value) => (end === 0 ? 0 : end);
      expect((await boundsOf(type, scalars)).map(withoutSignOfZero)).toEqual(expected.map(withoutSignOfZero));
    });
    await fc.assert(property, { seed: 7, numRuns: 25 });
  });

  it("pass over nulls", async () => {
    expect(await boundsOf("int64", [NULL, 5n, NULL, 9n])).toEqual([5n, 9n]);
    expect(await boundsOf("string", [NULL, "b", NULL, "c"])).toEqual(["b", "c"]);
  });
});

it("an attribute that was added after the tile reads as its default", async () => {
  const { store, tiles } = await write([blockOf([columnOf("int32", [1, 2])])]);
  const wanted = [
    { index: 1, type: "string" as const, fallback: "none" },
    { index: 0, type: "int32" as const, fallback: NULL },
  ];
  const { columns } = await new TileReader(store, 0).read(tiles[0], wanted, { keep: false });
  expect(columns.map(scalarsOf)).toEqual([
    ["none", "none"],
    [1, 2],
  ]);
});

describe("chunk objects", () => {
  it("hold tiles up to 32 MiB, and nothing else", async () => {
    const values = new Int32Array(2.5 * 2 ** 20).map((_, row) => noise(row));
    const large = [0n, 1n, 2n, 3n].map((index) => blockOf([{ type: "int32", values }], index << 32n));
    const { store, tiles } = await write(large);
    const keys = [...store.objects.keys()];
    expect(tiles.map(({ key }) => keys.indexOf(key))).toEqual([0, 0, 0, 1]);
    expect(keys.map((key) => store.bytesOf(key).length)).toEqual([3, 1].map((count) => count * storedBytes(tiles[0])));
  });

  it("that cannot be stored fail the write", async () => {
    const store = new WatchedStore();
    store.put = () => Promise.reject(new Error("The disk is full"));
    await expect(write([blockOf([generated("int8", 5, () => 1)])], undefined, store)).rejects.toThrow("disk is full");
  });
});
