// Statements, each as the operator call that it stands for.

import { parseSource } from "./aql-from.ts";
import { parseSelect } from "./aql-select.ts";
import { type Assignment, buildUpdate, INSERT_INTO } from "./aql-tree.ts";
import type { Cursor } from "./cursor.ts";
import { atDefinition, parseCreateDefinition, parseDropDefinition } from "./definitions.ts";
import { parseFormula } from "./expressions.ts";
import { acceptLiteral, parseInteger, parseString } from "./literals.ts";
import { call, keywordsOf, literal } from "./nodes.ts";
import { parseArgument, parseName } from "./operands.ts";
import { parseSchemaBody } from "./schemas.ts";
import type { Syntax } from "./syntax.ts";
import { isWord } from "./words.ts";

/** Starts with the statement's first word still unread. */
type StatementParser = (cursor: Cursor) => Syntax;

const AQL_STATEMENTS = new Map<string, StatementParser>([
  ["select", parseSelect],
  ["insert", parseInsert],
  ["update", parseUpdate],
  ["create", parseCreate],
  ["drop", parseDrop],
  ["rename", parseRename],
  ["load", parseLoad],
  ["unload", parseLibrary],
  ["save", parseSave],
  ["cancel", parseCancel],
]);

const AFL_HINT = "to call an operator, choose the language AFL or write SELECT * FROM before it";
const COORDINATOR = -2n;
const ALL_INSTANCES = -1n;

export function parseStatement(cursor: Cursor): Syntax {
  return cursor.language === "afl" ? parseAflStatement(cursor) : parseAqlStatement(cursor);
}

function parseAflStatement(cursor: Cursor): Syntax {
  const expected = "an operator call, such as scan(A)";
  const isCall = cursor.atName() && cursor.at("(", 1);
  if (!isCall && cursor.at("create")) return parseCreate(cursor);
  if (cursor.at("drop") && atDefinition(cursor)) return parseDropDefinition(cursor);
  if (!isCall && AQL_STATEMENTS.has(cursor.peek().key)) cursor.expected(expected, "for AQL, choose that language");
  if (!cursor.atName() && !cursor.at("(")) cursor.expected(expected);
  const parsed = parseArgument(cursor);
  // Nothing can refer to an alias of the whole statement.
  const statement = parsed.kind === "alias" ? parsed.value : parsed;
  return statement.kind === "call" && isWord(statement.name) ? statement : cursor.expected(expected, "", parsed.span);
}

function parseAqlStatement(cursor: Cursor): Syntax {
  const parse = AQL_STATEMENTS.get(cursor.peek().key);
  return parse ? parse(cursor) : cursor.expected("an AQL statement, such as SELECT", cursor.at("(", 1) ? AFL_HINT : "");
}

function parseArrayName(cursor: Cursor): Syntax {
  return parseName(cursor, "an array's name");
}

/** `CREATE [TEMP] ARRAY name schema [DISTRIBUTION d] [EMPTYTAG COMPRESSION 'c']` */
function parseCreate(cursor: Cursor): Syntax {
  if (atDefinition(cursor)) return parseCreateDefinition(cursor);
  const first = cursor.next();
  const temporary = literal(cursor.accept("temp"), cursor.spanFrom(first));
  cursor.expect("array");
  const args = [parseArrayName(cursor), parseSchemaBody(cursor), temporary];
  const keywords = keywordsOf({
    distribution: cursor.accept("distribution") ? parseDistribution(cursor) : undefined,
    etcomp: cursor.acceptClause("emptytag", "compression") ? parseString(cursor, "a compression") : undefined,
  });
  return call("create_array", args, cursor.spanFrom(first), keywords);
}

function parseDistribution(cursor: Cursor): Syntax {
  const first = cursor.peek();
  return literal(cursor.name("a distribution").toLowerCase(), cursor.spanFrom(first));
}

function parseDrop(cursor: Cursor): Syntax {
  if (atDefinition(cursor)) return parseDropDefinition(cursor);
  const first = cursor.next();
  cursor.expect("array");
  return call("remove", [parseArrayName(cursor)], cursor.spanFrom(first));
}

