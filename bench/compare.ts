// `npm run bench`: Hyperslab and its peers, on the same data and the same cores. Progress goes to stderr, and the
// tables to stdout.

import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { PROJECT } from "../localstack/processes.ts";
import manifest from "../package.json" with { type: "json" };
import { temporaryBundle } from "../scripts/bundle.mjs";
import { positive } from "./figures.ts";
import { Laboratory, REQUIREMENTS } from "./laboratory.ts";
import { type Effort, inTurns, measure, type Turns } from "./measure.ts";
import { Results } from "./results.ts";
import { sizesAt } from "./suite/datasets.ts";
import { suite } from "./suite/index.ts";
import { ENGINES, type Engine, enginesOf, type Query } from "./suite/query.ts";
import { describe, timesTables } from "./tables.ts";
import { targetsTable } from "./targets.ts";

const HELP = `Usage: npm run bench -- [options]
  --data DIR      keeps the data and the results there, and reuses them
  --only REGEX    the queries whose names match, such as 'scan/|regrid'
  --engines A,B   of ${Object.keys(ENGINES).join(", ")} (default all)
  --resume        skips what has been measured
  --prepare       only makes the data
  --report        only prints the tables
  --scale N       the share of the full number of cells (default 1)
  --threads N     the cores for each engine (default 2)
  --runs N        warm runs in each process (default 5), and more of a quick query
  --fresh N       fresh processes (default 3)
  --seconds N     how long to go on repeating either kind (default 2)
  --limit N       the seconds after which a peer's run is stopped (default 15)`;

const { values: flags } = parseArgs({
  options: {
    data: { type: "string" },
    only: { type: "string", default: "" },
    engines: { type: "string", default: Object.keys(ENGINES).join() },
    resume: { type: "boolean" },
    prepare: { type: "boolean" },
    report: { type: "boolean" },
    scale: { type: "string", default: "1" },
    threads: { type: "string", default: "2" },
    runs: { type: "string", default: "5" },
    fresh: { type: "string", default: "3" },
    seconds: { type: "string", default: "2" },
    limit: { type: "string", default: "15" },
    help: { type: "boolean" },
  },
});
if (flags.help) {
  console.log(HELP);
  process.exit();
}
const NUMBERS = ["scale", "threads", "runs", "fresh", "seconds", "limit"] as const;
const [scale, threads, warmRuns, freshRuns, repeatSeconds, limitSeconds] = NUMBERS.map((it) => positive(it, flags[it]));
const effort: Effort = { warmRuns, freshRuns, repeatSeconds, limitSeconds };
const engines = flags.engines.split(",");
const stranger = engines.find((engine) => !Object.hasOwn(ENGINES, engine));
if (stranger !== undefined) throw new Error(`There is no engine '${stranger}'`);
const sizes = sizesAt(scale);
const queries = suite(sizes);
const chosen = queries.filter(({ name }) => new RegExp(flags.only).test(name));
if (chosen.length === 0) throw new Error(`No query's name matches '${flags.only}'`);

const data = flags.data ? resolve(flags.data, `scale-${scale}`) : mkdtempSync(join(tmpdir(), "hyperslab-bench-"));
mkdirSync(data, { recursive: true });
if (!flags.data) process.on("exit", () => rmSync(data, { recursive: true }));
process.on("SIGINT", () => process.exit(130));
const results = new Results(join(data, `results-${threads}-threads.json`));

function complain(message: string): void {
  console.error(message);
  process.exitCode = 1;
}

async function* attempt(lab: Laboratory, query: Query, engine: Engine): Turns {
  const label = `${process.uptime().toFixed(0).padStart(5)} s  ${query.name.padEnd(28)} ${engine.padEnd(10)}`;
  try {
    if (flags.prepare) return await lab.prepare(query, engine);
    results.set(query.name, engine);
    const measurement = yield* measure(lab, query, engine, effort);
    results.set(query.name, engine, measurement);
    console.error(`${label} warm ${describe(measurement, "warm")}, fresh ${describe(measurement, "fresh")}`);
  } catch (error) {
    complain(`${label} failed: ${error instanceof Error ? error.message : error}`);
  }
}

function setting(): string {
  const pinned =
    readFileSync(join(PROJECT, REQUIREMENTS), "utf8").match(/^(xarray|dask|zarr|tiledb|numpy|astropy)==.*/gm) ?? [];
  const duckdb = `DuckDB ${manifest.devDependencies["@duckdb/node-api"]}`;
  const versions = [`Node ${process.versions.node}`, duckdb, ...pinned.map((line) => line.replace("==", " "))];
  return `${threads} cores of ${cpus()[0]?.model}; ${versions.join(", ")}.
The cubes have ${sizes.times} × ${sizes.rows} × ${sizes.columns} cells, and there are ${sizes.points.toLocaleString("en")} points.
Times are medians, with the peak memory in MB in brackets. A speed-up is over the fastest peer.
"Over" marks a peer that was stopped, and a figure that is therefore a lower bound.`;
}

if (!flags.report) {
  const bundle = await temporaryBundle({ trial: "bench/trial.ts" });
  process.on("exit", bundle.remove);
  const lab = new Laboratory({ data, bundle: bundle.folder, threads });
  const attemptsAt = (query: Query): Turns[] =>
    enginesOf(query.run)
      .filter((engine) => engines.includes(engine) && !(flags.resume && results.get(query.name, engine)))
      .map((engine) => attempt(lab, query, engine));
  const contestOf = ({ contest, name }: Query): string => contest ?? name;
  for (const contest of new Set(chosen.map(contestOf))) {
    await inTurns(chosen.filter((query) => contestOf(query) === contest).flatMap(attemptsAt));
  }
}
if (!flags.prepare) {
  console.log([setting(), ...timesTables(results, chosen), "### Targets", targetsTable(results, sizes)].join("\n\n"));
  for (const problem of queries.flatMap((query) => results.disagreement(query) ?? [])) complain(problem);
}
