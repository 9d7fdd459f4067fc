// The files in samples/ were written by the NetCDF and HDF5 libraries; see test/interop/make_samples.py.

import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { describe, expect, test, vi } from "vitest";
import { collect } from "../../core/execute/ahead.ts";
import { decodeBytes } from "../../core/formats/grid/codecs.ts";
import { ImportFiles } from "../../core/formats/importing/files.ts";
import { describe as describeFile } from "../../core/formats/importing/index.ts";
import { joinDescriptions } from "../../core/formats/importing/joining.ts";
import { toErrorData } from "../../core/model/errors.ts";
import { unpackTicks } from "../../core/model/ticks.ts";
import { compressBzip2 } from "../../core/storage/bzip2/compress.ts";
import { memoryDatabase, type Setup, TINY_TASKS } from "../support/engine.ts";
import { axis, putZarr } from "../support/zarr-files.ts";

const NETCDF = ["classic.nc", "offsets64.nc", "data64.nc", "netcdf4.nc"];
const HDF5 = ["earliest.h5", "latest.h5"];
const sample = (name: string): Uint8Array => new Uint8Array(readFileSync(new URL(`samples/${name}`, import.meta.url)));

async function withSamples(setup?: Setup) {
  const database = memoryDatabase(setup);
  for (const name of [...NETCDF, ...HDF5]) await database.putFile(name, sample(name));
  const rows = async (query: string) => (await database.run(query, { format: "csv" })).trim().split("\n");
  const described = async (format: string, path: string) => ({
    path,
    ...(await describeFile({ format, path, options: {} }, new ImportFiles(database.files))),
  });
  return { ...database, rows, described };
}

describe.each([
  ["whole", undefined],
  ["in tiny tasks", TINY_TASKS],
])("%s", (_, setup) => {
  test.each(NETCDF)("reads %s by the CF conventions", async (name) => {
    const { rows } = await withSamples(setup);
    expect(await rows(`apply(between(import('${name}'), 0, 1, 1, 2), t, coord(time), s, coord(station))`)).toEqual([
      "11,0,'2000-01-01 06:00:00','Bree'",
      "null,1,'2000-01-01 06:00:00',''",
      "12.5,1,'2000-01-01 07:30:00','Bree'",
      "13,-1,'2000-01-01 07:30:00',''",
    ]);
    expect(await rows(`slice(import('${name}', variables: 'height, heat', decode: false), time, 0)`)).toEqual([
      "5,1",
      "250,2",
      "12.5,-99",
    ]);
  });

  test.each(HDF5)("reads each kind of dataset in %s", async (name) => {
    const { rows } = await withSamples(setup);
    expect(await rows(`between(import('${name}'), 0, 1, 2, 1)`)).toEqual(["1,1,7,'1'", "5,5,-1,'5'", "9,9,-1,'9'"]);
    expect(await rows(`import('${name}', group: 'b')`)).toEqual(["1,0.5"]);
  });
});

test("says what it decoded, and names what it left out", async () => {
  const { described } = await withSamples();
  expect((await described("netcdf", "netcdf4.nc")).notes).toEqual([
    "Unpacked by scale_factor and add_offset: 'heat'",
    "Fill values are nulls in: 'heat'",
    "Left out: 'height' [station: 3]. Choose others with variables: or group:",
  ]);
});

test("reads only the variables and chunks that a query needs", async () => {
  const { run, rows, files } = await withSamples({ regionCells: 4 });
  await run("save(apply(build(<v:double>[i=0:3:0:2; j=0:3:0:2], i), w, j), 'z', format: 'zarr')");
  const get = vi.spyOn(files, "get");
  expect(await rows("op_sum(between(import('z'), 2, 0, 3, 1), w)")).toEqual(["2"]);
  expect(get.mock.calls.map(([key]) => key).filter((key) => key.includes("/c."))).toEqual(["z/w/c.1.0"]);
});

test("decodes a chunk that is larger than a block only once", async () => {
  const database = await withSamples({ regionCells: 10 });
  const values = Float64Array.from({ length: 1000 }, (_, i) => i);
  await putZarr(database, "z", { v: { dimensions: { i: 1000 }, values, array: { compressor: { id: "zlib" } } } });
  await database.putFile("z/v/0", deflateSync(values));
  const get = vi.spyOn(database.files, "get");
  expect(await database.rows("op_sum(import('z'), v)")).toEqual(["499500"]);
  expect(get.mock.calls.filter(([key]) => key === "z/v/0")).toHaveLength(1);
});

