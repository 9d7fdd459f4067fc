// `show`, `explain` and `set_load_rule` take a query as a string.

import { parseStatements } from "../../language/parse.ts";
import type { Language, Syntax } from "../../language/syntax.ts";
import { fail, HyperslabError, type Span } from "../../model/errors.ts";
import type { Parameter } from "../arguments.ts";
import type { ArrayValue, Context } from "../operator.ts";
import { aString } from "../parameters.ts";

export interface QuotedQuery {
  readonly text: string;
  /** Of the argument, in the statement that holds it. */
  readonly span: Span;
  /** Whether the text stands there letter for letter, between two quotes. */
  readonly isVerbatim: boolean;
}

export const aQuotedQuery: Parameter<QuotedQuery> = {
  expected: "a query in quotes",
  read(syntax, context) {
    const { span } = syntax;
    if (syntax.kind === "call" && context.operators.has(syntax.name)) {
      fail("argument", "Expected the query as a string: put it in single quotes, with 'afl' after it", span);
    }
    const text = aString.read(syntax, context);
    return { text, span, isVerbatim: syntax.kind === "literal" && span.end - span.start === text.length + 2 };
  },
};

export const aLanguage: Parameter<Language> = {
  expected: "'afl' or 'aql'",
  read(syntax, context) {
    const name = aString.read(syntax, context);
    const language = name.toLowerCase();
    if (language === "afl" || language === "aql") return language;
    return fail("argument", `Expected ${this.expected}, found '${name}'`, syntax.span);
  },
};

const LEADING_COMMENTS = /^(?:\s+|(?:--|\/\/).*|\/\*[\s\S]*?\*\/)*/;

/** An AFL statement starts with a call, and an AQL statement with SELECT or with two words. */
export function languageOf(text: string): Language {
  return /^\s*(select\b|\w+\s+[\w"])/i.test(text.replace(LEADING_COMMENTS, "")) ? "aql" : "afl";
}

/** The query's schema and plan, with nothing written. Errors point into the statement that quotes it. */
export async function rehearseQuoted(
  query: QuotedQuery,
  language: Language,
  context: Context,
): Promise<ArrayValue | undefined> {
  const statement = statementIn(query, language);
  return context.rehearse(statement).catch((error: unknown) => rethrowIn(query, error));
}

export function statementIn(query: QuotedQuery, language: Language): Syntax {
  try {
    const statements = parseStatements(query.text, language);
    if (statements.length !== 1) fail("argument", `Expected one statement in the string, found ${statements.length}`);
    return statements[0];
  } catch (error) {
    return rethrowIn(query, error);
  }
}

function rethrowIn(query: QuotedQuery, error: unknown): never {
  if (!(error instanceof HyperslabError)) throw error;
  throw new HyperslabError(error.kind, error.message, placeIn(query, error.span), { cause: error.cause });
}

function placeIn({ span, isVerbatim }: QuotedQuery, inner: Span | undefined): Span {
  return inner && isVerbatim ? { start: span.start + 1 + inner.start, end: span.start + 1 + inner.end } : span;
}