function parseRename(cursor: Cursor): Syntax {
  const first = cursor.next();
  cursor.expect("array");
  const oldName = parseArrayName(cursor);
  cursor.expect("to");
  return call("rename", [oldName, parseArrayName(cursor)], cursor.spanFrom(first));
}

function parseCancel(cursor: Cursor): Syntax {
  const first = cursor.next();
  cursor.expect("query");
  return call("cancel", [acceptLiteral(cursor) ?? cursor.expected("a query's id")], cursor.spanFrom(first));
}

/** `LOAD LIBRARY 'name'` or `UNLOAD LIBRARY 'name'` */
function parseLibrary(cursor: Cursor): Syntax {
  const first = cursor.next();
  cursor.expect("library");
  return call(`${first.key}_library`, [parseString(cursor, "a library's name")], cursor.spanFrom(first));
}

/** `INSERT INTO name SELECT ...` or `INSERT INTO name 'cells'` */
function parseInsert(cursor: Cursor): Syntax {
  const first = cursor.next();
  cursor.expect("into");
  const target = parseArrayName(cursor);
  return call(INSERT_INTO, [parseInserted(cursor, target), target], cursor.spanFrom(first));
}

function parseInserted(cursor: Cursor, target: Syntax): Syntax {
  if (cursor.at("select")) return parseSelect(cursor);
  if (cursor.at("(")) return parseSource(cursor);
  const cells = parseString(cursor, "SELECT, or cells");
  return call("build", [target, cells, literal(true, cells.span)], cells.span);
}

function parseUpdate(cursor: Cursor): Syntax {
  const first = cursor.next();
  const array = parseName(cursor, "an array's name");
  cursor.expect("set");
  const assignments = cursor.list(parseAssignment);
  const where = cursor.accept("where") ? parseFormula(cursor) : undefined;
  return buildUpdate({ array, assignments, where }, cursor.spanFrom(first));
}

function parseAssignment(cursor: Cursor): Assignment {
  const attribute = parseName(cursor, "an attribute's name");
  cursor.expect("=");
  return { attribute, value: parseFormula(cursor) };
}

/** `LOAD name FROM file [ERRORS n]` */
function parseLoad(cursor: Cursor): Syntax {
  if (cursor.at("library", 1) && !cursor.at("from", 2)) return parseLibrary(cursor);
  const first = cursor.next();
  const target = parseArrayName(cursor);
  cursor.expect("from");
  const { path, ...options } = parseFile(cursor);
  const maxErrors = cursor.accept("errors") ? parseInteger(cursor, "the errors to allow") : undefined;
  return call("load", [target, path], cursor.spanFrom(first), keywordsOf({ ...options, max_errors: maxErrors }));
}

/** `SAVE source INTO file` */
function parseSave(cursor: Cursor): Syntax {
  const first = cursor.next();
  const source = parseSource(cursor);
  cursor.expect("into");
  const { path, ...options } = parseFile(cursor);
  return call("save", [source, path], cursor.spanFrom(first), keywordsOf(options));
}

/** `[CURRENT INSTANCE | ALL INSTANCES | INSTANCE n] 'path' [AS 'format']` */
function parseFile(cursor: Cursor): { instance?: Syntax; path: Syntax; format?: Syntax } {
  const instance = acceptInstance(cursor);
  const path = parseString(cursor, "a file's path");
  return { instance, path, format: cursor.accept("as") ? parseString(cursor, "a format") : undefined };
}

function acceptInstance(cursor: Cursor): Syntax | undefined {
  const first = cursor.peek();
  if (cursor.acceptClause("current", "instance")) return literal(COORDINATOR, cursor.spanFrom(first));
  if (cursor.acceptClause("all", "instances")) return literal(ALL_INSTANCES, cursor.spanFrom(first));
  return cursor.accept("instance") ? parseInteger(cursor, "an instance") : undefined;
}
