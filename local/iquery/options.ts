// A flag beats the environment, which beats iquery.conf.

import { isIPv6 } from "node:net";
import { parseArgs } from "node:util";
import { MAX_PRECISION } from "../../core/http/query-request.ts";
import type { Language } from "../../core/language/syntax.ts";
import { fail } from "../../core/model/errors.ts";
import { DATABASE_FLAGS, databaseOf, parseFlags, wholeNumber } from "../cli/flags.ts";
import type { Target } from "../terminal/link.ts";
import { readConfiguration, readToken } from "./configuration.ts";

/** Those that `set` can change. */
export interface Settings {
  language: Language;
  fetch: boolean;
  timer: boolean;
  verbose: boolean;
  format: string;
}

export interface Options {
  readonly target: Target;
  readonly settings: Readonly<Settings>;
  readonly query?: string;
  readonly queryFile?: string;
  readonly result: string;
  readonly precision?: number;
  readonly confirms: boolean;
  readonly ignoresErrors: boolean;
}

export const USAGE = `Usage: iquery [OPTIONS]

  -a, --afl              the statements are AFL, not AQL
  -q, --query TEXT       the statements to run
  -f, --query-file FILE  a file of them; with neither, they are read from standard input
  -c, --host HOST        a server's name, or its URL (default $IQUERY_HOST, or localhost)
  -p, --port N           its port (default $IQUERY_PORT, or 1239)
  -A, --auth-file FILE   has a token as its user-password (default $SCIDB_CONFIG_USER, iquery.auth, $HYPERSLAB_TOKEN)
      --db DIR           a database's folder to open instead, with --threads and the limits of hyperslab query
  -o, --format FORMAT    dcsv (the default), csv, csv+, tsv, tsv+, text, ...
  -w, --precision N      significant digits of floating-point values (default 6)
  -r, --result FILE      where results go (default console)
  -n, --no-fetch         run each statement, but do not print its result
  -t, --timer            print the time that each result took
  -v, --verbose          print each query's schema, plan and id
  -C, --confirm          quote the statement's start in the line that reports its success
      --ignore-errors    carry on after a statement has failed
      --admin            has no effect
  -u, --pluginsdir DIR   has no effect
  -h, --help             this text
  -V, --version          the version
`;

const FLAGS = {
  ...DATABASE_FLAGS,
  afl: { type: "boolean", short: "a" },
  query: { type: "string", short: "q" },
  "query-file": { type: "string", short: "f" },
  host: { type: "string", short: "c" },
  port: { type: "string", short: "p" },
  "auth-file": { type: "string", short: "A" },
  format: { type: "string", short: "o" },
  precision: { type: "string", short: "w" },
  result: { type: "string", short: "r" },
  "no-fetch": { type: "boolean", short: "n" },
  timer: { type: "boolean", short: "t" },
  verbose: { type: "boolean", short: "v" },
  confirm: { type: "boolean", short: "C" },
  "ignore-errors": { type: "boolean" },
  admin: { type: "boolean" },
  pluginsdir: { type: "string", short: "u" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "V" },
} as const;

type Values = ReturnType<typeof parseFlags<typeof FLAGS>>["values"];

const DEFAULT_PORT = 1239;
const HTTPS_PORT = 443;

export async function readOptions(args: string[]): Promise<Options | "help" | "version"> {
  const { values: flags, positionals } = parseFlags(withValuesAttached(args), FLAGS);
  if (flags.help || flags.version) return flags.help ? "help" : "version";
  if (positionals.length > 0) fail("argument", `Unexpected argument '${positionals[0]}'; give a query after -q`);
  const values = { ...(await readConfiguration(FLAGS)), ...flags };
  return {
    target: await targetOf(flags, values),
    settings: {
      language: values.afl ? "afl" : "aql",
      fetch: !values["no-fetch"],
      timer: values.timer ?? false,
      verbose: values.verbose ?? false,
      format: values.format ?? "dcsv",
    },
    query: flags.query,
    queryFile: flags.query === undefined ? flags["query-file"] : undefined,
    result: values.result ?? "console",
    precision: wholeNumber("precision", values.precision, 1, MAX_PRECISION),
    confirms: values.confirm ?? false,
    ignoresErrors: values["ignore-errors"] ?? false,
  };
}

/** A query may start with a `--` comment, which Node takes for a forgotten value unless it follows an `=`. */
function withValuesAttached(args: string[]): string[] {
  return parseArgs({ args, options: FLAGS, strict: false, tokens: true }).tokens.map((token) => {
    if (token.kind !== "option") return args[token.index];
    return token.value === undefined ? token.rawName : `--${token.name}=${token.value}`;
  });
}

async function targetOf(flags: Values, values: Values): Promise<Target> {
  const namesServer = flags.host !== undefined || flags.port !== undefined;
  if (namesServer && flags.db !== undefined) fail("argument", "--db cannot be used together with -c or -p");
  if (!namesServer && values.db !== undefined) return { database: databaseOf(values) };
  const host = flags.host ?? (process.env.IQUERY_HOST || values.host) ?? "localhost";
  const portText = flags.port ?? (process.env.IQUERY_PORT || values.port);
  const port = wholeNumber("port", portText, 1, 65535) ?? DEFAULT_PORT;
  const address = `${port === HTTPS_PORT ? "https" : "http"}://${isIPv6(host) ? `[${host}]` : host}:${port}`;
  return { server: { url: host.includes("://") ? host : address, token: await readToken(values["auth-file"]) } };
}
