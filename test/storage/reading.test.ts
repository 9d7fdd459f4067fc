import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { LruCache } from "../../core/model/lru-cache.ts";
import type { ByteRange } from "../../core/ports.ts";
import { getRanges } from "../../core/storage/ranges.ts";
import { TileReader } from "../../core/storage/tile-reader.ts";
import { range, scalarsOf } from "../model/cells.ts";
import { blockOf, generated, noise, WatchedStore, wanting, write } from "./support.ts";

const [KB, MB] = [2 ** 10, 2 ** 20];

describe("ranges", () => {
  const contents = new Uint8Array(4 * MB).map((_, at) => at % 251);
  async function fetch(ranges: ByteRange[]) {
    const store = new WatchedStore();
    store.replace("object", contents);
    return { results: await Promise.all(getRanges(store, "object", ranges)), reads: store.reads };
  }

  it("come back in the order asked for, each in memory of its own", async () => {
    const gapsAndLengths = fc.array(fc.tuple(fc.nat(40 * KB), fc.integer({ min: 1, max: 50 })));
    const property = fc.asyncProperty(gapsAndLengths, async (pairs) => {
      let end = 0;
      const rising = pairs.map(([gap, length]) => {
        end += gap + length;
        return { offset: end - length, length };
      });
      const ranges = rising.toSorted((a, b) => noise(a.offset) - noise(b.offset));
      const { results } = await fetch(ranges);
      expect(results).toEqual(ranges.map(({ offset, length }) => contents.slice(offset, offset + length)));
      expect(results.map(({ buffer }) => buffer.byteLength)).toEqual(ranges.map(({ length }) => length));
    });
    await fc.assert(property, { seed: 7, numRuns: 50 });
  });

  it.each([
    ["touch", 8, 0, 1],
    ["have a small gap", 8, 16 * KB, 1],
    ["have a large gap", 8, 16 * KB + 1, 2],
    ["are large themselves", 1.5 * MB, 0, 2],
  ])("that %s (length %i, gap %i) take %i requests", async (_what, length, gap, requests) => {
    const { reads } = await fetch([length + gap, 0].map((offset) => ({ offset, length })));
    expect(reads).toHaveLength(requests);
  });
});

describe("the cache", () => {
  it("drops what was used longest ago", () => {
    const cache = new LruCache<number>(10);
    for (const key of ["a", "b", "c"]) cache.set(key, 1, 3);
    cache.get("a");
    cache.set("d", 1, 4);
    expect(["a", "b", "c", "d"].filter((key) => cache.get(key))).toEqual(["a", "c", "d"]);
  });

  it("counts a replaced value once, and is not flushed by one too large to keep", () => {
    const cache = new LruCache<number>(10);
    cache.set("a", 1, 5);
    cache.set("b", 2, 5);
    cache.set("b", 3, 5);
    cache.set("c", 4, 11);
    expect(["a", "b", "c"].map((key) => cache.get(key))).toEqual([1, 3, undefined]);
  });
});

describe("a tile reader", () => {
  const COLUMN_BYTES = 40_000;
  const columns = [0, 1, 2].map((salt) => generated("uint32", COLUMN_BYTES / 4, (row) => noise(3 * row + salt)));
  const all = wanting(["uint32", "uint32", "uint32"]);
  async function start(cacheBytes: number) {
    const { store, tiles } = await write([blockOf(columns)]);
    const reader = new TileReader(store, cacheBytes);
    const read = (indices: number[], keep = true, signal?: AbortSignal) =>
      reader.read(
        tiles[0],
        indices.map((index) => all[index]),
        { keep, signal },
      );
    return { store, read, segments: tiles[0].columns.map(({ offset, length }) => ({ offset, length })) };
  }

  it("fetches only the columns that it lacks", async () => {
    const { store, read, segments } = await start(MB);
    await read([0, 2]);
    const block = await read([2, 1, 0]);
    expect(store.reads).toEqual([segments[0], segments[2], segments[1]]);
    expect(block.columns.map(scalarsOf)).toEqual(columns.toReversed().map(scalarsOf));
  });

  it("keeps no more than its cache holds, and nothing if asked not to", async () => {
    const { store, read, segments } = await start(2.5 * COLUMN_BYTES);
    for (const index of [0, 1, 2, 1, 2]) await read([index]);
    for (const index of [0, 0, 1, 2]) await read([index], false);
    expect(store.reads).toEqual([0, 1, 2, 0, 0].map((index) => segments[index]));
  });

  it("shares its cache with one that reads through another store", async () => {
    const { store, tiles } = await write([blockOf(columns)]);
    const unused = new WatchedStore();
    const reader = new TileReader(unused, MB);
    for (const each of [reader.through(store), reader]) await each.read(tiles[0], all, { keep: true });
    expect([store.reads.length, unused.reads.length]).toEqual([1, 0]);
  });

  it("shares a read that is under way", async () => {
    const { store, read } = await start(0);
    await Promise.all(range(5).map(() => read([1])));
    expect(store.reads).toHaveLength(1);
  });

  it("reads again if the task that it shared with is cancelled", async () => {
    const { store, read } = await start(0);
    const get = store.get.bind(store);
    store.get = (...request) => Promise.resolve().then(() => get(...request));
    const owner = new AbortController();
    const [cancelled, other] = [read([1], true, owner.signal), read([1])];
    owner.abort();
    await expect(cancelled).rejects.toMatchObject({ name: "AbortError" });
    expect(scalarsOf((await other).columns[0])).toEqual(scalarsOf(columns[1]));
  });

  it("does not take an outage for damage", async () => {
    const { store, read } = await start(MB);
    const outage = new Error("The connection was reset");
    store.get = () => Promise.reject(outage);
    await expect(read([0, 1])).rejects.toBe(outage);
  });
});
