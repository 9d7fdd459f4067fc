// What users' JavaScript can and cannot do, as a query finds it.

import { describe, expect, it, vi } from "vitest";
import { Engine } from "../../core/engine/engine.ts";
import { quoteString } from "../../core/language/print.ts";
import { queryText } from "../../local/library/outputs.ts";
import { memoryDatabase } from "../support/engine.ts";

const csv = { format: "csv" };

/** Runs the body of a mapper, once, and gives the string that it returns. */
function running(body: string, engine = memoryDatabase().engine): Promise<string> {
  const script = `export const result = { text: "string" }; export const map = () => [[String((() => {${body}})())]];`;
  return queryText(engine, `mapreduce(build(<v:int8>[i=0:0], 0), ${quoteString(script)})`, csv);
}

it("offers nothing beyond the language", async () => {
  const names = "process require fetch console setTimeout std os performance WebAssembly toBase64".split(" ");
  expect(await running(`return new Set(${JSON.stringify(names)}.map((name) => eval("typeof " + name))).size`)).toBe(
    "'1'\n",
  );
  expect(await running("return Function('return typeof process')()")).toBe("'undefined'\n");
  const importing = memoryDatabase().run(`mapreduce('import "node:fs"')`);
  await expect(importing).rejects.toThrow("could not load module 'node:fs'");
});

it.each(["Math.random()", "Date.now()", "new Date()", "Date()", "new (new Date(0).constructor)()"])(
  "refuses %s, which would differ on a retry",
  async (call) => {
    await expect(running(`\nreturn ${call}`)).rejects.toThrow(/line 2: .* would differ when a task is retried/);
  },
);

describe("stops", () => {
  it.each([
    ["a loop", "for (;;) try { for (;;); } catch {}", /ran for more than 0.2 seconds/, { scriptSeconds: 0.2 }],
    ["a slow built-in", "return Array(2 ** 32 - 1).indexOf(1)", /ran for more/, { scriptSeconds: 0.2 }],
    ["a hoard", "for (const all = []; ; ) all.push(new Float64Array(1e5))", /its 16 MB/, { scriptMegabytes: 16 }],
    ["a hoard that is caught", "try { new Uint8Array(3e7) } catch {}", /its 16 MB/, { scriptMegabytes: 16 }],
    ["recursion", "\nconst f = () => 1 + f(); f()", /line 2: the script recursed too deeply/, {}],
    ["recursion in a built-in", "JSON.parse('['.repeat(1e6))", /recursed too deeply/, {}],
  ])("%s, and the worker goes on", async (_, body, message, setup) => {
    const { engine } = memoryDatabase(setup);
    const failure = { kind: "limit", message: expect.stringMatching(message) };
    await expect(running(body, engine)).rejects.toMatchObject(failure);
    expect(await running("return 7", new Engine(engine.ports))).toBe("'7'\n");
  });
});

it("refuses a group that cannot fit", async () => {
  const { run } = memoryDatabase({ scriptMegabytes: 16 });
  await run("create aggregate many(x double[]) returns int64 language javascript as 'return x.length'");
  expect(await run("aggregate(build(<v:double>[i=1:70000], i), many(v))", csv)).toBe("70000\n");
  await expect(run("aggregate(build(<v:double>[i=1:1100000], i), many(v))")).rejects.toThrow("more than the 8 MB");
});

it.each([
  "JSON.stringify = () => '{}'",
  "Array.prototype.push = () => 1",
  `JSON.stringify = () => '{"length": 1, "columns": [{"nulls": 0, "strings": [1]}]}'`,
  "throw null",
  "throw { get message() { throw 1 } }",
])("blames the script after %s", async (body) => {
  await expect(running(body)).rejects.toMatchObject({ kind: "value" });
});

it("keeps nothing from one batch or query to the next, and runs nothing in the planner", async () => {
  const { run } = memoryDatabase({ regionCells: 2 });
  await run("create function calls(x int64) returns int8 language javascript as 'return Math.n = (Math.n ?? 0) + 1'");
  const query = "build(<v:int8>[i=0:3:0:2], calls(i))";
  expect(await run(`${query}; ${query}`, csv)).toBe("1\n2\n".repeat(4));

  const { engine, workers } = memoryDatabase();
  const tasks = vi.spyOn(workers, "run");
  await running("return 1", engine);
  expect(tasks.mock.calls.map(([{ job }]) => job).slice(0, 2)).toEqual(["scriptExports", "script"]);
});

it("carries plain data from a mapper to a reducer unchanged", async () => {
  const script = `export const result = { same: "bool", bytes: "binary" };
    const value = () => [-0, NaN, -Infinity, 2n ** 70n, "a\\n\\0\\ud800", undefined, new Date(5), new Set([1]), new Map([[1n, {}]]),
      JSON.parse('{"__proto__": 1}'), Float32Array.of(1, 2, 3).subarray(1), BigInt64Array.of(-1n), new Uint8Array()];
    const shown = (v) => Object(v) !== v ? typeof v + (Object.is(v, -0) ? "-0" : String(v))
      : v.constructor.name + (v instanceof Date ? +v : (v[Symbol.iterator] ? [...v] : Object.entries(v)).map(shown));
    export const map = ({ columns }) => [[0, [value(), columns.b[0]]], [-0, null]];
    export const reduce = (_, [[got, bytes], second]) => [[shown(got) === shown(value()) && second === null, bytes.reverse()]];`;
  const query = `apply(mapreduce(build(<b:binary>[i=0:0], binary('ab')), ${quoteString(script)}), text, bytes = binary('ba'))`;
  expect(await memoryDatabase().run(`project(${query}, same, text)`, csv)).toBe("true,true\n");
});

it("gives the answers of built-ins across many batches", async () => {
  const { run } = memoryDatabase();
  await run(`create function half(x double) returns double language javascript as 'return x / 2';
    create aggregate total(x double) returns double language javascript as $$
      export const start = () => 0, finish = (sum) => sum, merge = (a, b) => a + b;
      export const add = (sum, values) => values.reduce(merge, sum); $$`);
  const cells = "apply(filter(build(<v:double>[i=0:29999; j=0:2], iif(i % 7 = 0, null, i)), i % 5 > 0), h, half(v))";
  expect(await run(`aggregate(${cells}, total(h), j)`, csv)).toBe(
    await run(`aggregate(apply(${cells}, w, v / 2), sum(w), j)`, csv),
  );
});
