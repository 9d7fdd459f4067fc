import { rmSync } from "node:fs";
import { mkdir, mkdtemp } from "node:fs/promises";
import { join } from "node:path";
import { build } from "esbuild";
import { bundleEngine } from "./bundling/engine.mjs";
import { FOR_NODE, ROOT } from "./bundling/options.mjs";

export { ROOT };

/** A program that imports the library gets the built one, as a user's would. */
const builtLibrary = {
  name: "built-library",
  setup: (bundler) =>
    bundler.onResolve({ filter: /\/local\/index\.ts$/ }, () => ({ path: "./index.js", external: true })),
};

/**
 * Builds the engine in a folder that nobody else uses, with each of `programs` beside it as NAME.mjs.
 * The folder is inside the project, from where Node finds node_modules.
 */
export async function temporaryBundle(programs) {
  await mkdir(join(ROOT, ".cache"), { recursive: true });
  const folder = await mkdtemp(join(ROOT, ".cache", "bundle-"));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  try {
    await bundleEngine(folder);
    if (programs) await bundlePrograms(programs, folder);
  } catch (error) {
    remove();
    throw error;
  }
  return { folder, remove };
}

function bundlePrograms(entryPoints, outdir) {
  const output = { outdir, outExtension: { ".js": ".mjs" }, format: "esm", splitting: true, sourcemap: true };
  return build({ ...FOR_NODE, ...output, entryPoints, packages: "external", plugins: [builtLibrary] });
}
