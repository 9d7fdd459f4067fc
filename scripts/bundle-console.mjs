// `node scripts/bundle-console.mjs FOLDER` writes the console's files to FOLDER/console, where a server looks for them.

import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

export async function bundleConsole(folder) {
  await build({
    absWorkingDir: fileURLToPath(new URL("../web", import.meta.url)),
    entryPoints: ["main.tsx", "index.html", "icon.svg"],
    loader: { ".html": "copy", ".svg": "copy" },
    outdir: join(resolve(folder), "console"),
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2023",
    logLevel: "warning",
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await bundleConsole(process.argv[2]);
