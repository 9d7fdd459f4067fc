import { expect, test } from "vitest";
import { zstd } from "../../core/formats/compression/compressors.ts";
import { DEFAULT_TUNING } from "../../core/service/queries/service.ts";
import { memoryServer } from "../support/server.ts";

async function served(query: string) {
  const server = await memoryServer({ settings: { regionCells: 2 ** 20, compiler: "auto" } });
  expect((await server.ask(query)).status).toBe(204);
  const bytes = async (path: string) => new Uint8Array(await (await server.send(`/v1/${path}`)).arrayBuffer());
  return {
    ...server,
    bytes,
    json: async (path: string) => (await server.send(`/v1/${path}`)).json(),
    status: async (path: string) => (await server.send(`/v1/${path}`)).status,
    chunk: async (path: string) => (await (await zstd()).decode(await bytes(path))).buffer,
  };
}

const TWO_VERSIONS = 'store(build(<v:int16>[i=1:3], i), "a b"); store(filter("a b", i > 1), "a b")';

test("serves each version, in either version of Zarr", async () => {
  const { json, chunk } = await served(TWO_VERSIONS);
  const { metadata } = (await json("zarr/a b@1/zarr.json")).consolidated_metadata;
  expect(metadata.v).toMatchObject({ shape: [3], data_type: "int16", dimension_names: ["i"], attributes: {} });
  expect(await json("zarr/a b/v/zarr.json")).toMatchObject({ attributes: { _FillValue: -32768 } });
  expect(await json("zarr2/a b/v/.zarray")).toMatchObject({ dtype: "<i2", fill_value: -32768 });
  expect([...new Int16Array(await chunk("zarr/a b@1/v/c.0"))]).toEqual([1, 2, 3]);
  expect([...new Int16Array(await chunk("zarr2/a b@2/v/0"))]).toEqual([-32768, 2, 3]);
  expect([...new BigInt64Array(await chunk("zarr/a b/i/c.0"))]).toEqual([1n, 2n, 3n]);
});

test("tells a file that the store lacks from a version that is gone", async () => {
  const { status, ask } = await served(TWO_VERSIONS);
  for (const key of ["", ".zgroup", "v/c.1", "v/c.0.0", "v/c.00", "v/0", "w/c.0", "v/zarr.json/x", "v/c.1e99"]) {
    expect(await status(`zarr/a b/${key}`), key).toBe(404);
  }
  await ask('remove_versions("a b", 2)');
  expect([await status("zarr/a b@1/zarr.json"), await status("zarr/a b@1/v/c.0")]).toEqual([404, 410]);
  expect(await status('zarr/a b"); remove("a b/zarr.json')).toBe(404);
  expect([await status("zarr/%ff/zarr.json"), await status("zarr/a b/zarr.json")]).toEqual([400, 200]);
});

test("keeps a chunk of values that do not compress within a Lambda's reply", async () => {
  const { bytes } = await served("store(build(<v:double>[i=0:799999:0:800000], 1.0 / random()), A)");
  const { length } = await bytes("zarr/A/v/c.1");
  expect(length).toBeGreaterThan(2e6);
  expect(length).toBeLessThan(DEFAULT_TUNING.inlineBytes);
});
