import { text } from "node:stream/consumers";
import { checkQueryRequest } from "../../../core/http/query-request.ts";
import { fail } from "../../../core/model/errors.ts";
import { fittedToTerminal } from "../../terminal/output.ts";
import { parseFlags } from "../flags.ts";
import { QUERY_FLAGS, Session } from "../session.ts";

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, QUERY_FLAGS);
  const { language } = values;
  const format = fittedToTerminal(values.format);
  const session = new Session(values);
  const precision = values.precision === undefined ? undefined : Number(values.precision);
  const request = checkQueryRequest({ query: await queryOf(positionals), language, format, precision });
  return session.run(() => session.print(session.queryWithFiles(request)), request.query);
}

async function queryOf(positionals: string[]): Promise<string> {
  if (positionals.length === 0) fail("argument", "Give a query, or - to read one from standard input");
  if (positionals.length > 1) fail("argument", "Give the whole query as one argument, in quotes");
  return positionals[0] === "-" ? text(process.stdin) : positionals[0];
}
