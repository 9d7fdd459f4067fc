import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { tableFromIPC } from "@uwdata/flechette";
import fc from "fast-check";
import { describe, expect, it, onTestFinished } from "vitest";
import { collect } from "../../core/execute/ahead.ts";
import * as library from "../../local/index.ts";
import { batchOf, tablesIn } from "../../local/library/batches.ts";
import { memoryServer } from "../support/server.ts";
import { temporaryFolders } from "./temporary-folder.ts";

const { afl, aql, connect, name } = library;
const newFolder = temporaryFolders();
const ONE_CELL = afl`build(<z:int8>[i=0:0], 0)`;

async function open(place: string) {
  const inTinyBatches = { threads: 1, regionCells: 4 };
  const db = await connect(place, inTinyBatches);
  onTestFinished(() => db.close());
  return db;
}

const onFolder = () => open(newFolder());
const onServer = async () => open((await memoryServer()).url);

it("keeps its exports", () => {
  expect(Object.keys(library).sort()).toMatchInlineSnapshot(`
    [
      "HyperslabError",
      "afl",
      "aql",
      "connect",
      "downloadFile",
      "name",
      "openDatabase",
      "queryBytes",
      "queryServer",
      "queryText",
      "uploadFile",
    ]
  `);
});

it.each([
  [{ paths: "files" }, "paths takes 'host' or 'file-area'"],
  [{ threads: 0 }, "whole number of threads"],
  [{ cacheBytes: -1 }, "cacheBytes takes a number from 0"],
  [{ maxQueryCells: "1 million" }, "maxQueryCells takes a number above 0"],
  [{ scriptSeconds: Number.NaN }, "scriptSeconds takes a number above 0"],
])("refuses the options %o", async (options, message) => {
  await expect(connect(newFolder(), options as library.ConnectOptions)).rejects.toThrow(message);
});

describe.each([
  ["a folder", onFolder],
  ["a server", onServer],
])("on %s", (_, opened) => {
  it("gives a result as rows, batches, Arrow and text", async () => {
    const db = await opened();
    await db.run("store(apply(build(<v:int64>[i=0:9], iif(i = 1, null, i)), s, 'é' + string(i)), A); scan(A)");
    expect(await db.rows("between(A, 1, 2)")).toEqual([
      { i: 1n, v: null, s: "é1" },
      { i: 2n, v: 2n, s: "é2" },
    ]);
    const batches = await collect(db.batches("scan(A)"));
    expect(batches.length).toBeGreaterThan(1);
    expect(batches[0].columns.v).toBeInstanceOf(BigInt64Array);
    const values = batches.flatMap(({ columns, nulls }) => [...columns.v].map((v, row) => (nulls.v?.[row] ? null : v)));
    expect(values).toEqual([0n, null, 2n, 3n, 4n, 5n, 6n, 7n, 8n, 9n]);
    expect(tableFromIPC(await db.arrow("scan(A)")).numRows).toBe(10);
    expect(await db.text(aql`SELECT sum(v) FROM A WHERE i > ${7}`, { format: "csv" })).toBe("17\n");
    expect(await db.rows("op_count(A); filter(A, false); op_sum(A, v)")).toMatchObject([
      { count: 10n },
      { v_sum: 44n },
    ]);
  });

  it("imports the caller's own file", async () => {
    const [db, path] = [await opened(), join(newFolder(), "it's.csv")];
    writeFileSync(path, "__proto__,n\nx,1\n");
    await db.import(path, "my array");
    const [row] = await db.rows(afl`scan(${name("my array")})`);
    expect(Object.entries(row)).toEqual([
      ["__proto__", "x"],
      ["n", 1n],
    ]);
  });

  it("throws errors with their kind and place, and stops on a signal", async () => {
    const db = await opened();
    await expect(db.rows("scan(absent)")).rejects.toMatchObject({ kind: "not-found", span: { start: 5, end: 11 } });
    await expect(db.run(afl`store(${ONE_CELL}, A)`, { signal: AbortSignal.abort() })).rejects.toThrow();
    expect(await db.rows("list('arrays')")).toEqual([]);
    await db.close();
    await expect(db.run("list()")).rejects.toThrow("closed");
  });
});

it("binds every kind of value as itself", async () => {
  const db = await onServer();
  const echo = async (value: library.Bindable) => (await db.rows(afl`apply(${ONE_CELL}, x,${value})`))[0].x;
  const [least, most] = [-(2n ** 63n), 2n ** 64n - 1n];
  for (const value of [least, most, 0.1, -0, 1e21, 2 ** 53, Number.NaN, -Infinity, true, new Date(-86_400_000)]) {
    expect(await echo(value)).toEqual(value);
  }
  const hostile = fc.string({ unit: fc.constantFrom(..."'\"\\\n\r\t-/*;) a?é😀") });
  await fc.assert(
    fc.asyncProperty(hostile, async (text) => (await echo(text)) === text),
    { seed: 1, numRuns: 60 },
  );
  expect(await db.text(afl`build(<v:int64>[i=0:0], 1-${-1})`, { format: "csv" })).toBe("2\n");
  expect(await db.text(afl`between(build(<v:int64>[i=0:9], i) , ${[3, 4]})`, { format: "csv" })).toBe("3\n4\n");
  expect(await db.text(afl`op_count(${afl`${ONE_CELL} -- a note`})`, { format: "csv" })).toBe("1\n");
});

it("refuses a value that it cannot bind safely", () => {
  expect(() => afl`filter(A, s = '${"x"}')`).toThrow("inside quotes");
  expect(() => afl`scan("${"x"}")`).toThrow("inside quotes");
  expect(() => afl`scan(A) -- ${"x"}`).toThrow("comment");
  expect(() => afl`scan(A) /* ${"x"} */`).toThrow("comment");
  for (const open of [afl`s = '`, afl`s = $$`, afl`"`, afl`true /*`]) {
    expect(() => afl`filter(A, ${open} ${"x"})`).toThrow("cannot end inside quotes");
  }
  expect(() => afl`${2n ** 64n}`).toThrow("64 bits");
  expect(() => afl`${new Date(1)}`).toThrow("whole seconds");
  expect(() => afl`${undefined as never}`).toThrow("type undefined");
});

it("decodes batches wherever the stream is cut", async () => {
  const bytes = await (await onServer()).arrow("build(<v:double>[i=0:9], i)");
  async function* byteByByte(length: number) {
    for (let at = 0; at < length; at++) yield bytes.subarray(at, at + 1);
  }
  const tables = await collect(tablesIn(byteByByte(bytes.length)));
  expect(tables.flatMap((table) => [...batchOf(table).columns.v])).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
  await expect(collect(tablesIn(byteByByte(bytes.length - 12)))).rejects.toThrow("in the middle");
});
