import { parseStatements } from "../language/parse.ts";
import { isPure } from "../operators/effects.ts";
import { type Failure, failureOf, type QueryRequest } from "../service/queries/record.ts";

interface Parsed {
  readonly statements: readonly { readonly offset: number; readonly length: number; readonly pure: boolean }[];
  readonly error?: Failure;
}

/** `POST /v1/parse`. An editor asks about text that is half written, so a syntax error is an answer like any other. */
export function parseQuery({ query, language = "afl" }: QueryRequest): Parsed {
  try {
    const statements = parseStatements(query, language).map((statement) => {
      const { start, end } = statement.span;
      return { offset: start, length: end - start, pure: isPure(statement) };
    });
    return { statements };
  } catch (error) {
    return { statements: [], error: failureOf(error, query) };
  }
}
