// Arrow and Parquet, written by other libraries and by us.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import * as arrow from "@uwdata/flechette";
import { parquetReadObjects } from "hyparquet";
import { parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, it } from "vitest";
import { queryBytes } from "../../local/library/outputs.ts";
import { temporaryFolders } from "../local/temporary-folder.ts";
import { memoryDatabase, TINY_TASKS } from "../support/engine.ts";
import { imported, recordsIn } from "./support.ts";

const newFolder = temporaryFolders();
const duck = await (await DuckDBInstance.create()).connect();

async function fromDuckDb(query: string, options = ""): Promise<Uint8Array> {
  const path = join(newFolder(), "t.parquet");
  await duck.run(`copy (${query}) to '${path}' (format parquet${options && `, ${options}`})`);
  return readFileSync(path);
}

describe("Parquet", () => {
  const ROWS = "select i, case when i % 3 > 0 then 'é' || i % 7 end s, i / 8 d, 'w' || i w from range(5000) r(i)";
  const EXPECTED = Array.from({ length: 5000 }, (_, i) => ({ i, s: i % 3 ? `é${i % 7}` : null, d: i / 8, w: `w${i}` }));

  it.each(["uncompressed", "snappy", "gzip", "zstd", "brotli", "lz4_raw"])("reads row groups in %s", async (codec) => {
    const version = codec.length % 2 === 0 ? "V2" : "V1";
    const file = await fromDuckDb(ROWS, `compression ${codec}, row_group_size 2048, parquet_version ${version}`);
    expect(recordsIn((await imported("t", file)).rows)).toEqual(EXPECTED);
  });

  it("keeps every value", async () => {
    const columns = [
      "18446744073709551615::ubigint u, 255::utinyint b, -1.25::decimal(9, 2) near, 12::decimal(38, 0) whole",
      "1234567890123456789.01::decimal(38, 2) long, 0.1::decimal(38, 18) fine, date '1969-07-20' d",
      "timestamp_ns '1969-12-31 23:59:59.999999999' t, uuid '00112233-4455-6677-8899-aabbccddeeff' id, time '00:00:01' c",
    ];
    expect(await imported("t", await fromDuckDb(`select ${columns}`))).toMatchObject({
      attributes:
        "u:uint64,b:uint8,near:double,whole:int64,long:string,fine:double,d:datetime,t:datetime,t_ns:int32,id:string,c:int64",
      rows:
        '{"u":18446744073709551615,"b":255,"near":-1.25,"whole":12,"long":"1234567890123456789.01","fine":0.1,' +
        '"d":"1969-07-20 00:00:00","t":"1969-12-31 23:59:59","t_ns":999999999,"id":"00112233-4455-6677-8899-aabbccddeeff","c":1000000}\n',
    });
  });

  it("refuses by name what it cannot hold, and reads the rest", async () => {
    const file = await fromDuckDb("select [1] l, {'a': 1, 'b': 2} s, 7 n, interval 1 day v");
    await expect(imported("t", file)).rejects.toThrow(
      /l is a nested list, s is a nested struct, v is INTERVAL.*columns: n/,
    );
    expect((await imported("t", file, "columns: 'n'")).rows).toBe('{"n":7}\n');
  });

  it("refuses an unknown codec by name", async () => {
    const compressors = { LZO: (bytes: Uint8Array) => bytes };
    const file = parquetWriteBuffer({ columnData: [{ name: "n", data: [1] }], codec: "LZO", compressors });
    await expect(imported("t", new Uint8Array(file))).rejects.toThrow("the column n is compressed with the codec LZO");
  });

  it("gives many files one schema, without losing a digit", async () => {
    const { run, putFile } = memoryDatabase(TINY_TASKS);
    await putFile("p/1.parquet", await fromDuckDb("select 1::int n, timestamp '2020-01-01' t"));
    await putFile("p/2.parquet", await fromDuckDb("select timestamp '2020-01-01 00:00:00.5' t, 2.5::double n"));
    expect(await run("import('p')", { format: "table" })).toBe(
      "n,t\n1.0,2020-01-01 00:00:00.000\n2.5,2020-01-01 00:00:00.500\n",
    );
    await putFile("p/3.parquet", await fromDuckDb("select 9007199254740993 n, timestamp '2020-01-01' t"));
    await expect(run("import('p')")).rejects.toThrow(/p\/3.parquet.*9007199254740993 is not a valid double for n/);
  });
});

