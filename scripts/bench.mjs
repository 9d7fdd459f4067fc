// `node scripts/bench.mjs memory|simulate [flags]`: bundles a benchmark with the engine, so that what it measures
// starts and runs as the built product does.

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { temporaryBundle } from "./bundle.mjs";

const ENTRIES = {
  memory: "bench/memory.ts",
  simulate: "bench/simulation/main.ts",
};
const [name, ...flags] = process.argv.slice(2);

const { folder, remove } = await temporaryBundle(ENTRIES);
// Ctrl-C reaches the benchmark too, and this process stays to clean up.
process.on("SIGINT", () => undefined);
const { status } = spawnSync(process.execPath, [join(folder, `${name}.mjs`), ...flags], { stdio: "inherit" });
remove();
process.exitCode = status ?? 1;
