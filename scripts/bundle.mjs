import { rmSync } from "node:fs";
import { mkdir, mkdtemp, rm } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** Replaces `outdir` with the commands, the worker thread, the library entry and the chunks that they share. */
export async function bundle(outdir, moreEntries = {}) {
  await rm(outdir, { recursive: true, force: true });
  await build({
    absWorkingDir: ROOT,
    entryPoints: {
      hyperslab: "local/cli/main.ts",
      iquery: "local/iquery/main.ts",
      worker: "local/worker.ts",
      index: "local/index.ts",
      ...moreEntries,
    },
    outdir,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    sourcemap: true,
    // The first three have native parts. The last calls `new Buffer`, which Node warns of outside node_modules.
    // QuickJS calls `require`, which a module lacks.
    external: ["@jitl/quickjs-singlefile-cjs-release-sync", "lmdb", "@duckdb/node-api", "esbuild", "seek-bzip"],
    logLevel: "warning",
  });
}

/** Bundles into a folder that nobody else uses. It is inside the project, from where Node finds node_modules. */
export async function temporaryBundle(moreEntries) {
  await mkdir(join(ROOT, ".cache"), { recursive: true });
  const folder = await mkdtemp(join(ROOT, ".cache", "bundle-"));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  try {
    await bundle(folder, moreEntries);
  } catch (error) {
    remove();
    throw error;
  }
  return { folder, remove };
}