describe("Arrow", () => {
  const LONG = "more than twelve bytes";
  const table = arrow.tableFromArrays(
    {
      list: [[1], [], null],
      word: ["é", null, "é"],
      large: [LONG, "", null],
      half: [0.5, null, -2],
      price: [1.25, null, -0.01],
      at: [1500, -1, null],
      flag: [true, null, false],
    },
    {
      maxBatchRows: 2,
      types: {
        word: arrow.dictionary(arrow.utf8(), arrow.int8()),
        large: arrow.largeUtf8(),
        half: arrow.float16(),
        price: arrow.decimal(10, 2),
        at: arrow.timestamp(arrow.TimeUnit.MILLISECOND),
      },
    },
  );

  it.each(["stream", "file"] as const)("reads a %s", async (format) => {
    const file = arrow.tableToIPC(table, { format }) as Uint8Array;
    await expect(imported("t", file)).rejects.toThrow("list is a nested list");
    expect(recordsIn((await imported("t", file, "columns: 'word, large, half, price, at, flag'")).rows)).toEqual([
      { word: "é", large: LONG, half: 0.5, price: 1.25, at: "1970-01-01 00:00:01", at_ns: 5e8, flag: true },
      { word: null, large: "", half: null, price: null, at: "1969-12-31 23:59:59", at_ns: 999e6, flag: null },
      { word: "é", large: null, half: -2, price: -0.01, at: null, at_ns: null, flag: false },
    ]);
  });

  it("refuses a second stream rather than drop it", async () => {
    const stream = arrow.tableToIPC(table.select(["flag"]), {}) as Uint8Array;
    await expect(imported("t", Buffer.concat([stream, stream]))).rejects.toThrow("more follows the end of its stream");
  });
});

describe("exports", () => {
  const SOURCE =
    "apply(build(<v:int64>[x=0:2:0:2; y=0:2:0:2], iif(x = y, null, 3 * x + y)), s, 'é' + string(v), b, v > 4)";
  const CELLS = [
    [0, 0],
    [0, 1],
    [1, 0],
    [1, 1],
    [0, 2],
    [1, 2],
    [2, 0],
    [2, 1],
    [2, 2],
  ].map(([x, y]) => {
    const v = 3 * x + y;
    return {
      x: BigInt(x),
      y: BigInt(y),
      ...(x === y ? { v: null, s: null, b: null } : { v: BigInt(v), s: `é${v}`, b: v > 4 }),
    };
  });

  async function exported(format: string): Promise<Uint8Array> {
    const chunks = [];
    for await (const chunk of queryBytes(memoryDatabase(TINY_TASKS).engine, SOURCE, { format })) chunks.push(chunk);
    return new Uint8Array(Buffer.concat(chunks));
  }

  it.each([
    ["arrow", "x,y,v,s,b"],
    ["arrow:file,coordinates=last", "v,s,b,x,y"],
    ["arrow:coordinates=none", "v,s,b"],
  ])("%s has the columns %s, in result order", async (format, names) => {
    const read = arrow.tableFromIPC(await exported(format), { useBigInt: true });
    expect(read.names.join()).toBe(names);
    expect(CELLS).toMatchObject(read.toArray());
  });

  it("Parquet has the same", async () => {
    expect(await parquetReadObjects({ file: (await exported("parquet")).buffer as ArrayBuffer })).toEqual(CELLS);
  });
});
