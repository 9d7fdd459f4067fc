import { expect, test } from "vitest";
import { childrenOf } from "../../core/language/nodes.ts";
import { parseExpression } from "../../core/language/parse.ts";
import type { Syntax } from "../../core/language/syntax.ts";
import { expandMacros } from "../../core/operators/macros/expand.ts";
import type { Macro } from "../../core/operators/macros/macro.ts";
import { refusal } from "../language/outline.ts";

/** Each definition reads `name(a, b) = body`. */
function expand(text: string, ...definitions: string[]): Syntax {
  const macros = definitions.map((definition): [string, Macro] => {
    const [, name, parameters, body] = /^(\w+)\((.*?)\) = (.*)$/.exec(definition) ?? [];
    return [name, { name, parameters: parameters.match(/\w+/g) ?? [], body, summary: "", example: "" }];
  });
  return expandMacros(parseExpression(text), new Map(macros));
}

function withoutSpans(tree: Syntax): string {
  return JSON.stringify(tree, (key, value) =>
    key === "span" || key === "site" ? undefined : typeof value === "bigint" ? `${value}n` : value,
  );
}

const nodesOf = (node: Syntax): Syntax[] => [node, ...childrenOf(node).flatMap(nodesOf)];

test.each([
  ["keeps an argument whole", "twice(1 + 2)", ["twice(x) = x * 2"], "(1 + 2) * 2"],
  ["substitutes all parameters at once", "less(b, a)", ["less(a, b) = a - b"], "b - a"],
  ["expands calls in bodies", "outer(x)", ["outer(y) = inner(y, x)", "inner(x, y) = f(x, y, z)"], "f(x, x, z)"],
  ["leaves a body's own names to it", "outer(1)", ["outer(z) = inner() + z", "inner() = z"], "z + 1"],
  ["names qualifiers and aliases", "m(A, n)", ["m(t, c) = f(t.c as c, t@2, k: c desc)"], "f(A.n as n, A@2, k: n desc)"],
  [
    "names the parts of schemas",
    "m(v, i, 9)",
    ["m(a, d, n) = f(<a:int8 default -n>[d=0:n])"],
    "f(<v:int8 default -(9)>[i=0:9])",
  ],
])("%s", (_, text, definitions, expected) => {
  expect(withoutSpans(expand(text, ...definitions))).toBe(withoutSpans(parseExpression(expected)));
});

test("gives each use its own private names", () => {
  const names = nodesOf(expand("m(m(_t))", "m(x) = f(_t, x, _t)")).flatMap((node) =>
    node.kind === "name" ? node.name : [],
  );
  expect(names.map((name) => names.indexOf(name))).toEqual([0, 1, 2, 1, 0]);
  expect(names[2]).toBe("_t");
});

test("places a body at the call, and an argument where it was written", () => {
  const [, body, argument] = nodesOf(expand("f(m(abc))", "m(x) = a_long_operator(x)"));
  expect([body.span, argument.span]).toEqual([
    { start: 2, end: 8 },
    { start: 4, end: 7 },
  ]);
});

const nested = (depth: number): string => `${"m(".repeat(depth)}1${")".repeat(depth)}`;
const doubling = Array.from({ length: 30 }, (_, n) => `m${n}() = drop(m${n + 1}() + m${n + 1}())`);

test.each([
  ["a value where only a name fits", "m(1)", ["m(a) = f(x as a)"], "argument", /plain name/],
  ["a macro that calls itself", "m()", ["m() = n()", "n() = f(m())"], "limit", /call itself/],
  ["a tree that grows too deep", nested(200), ["m(x) = f(f(f(x)))"], "limit", /nested/],
  ["arguments that double at each level", nested(40), ["m(x) = x + x"], "limit", /written out/],
  ["work that doubles and is thrown away", "m0()", [...doubling, "drop(x) = 0"], "limit", /written out/],
])("refuses %s", (_, text, definitions, kind, message) => {
  expect(refusal(() => expand(text, ...definitions))).toMatchObject({ kind, message: expect.stringMatching(message) });
});
