import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { collect } from "../../core/execute/ahead.ts";
import type { Language } from "../../core/language/syntax.ts";
import { toErrorData } from "../../core/model/errors.ts";
import { Session } from "../../local/cli/session.ts";
import { temporaryFolders } from "../local/temporary-folder.ts";
import { memoryServer } from "../support/server.ts";

const newFolder = temporaryFolders();
const SQUARES = "build(<v:int64>[i=0:9:0:4], i * i)";

/** In queries, `~` stands for a folder of the test's own. */
async function setUp(contents: Record<string, string> = {}) {
  const folder = newFolder();
  mkdirSync(join(folder, "in"));
  for (const [name, own] of Object.entries(contents)) writeFileSync(join(folder, name), own);
  const server = await memoryServer({ settings: { sliceBytes: 2 ** 20 } });
  const session = new Session({ url: server.url });
  await session.link();
  const spelled = (query: string): string => query.replaceAll("~", folder);
  const run = (query: string, language?: Language) =>
    text(session.queryWithFiles({ query: spelled(query), language, format: "csv" }));
  const onServer = async () => (await collect(server.objects.list("files/"))).map(({ key }) => key);
  return { folder, spelled, run, onServer, read: (name: string) => readFileSync(join(folder, name), "utf8") };
}

test("sends the files, patterns and folders that a query reads", async () => {
  const { run, onServer } = await setUp({ "it's.csv": "7\n", "in/1.csv": "1\n", "in/2.csv": "2\n" });
  expect(await run("input(<v:int64>[i], '~/it\\'s.csv', -2, 'csv')")).toBe("7\n");
  expect(await run("input(<v:int64>[i], '~/in', -1, 'csv')")).toBe("1\n2\n");
  expect(await run("import(('~/in/[2].csv', '~/in/../it\\'s.csv'), header: false)")).toBe("2\n7\n");
  expect(await run("create array A <v:int64>[i]; load A from '~/in/2.csv' as 'csv'; select * from A", "aql")).toBe(
    "2\n",
  );
  expect(await run("project(aio_input('paths=~/in/1.csv;~/in/2.csv', 'num_attributes=1'), a0)")).toBe("'1'\n'2'\n");
  expect(await onServer()).toEqual([]);
});

test("fetches the files, parts and stores that a query writes", async () => {
  const { run, read, folder, onServer } = await setUp();
  const total = (source: string) => `aggregate(${source}, sum(v))`;
  expect(
    await run(`save(${SQUARES}, '~/new/a.csv', -2, 'csv'); ${total("input(<v:int64>[i], '~/new/a.csv', -2, 'csv')")}`),
  ).toBe("285\n");
  expect(read("new/a.csv")).toMatch(/^0\n1\n4\n/);
  await run(`save(${SQUARES}, '~/p', -1, 'csv'); save(${SQUARES}, '~/s.zarr', format: 'zarr')`);
  const parts = readdirSync(join(folder, "p.parts"));
  await run(`save(${SQUARES}, '~/p', -1, 'csv')`);
  expect(readdirSync(join(folder, "p.parts"))).toHaveLength(parts.length);
  expect(await run(`${total("input(<v:int64>[i], '~/p', -2, 'csv')")}; ${total("import('~/s.zarr')")}`)).toBe(
    "285\n285\n",
  );
  await expect(run(`save(${SQUARES}, '~/s.zarr', format: 'zarr')`)).rejects.toThrow("is not empty");
  expect(await onServer()).toEqual([]);
});

test("leaves to the server the paths that are not of this machine", async () => {
  const { run, onServer } = await setUp();
  await run(`save(${SQUARES}, '/squares.csv', -2, 'csv'); save(${SQUARES}, '/no-such-folder/b.csv', -2, 'csv')`);
  expect(await onServer()).toEqual(["files/no-such-folder/b.csv", "files/squares.csv"]);
  expect(await run("limit(input(<v:int64>[i], 'squares.csv', -2, 'csv'), 2)")).toBe("0\n1\n");
});

test("speaks of the user's paths and places, and keeps what was saved before a failure", async () => {
  const { run, read, spelled, onServer } = await setUp({ "bad.csv": "x\n", "old.csv": "old" });
  await expect(run("save(input(<v:int64>[i], '~/bad.csv', -2, 'csv'), '~/old.csv')")).rejects.toThrow(
    spelled("'~/bad.csv', line 1"),
  );
  const query = `save(${SQUARES}, '~/a.csv', -2, 'csv'); save(absent, '~/old.csv')`;
  const { span } = toErrorData(await run(query).catch((error: unknown) => error));
  expect(spelled(query).slice(span?.start, span?.end)).toBe("absent");
  expect([read("a.csv").slice(0, 4), read("old.csv"), await onServer()]).toEqual(["0\n1\n", "old", []]);
});
