// CREATE and DROP of functions, aggregates and macros. They are the same in both languages.

import { fail, type Span } from "../model/errors.ts";
import { didYouMean } from "../model/suggest.ts";
import { isType, TYPES, type Type } from "../model/types.ts";
import { parseSelect } from "./aql-select.ts";
import type { Cursor } from "./cursor.ts";
import {
  DEFINITION_KINDS,
  type Definition,
  type DefinitionKind,
  expressionsOf,
  type Routine,
  type Typed,
} from "./definition-syntax.ts";
import { parseFormula } from "./expressions.ts";
import { parseString } from "./literals.ts";
import { CREATE_DEFINITION, call, DROP_DEFINITION, literal } from "./nodes.ts";
import { checkSize } from "./size.ts";
import type { Syntax } from "./syntax.ts";
import { constantNamed, isWord } from "./words.ts";

/** Whether the CREATE or DROP that comes next is about a definition. */
export function atDefinition(cursor: Cursor): boolean {
  return cursor.at("or", 1) || DEFINITION_KINDS.some((kind) => cursor.at(kind, 1));
}

/** `CREATE [OR REPLACE] definition` */
export function parseCreateDefinition(cursor: Cursor): Syntax {
  const first = cursor.next();
  const replaces = literal(cursor.acceptClause("or", "replace"), cursor.spanFrom(first));
  const definition = parseDefinitionBody(cursor);
  return { ...call(CREATE_DEFINITION, [replaces], cursor.spanFrom(first)), definition };
}

/** `DROP kind [IF EXISTS] name` */
export function parseDropDefinition(cursor: Cursor): Syntax {
  const first = cursor.next();
  const kind = parseKind(cursor);
  const mayBeAbsent = cursor.accept("if", "exists");
  const { name, span } = parseOwnName(cursor, kind);
  const args = [kind, name, mayBeAbsent].map((value) => literal(value, span));
  return call(DROP_DEFINITION, args, cursor.spanFrom(first));
}

/** From FUNCTION, AGGREGATE or MACRO on. */
export function parseDefinitionBody(cursor: Cursor): Definition {
  const first = cursor.peek();
  const before = cursor.tokensRead;
  const kind = parseKind(cursor);
  const { name, span } = parseOwnName(cursor, kind);
  const rest = kind === "macro" ? parseMacro(cursor) : parseRoutine(cursor, kind);
  const definition = { ...rest, name, span, text: cursor.textOf(cursor.spanFrom(first)), language: cursor.language };
  for (const expression of expressionsOf(definition)) checkSize(expression, cursor.tokensRead - before);
  return definition;
}

function parseKind(cursor: Cursor): DefinitionKind {
  return DEFINITION_KINDS.find((kind) => cursor.accept(kind)) ?? cursor.expected("FUNCTION, AGGREGATE or MACRO");
}

function parseOwnName(cursor: Cursor, kind: DefinitionKind): { name: string; span: Span } {
  const span = cursor.peek();
  const name = cursor.name(`the ${kind}'s name`);
  if (!isWord(name) || name.startsWith("$")) cursor.expected("a name of letters, digits and underscores", "", span);
  return { name: name.toLowerCase(), span: cursor.spanFrom(span) };
}

/** `(name, ...) AS expression`, where a SELECT needs no parentheses. */
function parseMacro(cursor: Cursor) {
  const parameters = distinct(inParentheses(cursor, parseNewName)).map(({ name }) => name);
  cursor.expect("as");
  const body = cursor.at("select") ? cursor.inAql(() => parseSelect(cursor)) : parseFormula(cursor);
  return { kind: "macro", parameters, body } as const;
}

