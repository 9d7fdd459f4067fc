import { expect, it } from "vitest";
import { describing, mapHint } from "../../local/cli/map-hint.ts";
import { memoryDatabase } from "../support/engine.ts";

async function hintAfter(statement: string, target = {}) {
  const lines = await memoryDatabase().run(`${statement}; ${describing("A")}`, { format: "jsonl" });
  const rows = lines
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  return mapHint("A", rows, target)?.replace("npx ", "");
}

const filled = (schema: string) => `store(build(${schema}, 1), A)`;

it.each([
  ["[time=0:1; y=0:1; x=0:1]", "the mean of v over time", "aggregate(A, avg(v), y, x)"],
  ["[a=0:1; b=0:1; valid_time=0:1]", "the mean of v over valid_time", "aggregate(A, avg(v), a, b)"],
  ["[lat=0:1; lon=0:1; depth=0:1]", "the mean of v over depth", "aggregate(A, avg(v), lat, lon)"],
  ["[a=0:1; b=0:1; c=0:1; d=0:0]", "the mean of v over a", "aggregate(A, avg(v), b, c)"],
  [
    "[level=3:4; month=0:1; a=0:1; b=0:1]",
    "the mean of v over month, at the first level",
    "aggregate(slice(A, level, 3), avg(v), a, b)",
  ],
  ["[time=0:0; y=0:1; x=0:1]", "v", "project(A, v)"],
])("suggests a map of %s", async (dimensions, what, query) => {
  const hint = await hintAfter(filled(`<v:double>${dimensions}`));
  expect(hint).toBe(`To draw ${what}:\n  hyperslab query -o heatmap '${query}'`);
});

it("knows time by its values", async () => {
  const cells = "apply(build(<v:double>[n=0:7], n), a, n % 2, b, n / 2 % 2, c, datetime(n / 4))";
  const statement = `save(${cells}, 'a.arrow', format: 'arrow'); import('a.arrow', dims: 'a, b, c', into: A)`;
  expect(await hintAfter(statement)).toContain(" over c:");
});

it("names the server, and not the token", async () => {
  const hint = await hintAfter(filled("<v:double>[y=0:1; x=0:1]"), { url: "http://127.0.0.1:8080", token: "secret" });
  expect(hint).toBe("To draw v:\n  hyperslab query --url=http://127.0.0.1:8080 -o heatmap 'project(A, v)'");
});

it.each([
  filled("<v:double>[row=0:9]"),
  filled("<v:string>[y=0:1; x=0:1]"),
  filled('<"\x1b[2J":double>[y=0:1; x=0:1]'),
  "create array A<v:double>[y; x]",
])("suggests nothing after %j", async (statement) => {
  expect(await hintAfter(statement)).toBeUndefined();
});
