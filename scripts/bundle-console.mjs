// Writes the console's files to FOLDER/console, where a server looks for them.

import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

export function bundleConsole(folder) {
  return build({
    metafile: true,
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
