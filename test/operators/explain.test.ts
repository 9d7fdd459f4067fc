import { expect, test } from "vitest";
import { quoteString } from "../../core/language/print.ts";
import { CHAPTERS, statementsOf } from "../../scripts/manual/entries.ts";
import { countedDatabase } from "../support/counted-database.ts";

const CSV = { format: "csv" };

/** 64 tiles of 100 cells. `v` rises from tile to tile. */
async function tiledDatabase() {
  const database = countedDatabase({ regionCells: 100 });
  await database.run("store(apply(build(<v:int64>[i=0:6399:0:100], i), w, sin(i)), A)");
  const total = async (query: string, attribute: string): Promise<number> =>
    Number(await database.run(`op_sum(explain(${quoteString(query)}), ${attribute})`, CSV));
  return { ...database, total };
}

test.each([
  "scan(A)",
  "aggregate(A, sum(w))",
  "aggregate(filter(A, v < 1000), sum(w))",
  "aggregate(between(A, 50, 1249), sum(w))",
  "store(join(A, build(<u:bool>[i=0:6399], true)), B)",
])("foresees the tasks of %s", async (query) => {
  const { run, tasks, total } = await tiledDatabase();
  const foreseen = await total(query, "tasks");
  tasks.mockClear();
  await run(query);
  expect(foreseen).toBe(tasks.mock.calls.length);
});

test("counts the bytes of just the attributes and tiles that are needed", async () => {
  const { run, total } = await tiledDatabase();
  const [v, w] = (await run("project(summarize(A, by_attribute: true), bytes)", CSV)).split("\n").map(Number);
  expect(await total("scan(A)", "bytes_read")).toBe(v + w);
  expect(await total("op_max(A, w)", "bytes_read")).toBe(w);
  expect(await total("op_count(A)", "bytes_read")).toBe(0);
  expect(await total("filter(A, v >= 6300)", "bytes_read")).toBe(await total("between(A, 6300, 6300)", "bytes_read"));
  expect(await total("filter(A, v >= 6300)", "bytes_read")).toBeLessThan((v + w) / 50);
});

test("expects the same memory of a task however large the query, even past the size limit", async () => {
  const { run } = countedDatabase();
  const firstStage = (last: bigint) =>
    run(`project(filter(explain('op_sum(build(<v:double>[i=1:${last}], i), v)'), stage = 0), tasks, task_memory)`, CSV);
  const [[, small], [tasks, huge]] = (await Promise.all([2n ** 30n, 2n ** 60n].map(firstStage))).map((row) =>
    row.split(",").map(Number),
  );
  expect(huge).toBe(small);
  expect(tasks).toBe(2 ** 30);
});

test.each([...CHAPTERS.values()].flat())("runs and changes nothing to explain $name", async ({ name, example }) => {
  const { run, tasks, objects, files, table } = countedDatabase();
  for (const statement of statementsOf(example)) {
    const before = structuredClone({ objects, files, table });
    tasks.mockClear();
    await run(`explain(${quoteString(statement)}, 'afl')`);
    expect(
      tasks.mock.calls.map(([{ job }]) => job).filter((job) => job !== "render"),
      statement,
      // Only a worker may load a script, which alone knows its result's columns.
    ).toEqual(name === "mapreduce" ? ["scriptExports"] : []);
    expect(structuredClone({ objects, files, table }), statement).toEqual(before);
    await run(statement);
  }
});
