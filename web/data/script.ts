// Runs what is in the editor, statement by statement. Of a result, only the first rows are fetched.

import { failureOf, Refusal } from "../api/http.ts";
import { type Language, parse, resultOf, run, type Status, type Watch } from "../api/queries.ts";
import { bytes } from "./format.ts";
import { openSource, PAGE_FORMAT, PAGE_ROWS, type Page, pageIn, type Source } from "./source.ts";

export interface Script {
  readonly text: string;
  readonly language: Language;
  /** Where the text starts in the editor. */
  readonly offset: number;
}

export interface Outcome {
  readonly statement: string;
  readonly language: Language;
  readonly status: Status;
  readonly page?: Page;
  /** Only if the statement can be run again with the same result: it writes nothing, and neither does a later one. */
  readonly source?: Source;
  /** Whether the page may be only the start of the result. */
  readonly isCut?: boolean;
}

/** A statement that writes cannot be cut short, and its result comes whole or not at all. */
const MOST_BYTES = 64e6;

export async function* runScript({ text, language, offset }: Script, watch: Watch): AsyncGenerator<Outcome> {
  const { statements, error } = await parse(text, language, watch.signal);
  if (error) throw moved(new Refusal(error), offset, { offset, length: text.length });
  for (const [index, place] of statements.entries()) {
    const statement = text.slice(place.offset, place.offset + place.length);
    // A statement before it may have defined a macro that it calls.
    const isPure =
      index === 0 ? place.pure : (await parse(statement, language, watch.signal)).statements.at(0)?.pure === true;
    const expression = /^select\b/i.test(statement) ? `(${statement})` : statement;
    const query = isPure ? `limit(${expression}, ${PAGE_ROWS})` : statement;
    const start = offset + place.offset;
    const request = { query, language: isPure ? "afl" : language, format: PAGE_FORMAT } as const;
    const status = await run(request, watch).catch((error: unknown) => {
      const shift = start - (isPure ? "limit(".length + expression.indexOf(statement) : 0);
      throw moved(error, shift, { offset: start, length: place.length });
    });
    const outcome = { statement, language, status };
    if (!status.result) yield outcome;
    else if (!isPure && status.result.bytes > MOST_BYTES) yield withoutResult(outcome, status.result.bytes);
    else {
      const page = await pageIn(await resultOf(status, watch.signal));
      const repeats = isPure && statements.slice(index + 1).every(({ pure }) => pure);
      const source = repeats ? await openSource(expression, watch, page) : undefined;
      yield { ...outcome, page, source, isCut: isPure && page.table.numRows === PAGE_ROWS };
    }
  }
}

function withoutResult(outcome: Outcome, size: number): Outcome {
  const note = `The result has ${bytes(size)}, too much to show. Store it, and open the array`;
  return { ...outcome, status: { ...outcome.status, notes: [...(outcome.status.notes ?? []), note] } };
}

/** The error with its place in the editor: where it points, unless that is outside `within`. */
function moved(error: unknown, shift: number, within: { offset: number; length: number }): Refusal {
  const failure = failureOf(error);
  if (!failure.position) return new Refusal(failure);
  const position = { offset: failure.position.offset + shift, length: failure.position.length };
  return new Refusal({ ...failure, position: position.offset < within.offset ? within : position });
}
