import { expect, it } from "vitest";
import { deployed, embedded } from "./servers.ts";

const SCRIPT = `export const query = "SELECT halved(v) AS v FROM build(<v:int64>[i=0:199999:0:50000], i)";
  export const result = { digit: "int64", total: "int64" };
  export function* map({ columns: { v } }) {
    const totals = new BigInt64Array(3);
    for (const value of v) totals[value % 3n] += value;
    yield* totals.entries();
  }
  export function* reduce(digit, totals) { yield [digit, totals.reduce((a, b) => a + b)]; }`;

// QuickJS is WebAssembly, which must have travelled with the functions.
it.each([
  ["the deployment", deployed],
  ["the embedded server", embedded],
])("%s runs users' JavaScript, and nothing of the worker shows in it", async (_, server) => {
  await server.ask(`create function halved(n int64) returns int64 language javascript as 'return n / 2n';
    create aggregate seen(x double[]) returns string language javascript as 'return typeof process + x.length'`);
  const request = { method: "POST", body: JSON.stringify({ script: SCRIPT, into: "Digits" }) };
  expect((await server.follow(await server.fetch("/v1/mapreduce", request))).status).toBe(204);
  expect(await server.ask("sort(Digits, digit)")).toBe("0,3333366666\n1,3333233334\n2,3333300000\n");
  expect(await server.ask("aggregate(Digits, seen(total))")).toBe("'undefined3'\n");
  await expect(server.ask("mapreduce($$\nnull.x $$)")).rejects.toThrow(/gave 4\d\d.*line 2/);
  await server.ask("remove(Digits); drop function halved; drop aggregate seen");
});
