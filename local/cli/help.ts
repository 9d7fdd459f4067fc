// The text of `--help`, for the whole command and for each of its subcommands.

import { fail } from "../../core/model/errors.ts";
import { didYouMean } from "../../core/model/suggest.ts";

interface Page {
  /** What follows the name. */
  readonly usage: string;
  readonly summary: string;
  readonly options: readonly string[];
  readonly examples: readonly string[];
}

const WHERE = "[--db DIR | --url URL]";

const DB = "--db DIR                the database's folder, created if need be (default .hyperslab)";
const THREADS = "--threads N             worker threads (default one for each core)";
const TARGET = [
  DB,
  "--url URL               a server to use instead",
  "--token TOKEN           the token to send it (default $HYPERSLAB_TOKEN)",
  "-c, --connection NAME   a saved folder or server (default $HYPERSLAB_CONNECTION)",
];
const ENGINE = [
  THREADS,
  "--cache-mb N            each thread's cache of tiles",
  "--max-cells N           the limit on the size of a query",
  "--max-dollars N         the ceiling on a query's cost, as estimated for AWS",
];
const SESSION = ["--stats                 report the tasks, bytes, requests and cost on stderr", ...TARGET, ...ENGINE];
const RESULT = [
  "-o, --format FORMAT     dcsv (the default), csv, csv+, tsv, jsonl, arrow, heatmap, png, ...",
  "--precision N           significant digits of floating-point values (default 6)",
];
const SERVER_FILES = "--server-files          with --url, paths name the server's files, and none is sent or fetched";

