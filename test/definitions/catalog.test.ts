import { describe, expect, it, vi } from "vitest";
import { DEFINITIONS_PARTITION } from "../../core/catalog/keys.ts";
import { CopyService } from "../../core/maintenance/copy/copy-service.ts";
import { copyDefinitions } from "../../core/maintenance/copy/definitions.ts";
import { serverCopyEnd } from "../../local/remote/maintenance.ts";
import { teamServer } from "../access/support.ts";
import { databaseWith } from "../maintenance/support.ts";
import { relay } from "../service/relay.ts";
import { memoryDatabase } from "../support/engine.ts";

const csv = { format: "csv" };
const DEFINED = `create function twice(x double) as 2 * x; create aggregate spread(x double) as twice(max(x) - min(x));
  create macro widest(a) as aggregate(a, spread(v)); store(build(<v:double>[i=0:9], i), A)`;

it("reads each definition that a statement uses once, and none for a statement that uses none", async () => {
  const { run, table } = memoryDatabase();
  await run(DEFINED);
  const [get, query] = [vi.spyOn(table, "get"), vi.spyOn(table, "query")];
  const reads = () =>
    [...get.mock.calls.map(([key]) => key.partition), ...query.mock.calls.map(([partition]) => partition)].filter(
      (partition) => partition === DEFINITIONS_PARTITION,
    ).length;
  await run("op_sum(filter(apply(A, w, iif(not is_null(v), int8(sqrt(v)), high('A'))), w > 0 and true), w)");
  const clauses =
    "FROM A a LEFT JOIN A b ON a.v = b.v WHERE a.v IN (1, 2) OR a.v BETWEEN 3 AND 4 OR 'a' LIKE 'b' ORDER BY 1";
  await run(`SELECT CASE WHEN a.v > 1 THEN 1 END, count(DISTINCT b.v) ${clauses}`, { language: "aql" });
  expect(reads()).toBe(0);
  expect(await run("widest(project(apply(project(apply(A, w, twice(twice(v))), w), v, w), v))", csv)).toBe("72\n");
  expect(reads()).toBe(3);
});

it("goes on in a later invocation with the definitions that it began with", async () => {
  const { direct, begin, finish, counts } = relay();
  await direct(`${DEFINED}; create function next(x double) returns double language javascript as 'return x + 1'`);
  const id = await begin("aggregate(A, spread(next(v)), sum(v))", 1);
  await direct("create or replace function twice(x double) as 0; drop function next");
  expect([await finish(id, 2), counts.legs > 0]).toEqual(["18,45\n", true]);
});

it("tells an editor of the write inside a macro", async () => {
  const { as } = await teamServer();
  await as.write.ask("create macro kept(a) as store(a, Kept); create macro same(a) as a");
  const reply = await as.read.post("/v1/parse", "kept(A); same(A); drop macro same");
  expect((await reply.json()).statements).toMatchObject([false, true, false].map((pure) => ({ pure })));
});

it("lets one of two racing creations win", async () => {
  const { run } = memoryDatabase();
  const outcomes = await Promise.allSettled([1, 2].map((n) => run(`create function f() as ${n}`)));
  const winner = outcomes.findIndex(({ status }) => status === "fulfilled");
  expect(outcomes[1 - winner]).toMatchObject({ reason: { kind: "conflict" } });
  expect(await run("build(<v:int64>[i=0:0], f())", csv)).toBe(`${winner + 1}\n`);
});

it("folds a user's steps in SIMD lanes as it does cell by cell", async () => {
  const answers = (["auto", "js"] as const).map((compiler) =>
    memoryDatabase({ compiler }).run(
      `create aggregate top(x double, at int64) state (best double = -inf, place int64 = 0)
        add (iif(x > best, x, best), iif(x > best, at, place)) merge (iif(b.best > a.best, b.best, a.best), iif(b.best > a.best, b.place, a.place)) as place;
      store(apply(build(<v:double>[i=0:7; j=0:4999], iif(j = 77, null, -abs(j - 70.1 - i) - i / 9.0)), k, iif(j = 73, null, j)), A);
      aggregate(A, top(v, k), i); aggregate(A, top(v, k)); aggregate(aggregate(A, top(v, i) as t, j), sum(t), count(t))`,
      csv,
    ),
  );
  const [lanes, cells] = await Promise.all(answers);
  expect(lanes).toBe(cells);
  expect(lanes.split("\n").slice(0, 9).join()).toBe("70,71,72,74,74,75,76,78,70");
});

describe("refuses", () => {
  const chain = (count: number, body: (inner: string) => string): string =>
    Array.from({ length: count }, (_, n) => `create function f${n + 1}(x double) as ${body(`f${n}`)}`).join(";");

  it.each([
    ["bodies that multiply at each level", chain(3, (inner) => Array(80).fill(`${inner}(x)`).join("+")), /written out/],
    ["a chain that is too long", chain(40, (inner) => `${inner}(x)`), /32 levels deep/],
    ["a long text", `create function f() as '${"a".repeat(60_000)}'`, /bytes long/],
  ])("%s", async (_, query, message) => {
    const failure = memoryDatabase().run(`create function f0(x double) as x; ${query}`);
    await expect(failure).rejects.toMatchObject({ kind: "limit", message: expect.stringMatching(message) });
  });
});

it("copies definitions to a server, again without harm, and never over others", async () => {
  const from = new CopyService(await databaseWith(DEFINED));
  const { url, as } = await teamServer();
  const copyAs = ({ token }: { token: string }) => copyDefinitions({ from, to: serverCopyEnd({ url, token }) });
  await expect(copyAs(as.read)).rejects.toMatchObject({ kind: "forbidden" });
  expect([await copyAs(as.write), await copyAs(as.write)]).toEqual([3, 3]);
  expect(await (await as.read.ask("widest(build(<v:double>[i=0:2], i))")).text()).toBe("4\n");

  const other = await databaseWith("create macro widest(a) as a");
  const back = copyDefinitions({ from: serverCopyEnd({ url, token: as.read.token }), to: new CopyService(other) });
  await expect(back).rejects.toThrow("another macro named 'widest'");
  expect(await other.run("project(list('definitions'), name)", "csv")).toBe("'widest'\n");
});

it("check names a damaged definition, which outlasts collection", async () => {
  const database = await databaseWith("create function f() as 1234");
  await database.gc();
  expect((await database.check()).damage).toEqual([]);
  const [item] = await database.table.query(DEFINITIONS_PARTITION, "");
  await database.table.transact([{ ...item, action: { revision: "1", value: item.value.replace("1234", "4321") } }]);
  expect((await database.check()).damage).toMatchObject([{ key: `${DEFINITIONS_PARTITION} ${item.key}` }]);
  await expect(database.run("build(<v:int64>[i=0:0], f())")).rejects.toMatchObject({ kind: "damaged" });
});
