import { expect, test } from "vitest";
import { drawTable, readRows, TABLE_FORMAT } from "../../local/cli/shell/table.ts";
import { memoryDatabase } from "../support/engine.ts";

async function drawn(query: string, room = 80) {
  const lines = (await memoryDatabase().run(query, { format: TABLE_FORMAT })).split("\n").slice(0, -1);
  const { text, hidden } = drawTable(lines, room, (_, plain) => plain);
  return { lines: text.split("\n").slice(0, -1), hidden };
}

test("lines up wide characters, tells nulls from text, and prints no control character", async () => {
  const cells = "[(\\'東京\\',-1.5),(\\'e\u0301\x1b[2J\u202e\\',null),(\\'null\\',?3),(null,1e100),(\\'a\tb\\',nan)]";
  expect((await drawn(`build(<s:string, v:double>[i=8:12], '${cells}', true)`)).lines).toEqual([
    " i  s                    v",
    "──  ──────────────  ──────",
    " 8  東京              -1.5",
    " 9  e\u0301\\x1b[2J\\u202e    null",
    "10  'null'              ?3",
    "11  null            1e+100",
    "12  a\\tb               nan",
  ]);
});

test("cuts text and then leaves out columns, but never cuts a number", async () => {
  const query = `apply(build(<s:string>[i=0:0], '${"語".repeat(40)}'), a, 1234567890, b, 1234567890)`;
  expect((await drawn(query, 60)).lines[2]).toBe(`0  ${"語".repeat(16)}…  1234567890  1234567890`);
  expect(await drawn(query, 50)).toMatchObject({ lines: { 2: `0  ${"語".repeat(15)}…   1234567890  …` }, hidden: 1 });
});

test("shows one text of several lines as it is, wrapped at spaces", async () => {
  expect((await drawn("build(<s:string>[i=0:0], 'one two three four\nfive\x07')", 10)).lines).toEqual([
    "one two",
    "three four",
    "five\\x07",
  ]);
});

test("shows the first rows before it has read the others, and counts all", async () => {
  const events: unknown[] = [];
  async function* chunks() {
    for (const text of ["v\n1", "\n2\n3", "\n4\n"]) {
      events.push("read");
      yield Buffer.from(text);
    }
  }
  expect(await readRows(chunks(), 2, async (lines) => void events.push(lines))).toBe(4);
  expect(events).toEqual(["read", "read", ["v", "1", "2"], "read"]);
});
