import { expect, it, vi } from "vitest";
import { range } from "../model/cells.ts";
import { memoryDatabase } from "../support/engine.ts";

const ROWS = 900;
const lineOf = (row: number) => `${row},${row % 7 ? row / 4 : ""},"${row % 50 ? `n${row}` : "two\n1,2,lines"}"\n`;

async function withFile(text = range(ROWS).map(lineOf).join("")) {
  const database = memoryDatabase({ sliceBytes: 700, regionCells: 16 });
  await database.putFile("rows.csv", text);
  return database;
}

const input = (dimension: string) => `input(<id:int64, v:double, name:string>[${dimension}], 'rows.csv', -2, 'csv')`;

it.each(["i=0:*:0:100", "i=-17:5000:0:7"])("records that fill %s are stored with no exchange", async (dimension) => {
  const { run, objects } = await withFile();
  const putStream = vi.spyOn(objects, "putStream");
  await run(`store(${input(dimension)}, A)`);
  expect(putStream).not.toHaveBeenCalled();
  expect(await run("scan(A)")).toBe(await run(input(dimension)));
  expect(await run("aggregate(A, count(*), sum(id))", { format: "csv" })).toBe(`${ROWS},${(ROWS * (ROWS - 1)) / 2}\n`);
});

it("explain foresees no stage but the parsing", async () => {
  const { run } = await withFile();
  const quoted = `store(${input("i=0:*:0:100")}, A)`.replaceAll("'", "\\'");
  expect(await run(`project(explain('${quoted}'), action)`, { format: "tsv" })).toBe("parse\n");
});

it("an array that was stored so takes inserts", async () => {
  const { run } = await withFile();
  const changed = `project(apply(filter(${input("i=0:*:0:100")}, id % 90 = 0), k, -id, w, v, n, name), k, w, n)`;
  await run(`store(${input("i=0:*:0:100")}, A); insert(${changed}, A)`);
  expect(await run("scan(A)")).toBe(await run(`attribute_rename(merge(${changed}, A@1), k, id, w, v, n, name)`));
});

it.each([
  ["too many records", "i=0:500:0:100", "", /more records than the 501/],
  ["a bad value", "i=0:*:0:100", "x,1,a\n", /line 919, column 1/],
])("with %s nothing is stored", async (_, dimension, last, message) => {
  const { run } = await withFile(range(ROWS).map(lineOf).join("") + last);
  await expect(run(`store(${input(dimension)}, A)`)).rejects.toThrow(message);
  await expect(run("scan(A)")).rejects.toMatchObject({ kind: "not-found" });
});
