// Makes dist/, which is the whole package. `node scripts/build.mjs functions` renews only the Lambdas' code.

import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { build } from "esbuild";
import { bundleConsole } from "./bundle-console.mjs";
import { bundleEngine } from "./bundling/engine.mjs";
import { bundleFunctions } from "./bundling/functions.mjs";
import { noticesFor } from "./bundling/notices.mjs";
import { COMMON_JS, DIST, ROOT } from "./bundling/options.mjs";

function bundleConstruct() {
  const outfile = join(DIST, "cdk.js");
  return build({ ...COMMON_JS, entryPoints: ["infra/index.ts"], outfile, external: ["aws-cdk-lib", "constructs"] });
}

function declareTypes() {
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "--project", join(ROOT, "scripts/bundling/tsconfig.json")], {
    stdio: "inherit",
  });
}

/** In a clone, `npx hyperslab` links the package and so runs `prepare`, which would build it all again before the command. */
function isBuiltAlready() {
  const { npm_command, npm_lifecycle_event } = process.env;
  return npm_command === "exec" && npm_lifecycle_event === "prepare" && existsSync(join(DIST, "hyperslab.js"));
}

if (process.argv[2] === "functions") await bundleFunctions();
else if (!isBuiltAlready()) {
  await rm(DIST, { recursive: true, force: true });
  const forNode = await Promise.all([bundleEngine(DIST), bundleFunctions(), bundleConstruct()]);
  const builds = [...forNode.map((result) => [ROOT, result]), [join(ROOT, "web"), await bundleConsole(DIST)]];
  await writeFile(join(DIST, "THIRD-PARTY-NOTICES.txt"), noticesFor(builds));
  declareTypes();
}
