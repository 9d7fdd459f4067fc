import { expect, it } from "vitest";
import { Splitter } from "../../local/terminal/splitter.ts";

function split(text: string) {
  const splitter = new Splitter();
  return [...text.split(/(?<=\n)/).flatMap((line) => [...splitter.push(line)]), ...splitter.end()];
}

it.each([
  ["a; b;; c", ["a", "b", "c"]],
  [" ; -- nothing; at all\n /* nor; \n here */", []],
  ["f(a; b)", ["f(a", "b)"]],
  ["f([i=0:1; j=0:1], {a; b}); g()", ["f([i=0:1; j=0:1], {a; b})", "g()"]],
  ["f(]); g()", ["f(])", "g()"]],
  ["f(';[', 'it\\'s;', 'a\\\\'); g()", ["f(';[', 'it\\'s;', 'a\\\\')", "g()"]],
  ["f('it''s;', 'it\\\\'s;'); g()", ["f('it''s;', 'it\\\\'s;')", "g()"]],
  ["f('--', '//', '/*'); g()", ["f('--', '//', '/*')", "g()"]],
  ["f('a;\r\n\r\nb'); g()", ["f('a;\r\n\r\nb')", "g()"]],
  [`f("it's;"); g()`, [`f("it's;")`, "g()"]],
  ["f(1 - 2 / 3, -- it's; [\n 4 // ;\n /* ';' */); g()", ["f(1 - 2 / 3, -- it's; [\n 4 // ;\n /* ';' */)", "g()"]],
  ["f($$ it's; [\n$$, a$$, $n); g()", ["f($$ it's; [\n$$, a$$, $n)", "g()"]],
  ["f('open; g()", ["f('open; g()"]],
  ["f(); /* open; g()", ["f()", "/* open; g()"]],
])("splits %j", (text, statements) => {
  expect(split(text).map(({ text }) => text)).toEqual(statements);
});

it("tells the line on which each statement starts", () => {
  expect(split("-- first\n\na(\n); b();\n/*\n*/ c()").map(({ line }) => line)).toEqual([3, 4, 6]);
});
