// From text to syntax trees. Every tree returned is within `LIMITS.nesting`, so it is safe to recurse over.
// The parser descends by hand, since most keywords are also good names, and an error says what was expected and why.

import { Cursor } from "./cursor.ts";
import type { Definition } from "./definition-syntax.ts";
import { parseDefinitionBody } from "./definitions.ts";
import { parseArgument, parseReference } from "./operands.ts";
import { parseSchemaBody } from "./schemas.ts";
import { checkSize } from "./size.ts";
import { parseStatement } from "./statements.ts";
import type { Language, SchemaSyntax, Syntax } from "./syntax.ts";

/** One operator call for each statement. Semicolons part the statements, and empty ones are skipped. */
export function parseStatements(text: string, language: Language): Syntax[] {
  const cursor = new Cursor(text, language);
  const statements: Syntax[] = [];
  while (!cursor.atEnd()) {
    if (cursor.accept(";")) continue;
    statements.push(parseTree(cursor, parseStatement));
    if (!cursor.atEnd() && !cursor.at(";")) cursor.expected("';' or the end of the query");
  }
  return statements;
}

/** One AFL expression or operator call. */
export function parseExpression(text: string): Syntax {
  return parseWhole(text, parseArgument);
}

/** One schema. An array's name before it, as `show` prints it, is skipped. */
export function parseSchema(text: string): SchemaSyntax {
  return parseWhole(text, (cursor) => {
    if (cursor.atName()) parseReference(cursor, "an array's name");
    return parseSchemaBody(cursor);
  });
}

/** One definition, from FUNCTION, AGGREGATE or MACRO on. */
export function parseDefinition(text: string, language: Language): Definition {
  const cursor = new Cursor(text, language);
  const definition = parseDefinitionBody(cursor);
  return cursor.atEnd() ? definition : cursor.expected("the end of the definition");
}

function parseWhole<T extends Syntax>(text: string, parse: (cursor: Cursor) => T): T {
  const cursor = new Cursor(text, "afl");
  const tree = parseTree(cursor, parse);
  return cursor.atEnd() ? tree : cursor.expected("the end of the text");
}

function parseTree<T extends Syntax>(cursor: Cursor, parse: (cursor: Cursor) => T): T {
  const before = cursor.tokensRead;
  const tree = parse(cursor);
  checkSize(tree, cursor.tokensRead - before);
  return tree;
}