const PAGES = new Map<string, Page>(
  Object.entries({
    query: {
      usage: `${WHERE} [--language afl|aql] [-o FORMAT] 'QUERY; QUERY'`,
      summary: "Runs statements and prints their results. A query of - is read from standard input.",
      options: ["--language afl|aql      the query's language (default afl)", ...RESULT, SERVER_FILES, ...SESSION],
      examples: [
        "query 'store(build(<v:double>[y=0:39; x=0:79], sin(x / 9.0) * y), A); aggregate(A, avg(v))'",
        "query -o heatmap 'scan(A)'",
        "query --language aql -o csv 'SELECT max(v) FROM A GROUP BY y'",
      ],
    },
    import: {
      usage: `${WHERE} [--dims COLUMNS] [--append] FILE... ARRAY`,
      summary: "Stores files as an array, inferring the schema. A FILE may be a folder, a prefix or a quoted pattern.",
      options: [
        "--format NAME           csv, jsonl, parquet, arrow, zarr, netcdf, hdf5, npy or fits",
        "--dims A,B              columns that become dimensions, in place of row",
        "--append                add to the array: rows, or along time (or --along DIMENSION)",
        "--columns A,B           read only these; for grids, --variables A,B and --group NAME",
        "--hdu NUMBER|NAME       the part of a FITS file to read",
        "--types A:TYPE,...      such as zip:string,price:double",
        "--dates dmy|mdy         the order in 03/04/2024",
        "--decimal .|,           the mark in 1.234 and 1,234",
        "--nulls A,B             the texts that mean null, besides an empty field",
        "--[no-]header           whether the first line has names; without, --names A,B gives them",
        "--skip N, --footer N    lines to leave out at the start and at the end",
        "--ragged                columns that a row or a file lacks are null",
        "--delimiter C, --quote C, --escapes, --encoding NAME, --[no-]subseconds, --no-decode, --no-times",
        ...SESSION,
      ],
      examples: ["import weather.csv weather --dims station,day"],
    },
    export: {
      usage: `${WHERE} [-o FORMAT] ARRAY FILE`,
      summary:
        "Writes .csv, .tsv, .jsonl (each also with .gz), .parquet, .arrow, .npy, .zarr, .fits or .png; - is standard output.",
      options: [
        "-o, --format FORMAT     in place of the one that the file's name implies",
        "--query QUERY           export its result, in place of ARRAY",
        "--coordinates WHERE     first, last or none",
        "--spreadsheet           CSV for a spreadsheet: text that looks like a formula stays text",
        ...SESSION,
      ],
      examples: ["export weather weather.parquet", "export --query 'regrid(A, 2, 2, avg(v))' small.png"],
    },
    mapreduce: {
      usage: `${WHERE} [--params JSON] [--into ARRAY] [-o FORMAT] SCRIPT`,
      summary: "Runs a script's mapper and reducer on the workers. A script of - is read from standard input.",
      options: [
        "--params JSON           what the mapper and the reducer get as their last argument",
        "--into ARRAY            store the rows, in place of printing them",
        ...RESULT,
        ...SESSION,
      ],
      examples: [`mapreduce count.js --params '{"least": 3}'`],
    },
    serve: {
      usage: "[--db DIR] [--port N] [--host ADDRESS]",
      summary: "Serves a database over HTTP. It is open to this machine unless tokens exist.",
      options: [
        "--port N                0 takes any free port (default 8080)",
        "--host ADDRESS          where to listen (default 127.0.0.1); any but loopback needs tokens",
        "--allow-host NAME       a further name by which clients reach the server; needs tokens",
        "--token TOKEN           one to take as an admin's (default $HYPERSLAB_TOKEN)",
        "--gc-minutes N          how often to run gc; 0 for never (default 10)",
        DB,
        ...ENGINE,
      ],
      examples: ["serve --db data --port 8080"],
    },
    connection: {
      usage: "add NAME (--db DIR | --url URL [--token TOKEN]) | list | remove NAME",
      summary: "Names a folder or a server, for --connection. The names are in ~/.config/hyperslab/connections.json.",
      options: ["--token TOKEN           the server's; - asks for it, or reads it from standard input"],
      examples: ["connection add lab --db data", "query -c lab 'list()'"],
    },
    token: {
      usage: `${WHERE} create NAME [--role ROLE] | list | revoke NAME`,
      summary: "Manages a server's tokens. A new one is printed once, and cannot be shown again.",
      options: ["--role ROLE             read (the default), write or admin", ...TARGET],
      examples: ["token create analyst --role write"],
    },
    gc: {
      usage: `${WHERE} [--wait SECONDS]`,
      summary: "Compacts arrays, and deletes what no version needs.",
      options: ["--wait SECONDS          how long to wait for running statements (default 30)", ...TARGET, THREADS],
      examples: ["gc --wait 5"],
    },
    check: {
      usage: `${WHERE} [ARRAY...]`,
      summary: "Reads every version, and names each damaged or missing object.",
      options: [...TARGET, THREADS],
      examples: ["check weather"],
    },
    copy: {
      usage: "--from PLACE --to PLACE [--definitions] [ARRAY [NEW_NAME]]",
      summary:
        "Copies an array with all of its versions. A PLACE is a folder, a URL, or @ and the name of a connection.",
      options: [
        "--definitions           copy all functions, aggregates and macros",
        "--token TOKEN           the token to send (default $HYPERSLAB_TOKEN)",
        "--from-token TOKEN      the one for that side instead; likewise --to-token",
        THREADS,
      ],
      examples: ["copy --from .hyperslab --to backup weather"],
    },
  }),
);

const section = (title: string, lines: readonly string[]): string =>
  `${title}:\n${lines.map((line) => `  ${line}\n`).join("")}`;
const commands = (lines: readonly string[]): string[] => lines.map((line) => `hyperslab ${line}`);

export function failUnknownCommand(name: string): never {
  return fail("argument", `Unknown command '${name}'${didYouMean(name, PAGES.keys())}`);
}

export function helpOn(name?: string): string {
  if (name === undefined) return overview();
  const { usage, summary, options, examples } = PAGES.get(name) ?? failUnknownCommand(name);
  return [
    section("Usage", commands([`${name} ${usage}`])),
    `${summary}\n`,
    section("Options", options),
    section("Example", commands(examples)),
  ].join("\n");
}

function overview(): string {
  const usages = [...PAGES].map(([name, { usage }]) => `${name} ${usage}`);
  return [
    section("Usage", commands([WHERE, ...usages, "COMMAND --help | --version"])),
    "With no command it opens a shell, or runs the statements on standard input. It then takes the options of query.\n",
    section("Options", TARGET),
    section(
      "Example",
      commands(["import winds.nc winds", "query -o heatmap 'aggregate(winds, avg(u), latitude, longitude)'"]),
    ),
  ].join("\n");
}
