// These walk the registry of operators, so they cover an operator from the day that it is added.

import { describe, expect, it, onTestFinished, vi } from "vitest";
import { collect } from "../../core/execute/ahead.ts";
import type { Language } from "../../core/language/syntax.ts";
import { ROLES, type Role } from "../../core/model/rights.ts";
import { OPERATORS } from "../../core/operators/index.ts";
import { Queries } from "../../core/service/queries/queries.ts";
import { CHAPTERS, statementsOf } from "../../scripts/manual/entries.ts";
import { relay } from "../service/relay.ts";
import { memoryDatabase, type Setup, TINY_TASKS } from "../support/engine.ts";
import { contentsOf } from "./support.ts";

const ENTRIES = [...CHAPTERS.values()].flat();
const STORED = "store(build(<v:int64>[i=0:9], i), A)";

function database(setup?: Setup) {
  const ports = memoryDatabase(setup);
  const queries = new Queries({ ...ports, heartbeatMs: 600_000 });
  const contents = () => JSON.stringify([contentsOf(ports), [...ports.files.objects]]);
  async function ask(role: Role, query: string, language?: Language) {
    const before = contents();
    const { record } = await queries.run({ query, language }, { owner: { name: role, role } });
    return { error: record.error, tasks: record.cost.tasks, changed: contents() !== before };
  }
  return { ...ports, ask };
}

const REFUSED_AT_ONCE = { error: { kind: "forbidden" }, tasks: 0, changed: false };

it.each(ENTRIES)("the example of $name runs for the roles that it should, and no others", async (entry) => {
  const { ask } = database();
  for (const statement of statementsOf(entry.example)) {
    const declared = ENTRIES.find(({ name }) => statement.toLowerCase().startsWith(`${name}(`))?.role;
    // Each role tries in turn, and the first to succeed must be the lowest that can do what the statement does.
    for (const role of ROLES) {
      const outcome = await ask(role, statement);
      if (outcome.error) expect(outcome, statement).toMatchObject(REFUSED_AT_ONCE);
      else expect(role, statement).toBe(declared ?? (outcome.changed ? "write" : "read"));
      if (!outcome.error) break;
    }
  }
  expect((await database().ask("admin", entry.example)).error).toBeUndefined();
});

it.each([
  ["afl", "join(redimension(A, <v:int64>[i=0:*:0:*]), store(A, B))"],
  ["aql", "drop array A"],
  ["aql", "create array B <v:int64>[i=0:9]"],
  ["aql", "select v into B from A where v > (select avg(v) from A)"],
  ["aql", "select * from store(A, B)"],
  ["aql", "insert into A select * from A"],
  ["aql", "update A set v = 0"],
  ["afl", "create macro m(a) as scan(a)"],
  ["aql", "create function f() returns bool language javascript as 'return true'"],
] as const)("refuses a reader the %s statement %s before any work", async (language, statement) => {
  const { ask, run } = database();
  await run(STORED);
  expect(await ask("read", statement, language)).toMatchObject(REFUSED_AT_ONCE);
  expect(await ask("write", statement, language)).toMatchObject({ error: undefined, changed: true });
});

it.each(["explain('store(A, B)')", "show('store(A, B)', 'afl')", "explain('remove(A)')", "sort(A)"])(
  "lets a reader run %s",
  async (statement) => {
    const { ask, run } = database(TINY_TASKS);
    await run(STORED);
    expect(await ask("read", statement)).toMatchObject({ error: undefined, changed: false });
  },
);

it.each([
  ["store", "store(A, B)", "Storing cells"],
  ["remove", "remove(A)", "Changing an array"],
  ["save", "save(A, 'a')", "Writing 'a'"],
  ["save", "save(A, 'a', -1)", "Writing 'a.parts/"],
])("refuses a reader even if %s forgot its role: %s", async (name, statement, action) => {
  const { ask, run } = database(TINY_TASKS);
  await run(STORED);
  const forgetful = vi.spyOn(OPERATORS.get(name) ?? { role: undefined }, "role", "get").mockReturnValue(undefined);
  onTestFinished(() => forgetful.mockRestore());
  const error = { kind: "forbidden", message: expect.stringContaining(action) };
  expect(await ask("read", statement)).toMatchObject({ error, changed: false });
});

describe("a query's rights", () => {
  const LONG = "aggregate(build(<v:int64>[i=1:40], i), sum(v))";

  it("go with it to the next invocation", async () => {
    const { planner, finish, direct } = relay();
    const { queries, timeUp } = planner(1);
    const { record } = await queries.run(
      { query: `${LONG}; ${STORED}` },
      { owner: { name: "a", role: "read" }, timeUp },
    );
    expect(record.state).toBe("queued");
    await expect(finish(record.id)).rejects.toThrow("needs the write role");
    expect(await direct("list()")).toBe("");
  });

  it("reach the files of its own session, and of no other", async () => {
    const { planner, files, keysUnder } = relay();
    await files.putStream("session://one/a", [Buffer.from("7\n")]);
    const ask = async (session: string | undefined, query: string) => {
      const output = planner().queries.stream({ query, format: "csv" }, { name: "a", role: "admin", session });
      return Buffer.concat(await collect(output)).toString();
    };
    const read = (path: string) => `input(<v:int64>[i=0:*], 'session://${path}', -1, 'csv')`;
    expect(await ask("one", read("one/a"))).toBe("7\n");
    for (const session of [undefined, "two", "on"]) {
      for (const query of [read("one/a"), read(""), read("undefined/a"), `save(${LONG}, 'session://one/a')`]) {
        await expect(ask(session, query)).rejects.toMatchObject({ kind: "forbidden" });
      }
    }
    await expect(ask("two", read("two/../one/a"))).rejects.toThrow("'..'");
    expect([keysUnder("sessions/"), keysUnder("files/")]).toEqual([["sessions/one/a"], []]);
  });
});