/** `(name type, ...) [RETURNS type] [ORDERED] [LANGUAGE JAVASCRIPT | steps] AS body` */
function parseRoutine(cursor: Cursor, kind: Routine["kind"]): Pick<Routine, "kind" | "parameters" | "result" | "body"> {
  const opening = cursor.peek();
  const given = inParentheses(cursor, () => ({ ...parseTyped(cursor), isList: cursor.accept("[", "]") }));
  const parameters = distinct(given).map(({ isList: _, ...parameter }) => parameter);
  if (kind === "aggregate" && given.length === 0) fail("syntax", "An aggregate needs a parameter", opening);
  const result = cursor.accept("returns") ? parseType(cursor) : undefined;
  const ordered = kind === "aggregate" && cursor.accept("ordered");
  const isScript = cursor.acceptClause("language", "javascript");
  const takesAll = kind === "aggregate" && isScript && given[0].isList;
  const odd = given.find(({ isList }) => isList !== takesAll);
  if (odd) fail("syntax", "Only an aggregate in JavaScript takes lists, and then for all of its parameters", odd.span);
  if (isScript && !result) fail("syntax", "A definition in JavaScript needs RETURNS and a type", cursor.peek());
  const steps = !isScript && kind === "aggregate" && cursor.at("state") ? parseSteps(cursor, parameters) : undefined;
  if (ordered && !isScript && !steps) cursor.expected("STATE or LANGUAGE after ORDERED");
  cursor.expect("as");
  const signature = { kind, parameters, result };
  if (isScript) {
    const source = parseString(cursor, "JavaScript, between $$ and $$ or").value;
    return { ...signature, body: { form: "script", source, takesAll, ordered } };
  }
  const value = parseFormula(cursor);
  return { ...signature, body: steps ? { form: "steps", ...steps, value, ordered } : { form: "formula", value } };
}

/** `STATE (name type = start, ...) ADD (expression, ...) MERGE (expression, ...)` */
function parseSteps(cursor: Cursor, parameters: readonly Typed[]) {
  cursor.expect("state");
  const parts = inParentheses(cursor, () => {
    const part = parseTyped(cursor);
    cursor.expect("=");
    return { part, start: parseFormula(cursor) };
  });
  const state = distinct([...parameters, ...parts.map(({ part }) => part)]).slice(parameters.length);
  const parseStep = (key: string): Syntax[] => {
    const first = cursor.peek();
    cursor.expect(key);
    const values = inParentheses(cursor, parseFormula);
    if (values.length === state.length) return values;
    const needs = `a value for each part of the state: ${state.length}, not ${values.length}`;
    return fail("syntax", `${key.toUpperCase()} needs ${needs}`, cursor.spanFrom(first));
  };
  return { state, start: parts.map(({ start }) => start), add: parseStep("add"), merge: parseStep("merge") };
}

function inParentheses<T>(cursor: Cursor, item: (cursor: Cursor) => T): T[] {
  cursor.expect("(");
  const items = cursor.at(")") ? [] : cursor.list(item);
  cursor.close(")");
  return items;
}

function parseNewName(cursor: Cursor): Omit<Typed, "type"> {
  const first = cursor.peek();
  if (first.kind === "word" && constantNamed(first.text) !== undefined) cursor.expected("a name", "that is a constant");
  return { name: cursor.name("a name"), span: cursor.spanFrom(first) };
}

function parseTyped(cursor: Cursor): Typed {
  const { name, span } = parseNewName(cursor);
  cursor.accept(":");
  if (!cursor.atName()) cursor.expected(`the type of ${name}`, "only a macro's parameters have none");
  return { name, type: parseType(cursor), span: cursor.spanFrom(span) };
}

function parseType(cursor: Cursor): Type {
  const first = cursor.peek();
  const name = cursor.name("a type").toLowerCase();
  if (isType(name)) return name;
  return fail(
    "type",
    `Unknown type '${name}'${didYouMean(name, TYPES) || `; the types are ${TYPES.join(", ")}`}`,
    first,
  );
}

function distinct<T extends Omit<Typed, "type">>(items: readonly T[]): readonly T[] {
  const seen = new Set<string>();
  for (const { name, span } of items) {
    if (seen.has(name)) fail("name", `The name '${name}' is given twice`, span);
    seen.add(name);
  }
  return items;
}
