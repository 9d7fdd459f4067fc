import { readFile } from "node:fs/promises";
import { text } from "node:stream/consumers";
import { checkQueryRequest } from "../../../core/http/query-request.ts";
import { fail } from "../../../core/model/errors.ts";
import { mapReduceStatement } from "../../../core/operators/scripts/statement.ts";
import { explained } from "../../system-errors.ts";
import { parseFlags } from "../flags.ts";
import { SESSION_FLAGS, Session } from "../session.ts";

const FLAGS = {
  ...SESSION_FLAGS,
  params: { type: "string" },
  into: { type: "string" },
  format: { type: "string", short: "o" },
  precision: { type: "string" },
} as const;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, FLAGS);
  const { params, into, format } = values;
  if (positionals.length !== 1) fail("argument", "'mapreduce' takes the file of a script, or - for standard input");
  const [path] = positionals;
  const session = new Session(values);
  if (path !== "-") session.reword = (message) => message.replace(/^In the script(?=[,:])/, () => `In ${path}`);
  const query = mapReduceStatement({ script: await scriptAt(path), params, into });
  const precision = values.precision === undefined ? undefined : Number(values.precision);
  const request = checkQueryRequest({ query, format, precision });
  return session.run(() => session.print(session.query(request)));
}

async function scriptAt(path: string): Promise<string> {
  try {
    return await (path === "-" ? text(process.stdin) : readFile(path, "utf8"));
  } catch (error) {
    throw explained(error, `read the script '${path}'`);
  }
}