test("joins files in the order of their coordinate values, if they are alike", async () => {
  const database = await withSamples();
  const file = async (path: string, days: number[], x = 0) => {
    const v = { dimensions: { time: days.length, x: 1 }, values: Int32Array.from(days) };
    await putZarr(database, path, { v, ...axis("time", Int32Array.from(days)), ...axis("x", Int32Array.of(x)) });
    return database.described("zarr", path);
  };
  const [late, early, odd] = [await file("late", [7]), await file("early", [1, 2]), await file("odd", [9], 5)];
  const { schema, files } = joinDescriptions([late, early]);
  expect(files.map(({ path, parts }) => [path, parts[0].box.low[0]])).toEqual([
    ["early", 0n],
    ["late", 2n],
  ]);
  expect(unpackTicks(schema.dimensions[0].coordinates?.ticks ?? [])).toEqual([1, 2, 7]);
  expect(() => joinDescriptions([late, odd])).toThrow("the coordinate values of 'x' differ at position 0");
  expect(() => joinDescriptions([late, early], "x")).toThrow(
    "it has <v:int32> [time: 2, x], not <v:int32> [time: 1, x]",
  );
});

test("unpacks Blosc, and refuses a block that is damaged", async () => {
  const database = await withSamples();
  const v = { dimensions: { i: 8 }, values: new Int16Array(8), array: { compressor: { id: "blosc" } } };
  await putZarr(database, "z", { v });
  // Shuffled LZ4, in one block: a 7, a match that repeats it seven times, and then the eight high bytes.
  const header = [2, 1, 0x31, 2, ...[16, 16, 37, 20, 13].flatMap((word) => [word, 0, 0, 0])];
  const chunk = Uint8Array.of(...header, 0x13, 7, 1, 0, 0x80, 0, 0, 0, 0, 0, 0, 0, 1);
  await database.putFile("z/v/0", chunk);
  expect(await database.rows("aggregate(import('z'), min(v), max(v))")).toEqual(["7,263"]);
  await database.putFile("z/v/0", chunk.with(header.length + 2, 9));
  await expect(database.run("import('z')")).rejects.toThrow("'z/v/0' as a chunk of Zarr: a chunk is damaged (blosc");
});

describe("damage", () => {
  /** Places that are spread over the file, and the same each time. */
  const places = (length: number, count: number): number[] =>
    Array.from({ length: count }, (_, k) => (k * 7919) % length);
  const outcomeOf = (running: Promise<unknown>) =>
    running.then(
      () => "read",
      (error) => toErrorData(error).kind,
    );

  test.each([...NETCDF, ...HDF5])("%s is refused when it is cut short, and never breaks the engine", async (name) => {
    const { run, putFile } = memoryDatabase({ maxQueryCells: 1e5 });
    const bytes = sample(name);
    for (const length of places(bytes.length - 4, 25)) {
      await putFile(name, bytes.slice(0, length));
      expect(await outcomeOf(run(`import('${name}')`)), `at ${length}`).toBe("file");
    }
    for (const at of places(bytes.length, 100)) {
      await putFile(name, bytes.with(at, ~bytes[at]));
      expect(["read", "file", "limit"], `at ${at}`).toContain(await outcomeOf(run(`import('${name}')`)));
    }
  });

  test.each(["zarr", "zarr:v2", "zarr:sharded"])(
    "any file of a store in %s is refused when it is cut short",
    async (format) => {
      const { run, putFile, files } = memoryDatabase();
      await run(`save(apply(build(<v:double>[i=1:99], i), s, string(i)), 'z', format: '${format}')`);
      for (const { key } of await collect(files.list("z/"))) {
        const bytes = await files.get(key);
        await putFile(key, bytes.slice(0, -1));
        expect(await outcomeOf(run("import('z')")), key).toBe("file");
        await putFile(key, bytes);
      }
      expect(await outcomeOf(run("import('z')"))).toBe("read");
    },
  );

  test("a bzip2 chunk is not expanded far past its size", async () => {
    const packed = compressBzip2(new Uint8Array(5000).fill(7));
    expect(await decodeBytes(packed, [{ id: "bz2" }], 5000)).toEqual(new Uint8Array(5000).fill(7));
    await expect(decodeBytes(packed, [{ id: "bz2" }], 8)).rejects.toThrow("bz2: it is too large");
  });

  test("a failure of the store is not blamed on the file", async () => {
    const { run, files } = await withSamples();
    vi.spyOn(files, "get").mockRejectedValue(new Error("The connection was reset"));
    expect(await outcomeOf(run("import('classic.nc', format: 'netcdf')"))).toBe("internal");
  });
});
