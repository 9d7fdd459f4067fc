#!/usr/bin/env node
// The `hyperslab` command. Each subcommand loads only what it needs, so that it starts quickly.

import { fail } from "../../core/model/errors.ts";
import { didYouMean } from "../../core/model/suggest.ts";
import manifest from "../../package.json" with { type: "json" };
import { report } from "./report.ts";

const COMMANDS = new Map([
  ["check", () => import("./check.ts")],
  ["copy", () => import("./copy.ts")],
  ["gc", () => import("./gc.ts")],
  ["query", () => import("./query.ts")],
  ["import", () => import("./import.ts")],
  ["export", () => import("./export.ts")],
  ["mapreduce", () => import("./mapreduce.ts")],
  ["serve", () => import("./serve.ts")],
  ["token", () => import("./token.ts")],
]);

const HELP = `Usage:
  hyperslab query [--db DIR | --url URL] [--language afl|aql] [-o FORMAT] 'QUERY; QUERY'
  hyperslab import [--db DIR | --url URL] [--dims COLUMNS] [--append] FILE... ARRAY
  hyperslab export [--db DIR | --url URL] [-o FORMAT] ARRAY FILE
  hyperslab mapreduce [--db DIR | --url URL] [--params JSON] [--into ARRAY] [-o FORMAT] SCRIPT
  hyperslab serve [--db DIR] [--port N] [--host ADDRESS]
  hyperslab token [--db DIR | --url URL] create NAME [--role ROLE] | list | revoke NAME
  hyperslab gc    [--db DIR | --url URL] [--wait SECONDS]       compacts, and deletes what no version needs
  hyperslab check [--db DIR | --url URL] [ARRAY...]             names each damaged or missing object
  hyperslab copy  --from DIR|URL --to DIR|URL ARRAY [NEW_NAME]  with all of its versions
  hyperslab copy  --from DIR|URL --to DIR|URL --definitions     all functions, aggregates and macros

  --db DIR             the database's folder, created if need be (default .hyperslab)
  --url URL            a server to use instead
  --token TOKEN        the token to send, or for serve to take as an admin's (default $HYPERSLAB_TOKEN)
  --language afl|aql   the query's language (default afl)
  -o, --format FORMAT  dcsv (the default), csv, csv+, tsv, ...
  --precision N        significant digits of floating-point values (default 6)
  --stats              report the query's tasks, bytes, requests and cost on stderr
  --role ROLE          read (the default), write or admin
  --port N             0 takes any free port (default 8080)
  --host ADDRESS       where to listen (default 127.0.0.1); any but loopback needs tokens
  --allow-host NAME    a further name by which clients reach the server; needs tokens
  --gc-minutes N       how often serve runs gc; 0 for never (default 10)
  --wait SECONDS       how long gc waits for running statements (default 30)
  --from-token TOKEN   for copy to send to that side instead; likewise --to-token
  --threads N          worker threads (default one for each core)
  --cache-mb N         each thread's cache of tiles
  --max-cells N        the limit on the size of a query
  --max-dollars N      the ceiling on a query's cost, as estimated for AWS
  -h, --help           this text
  --version            the version

A query of - is read from standard input.

import reads CSV, TSV and JSON Lines (also gzipped), Parquet, Arrow, Zarr, NetCDF, HDF5 and .npy.
A FILE may be a folder, a prefix or a quoted pattern. These take the place of what it would infer:
  --dims A,B           columns that become dimensions, in place of row
  --append             add to the array: rows, or along time (or --along DIMENSION)
  --format NAME        csv, jsonl, parquet, arrow, zarr, netcdf, hdf5 or npy
  --columns A,B        read only these; for grids, --variables A,B and --group NAME
  --types A:TYPE,...   such as zip:string,price:double
  --dates dmy|mdy      the order in 03/04/2024
  --decimal .|,        the mark in 1.234 and 1,234
  --nulls A,B          the texts that mean null, besides an empty field
  --[no-]header        whether the first line has names; without, --names A,B gives them
  --skip N, --footer N lines to leave out at the start and at the end
  --ragged             columns that a row or a file lacks are null
  --delimiter C, --quote C, --escapes, --encoding NAME, --[no-]subseconds, --no-decode, --no-times

export writes .csv, .tsv, .jsonl (each also with .gz), .parquet, .arrow, .npy or .zarr; - is standard output.
  --query QUERY        export its result, in place of ARRAY
  --coordinates WHERE  first, last or none
  --spreadsheet        CSV for a spreadsheet: text that looks like a formula stays text

Example:
  hyperslab query 'store(build(<v:double>[i=0:9], i * i), A); aggregate(A, avg(v))'
  hyperslab import weather.csv weather --dims station,day
  hyperslab export weather weather.parquet
`;

async function main(args: string[]): Promise<number> {
  const [name, ...rest] = args;
  if (name === undefined) {
    process.stderr.write(HELP);
    return 1;
  }
  const wantsHelp = name === "help" || args.includes("--help") || args.includes("-h");
  if (wantsHelp || args.includes("--version")) {
    process.stdout.write(wantsHelp ? HELP : `${manifest.version}\n`);
    return 0;
  }
  const load = COMMANDS.get(name) ?? fail("argument", `Unknown command '${name}'${didYouMean(name, COMMANDS.keys())}`);
  return (await load()).run(rest);
}

// A write that matters learns of its failure through its callback; without a listener, Node would also throw it.
process.stdout.on("error", () => undefined);
process.exitCode = await main(process.argv.slice(2)).catch(report);
