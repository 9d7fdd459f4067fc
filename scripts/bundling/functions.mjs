import { join } from "node:path";
import { build } from "esbuild";
import { bundleConsole } from "../bundle-console.mjs";
import { DIST, FOR_NODE } from "./options.mjs";

const FUNCTIONS = ["worker", "planner", "background", "loader", "janitor"];

/** The code of each Lambda, with the version of the AWS SDK that we test, in the folder that the construct uploads. */
export async function bundleFunctions() {
  const outdir = join(DIST, "functions");
  const entryPoints = Object.fromEntries(FUNCTIONS.map((name) => [`${name}/index`, `functions/${name}.ts`]));
  await bundleConsole(join(outdir, "planner"));
  return build({ ...FOR_NODE, entryPoints, outdir, mainFields: ["module", "main"] });
}
