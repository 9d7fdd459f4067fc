import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const DIST = fileURLToPath(new URL("../../dist", import.meta.url));

/** @type {import("esbuild").BuildOptions} */
export const FOR_NODE = {
  metafile: true,
  absWorkingDir: ROOT,
  bundle: true,
  platform: "node",
  target: "node20",
  logLevel: "warning",
};

/** @type {import("esbuild").BuildOptions} */
export const COMMON_JS = {
  ...FOR_NODE,
  format: "cjs",
  // The sources are modules, which are strict and know their own URL.
  banner: { js: '"use strict"; const bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
  define: { "import.meta.url": "bundleUrl" },
};
