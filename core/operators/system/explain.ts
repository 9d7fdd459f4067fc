import { forecast } from "../../execute/forecast.ts";
import { integerRange } from "../../model/types.ts";
import { table } from "../listings.ts";
import type { Operator } from "../operator.ts";
import { aLanguage, aQuotedQuery, languageOf, rehearseQuoted } from "./quoted-query.ts";

const COLUMNS = {
  action: "string",
  input: "string",
  tasks: "uint64",
  cells: "uint64",
  bytes_read: "uint64",
  task_memory: "uint64",
} as const;

export const explain: Operator = {
  name: "explain",
  usage: "explain('query' [, 'afl' | 'aql'])",
  summary:
    "The stages that a query in either language would run, each with estimates of its tasks, the cells that they " +
    "take in, the stored bytes that they read, and the bytes of memory that one of them needs. Nothing is run, " +
    "but the script of a `mapreduce` is loaded for its exports.",
  example:
    "store(build(<v:double>[i=0:999; j=0:99], i + j), A); explain('sort(aggregate(filter(A, v > 5), avg(v), i))')",
  async bind(args, context) {
    const query = args.next(aQuotedQuery);
    const language = args.optional(aLanguage) ?? languageOf(query.text);
    args.finish();
    const value = context.dry ? undefined : await rehearseQuoted(query, language, context);
    const stages = value ? await forecast(value.plan, value.written ? "write" : "output", context.scheduler) : [];
    const rows = stages.map(({ action, input, tasks, cells, bytesRead, memoryBytes }) => ({
      action,
      input,
      tasks: whole(tasks),
      cells: whole(cells),
      bytes_read: whole(bytesRead),
      task_memory: whole(memoryBytes),
    }));
    return table("explain", "stage", COLUMNS, rows);
  },
};

function whole(estimate: number): bigint {
  const { max } = integerRange("uint64");
  return estimate < max ? BigInt(Math.ceil(estimate)) : max;
}
