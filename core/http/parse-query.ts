import { findDefinition } from "../catalog/definitions.ts";
import { parseStatements } from "../language/parse.ts";
import { linkStatement } from "../operators/definitions/link.ts";
import { isPure } from "../operators/effects.ts";
import { OPERATORS } from "../operators/index.ts";
import { MACROS } from "../operators/macros/index.ts";
import type { Table } from "../ports.ts";
import { type Failure, failureOf } from "../service/failure.ts";
import type { QueryRequest } from "../service/queries/record.ts";

interface Parsed {
  readonly statements: readonly { readonly offset: number; readonly length: number; readonly pure: boolean }[];
  readonly error?: Failure;
}

/** `POST /v1/parse`. An editor asks about text that is half written, so a syntax error is an answer like any other. */
export async function parseQuery({ query, language = "afl" }: QueryRequest, table: Table): Promise<Parsed> {
  const catalog = { definition: (name: string) => findDefinition(table, name) };
  try {
    const statements = [];
    for (const statement of parseStatements(query, language)) {
      const { start, end } = statement.span;
      const linked = await linkStatement(statement, { catalog, operators: OPERATORS, macros: MACROS });
      statements.push({ offset: start, length: end - start, pure: isPure(linked, OPERATORS) });
    }
    return { statements };
  } catch (error) {
    return { statements: [], error: failureOf(error, query) };
  }
}
