// `npm run bench:memory`: stores, then aggregates, an array of incompressible doubles, all in this one process.

import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { openDatabase, queryText } from "../local/index.ts";
import { megabytes, positive } from "./figures.ts";
import { fraction } from "./suite/datasets.ts";

const LIMIT_BYTES = 1e9;

const { values: flags } = parseArgs({
  options: { gigabytes: { type: "string", default: "4" }, threads: { type: "string", default: "2" } },
});
const cells = Math.round((positive("gigabytes", flags.gigabytes) * 2 ** 30) / 8);
const peakBytes = () => process.resourceUsage().maxRSS * 1024;

const folder = await mkdtemp(join(tmpdir(), "hyperslab-memory-"));
const database = await openDatabase(folder, { threads: positive("threads", flags.threads) });
const interruption = new AbortController();
process.once("SIGINT", () => interruption.abort());

async function step(name: string, query: string): Promise<string> {
  const start = performance.now();
  const answer = await queryText(database, query, { format: "tsv", precision: 17, signal: interruption.signal });
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  console.log(`${name}: ${seconds} s, peak resident memory ${megabytes(peakBytes())} MB`);
  return answer;
}

try {
  await step("store", `store(build(<v:double>[i=0:${cells - 1}], ${fraction("i", 1)}), A)`);
  // The squares are in no manifest, so every cell must be read.
  const answer = await step("aggregate", "aggregate(apply(A, square, v * v), count(square), avg(square))");
  let stored = 0;
  for await (const { size } of database.ports.objects.list("")) stored += size;
  console.log(`${cells} cells: ${megabytes(cells * 8)} MB as doubles, ${megabytes(stored)} MB on disk`);

  const [count, meanSquare] = answer.split("\t").map(Number);
  const isUniform = Math.abs(meanSquare - 1 / 3) < 2 / Math.sqrt(cells);
  if (count !== cells || !isUniform) throw new Error(`The answer is wrong: ${answer}`);
  if (peakBytes() >= LIMIT_BYTES) throw new Error(`The peak is over the limit of ${megabytes(LIMIT_BYTES)} MB`);
} finally {
  await database.close();
  await rm(folder, { recursive: true });
}
