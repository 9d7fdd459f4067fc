// The commands, the worker thread and the library are one script, in which a module runs when it is first
// needed. V8 can keep such a file compiled, whereas Node takes 150 ms to find and parse the same code as modules.

import { execFileSync } from "node:child_process";
import { copyFile, mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { COMMON_JS, ROOT } from "./options.mjs";

const ENTRIES = {
  hyperslab: "./local/cli/main.ts",
  iquery: "./local/iquery/main.ts",
  worker: "./local/worker.ts",
  index: "./local/index.ts",
};

/** These are small enough to run in the planner, which thereby calls the workers' code too. */
const TYPICAL_QUERIES = `
  store(build(<v:double>[i=0:99:0:50; j=0:99], i * j % 1000 / 100.0), A);
  between(A, 1, 2, 3, 4);
  aggregate(apply(filter(A, v > 1), w, v * 2 + 1), sum(w), count(*));
  aggregate(A, avg(v), j)`;

/** LMDB's JavaScript goes into the bundle too. It finds its binary from its own package, and we use no MessagePack. */
const lmdb = {
  name: "lmdb",
  setup(bundler) {
    bundler.onResolve({ filter: /^msgpackr$/ }, ({ kind, resolveDir }) =>
      bundler.resolve("msgpackr/pack", { kind, resolveDir }),
    );
    bundler.onResolve({ filter: /^node-gyp-build-optional-packages$/ }, ({ resolveDir }) => ({
      namespace: "lmdb",
      path: "binary",
      pluginData: resolveDir,
    }));
    bundler.onLoad({ namespace: "lmdb", filter: /^binary$/ }, ({ pluginData }) => ({
      resolveDir: pluginData,
      contents: `
        import { existsSync } from "node:fs";
        import { join } from "node:path";
        import load from "node-gyp-build-optional-packages/node-gyp-build.js";
        export default () => load(require.resolve.paths("lmdb").map((folder) => join(folder, "lmdb")).find(existsSync));`,
    }));
  },
};

export async function bundleEngine(outdir) {
  const starters = Object.entries(ENTRIES).map(([name, path]) => `exports.${name} = () => require("${path}");`);
  const result = await build({
    ...COMMON_JS,
    stdin: { contents: starters.join("\n"), resolveDir: ROOT },
    write: false,
    // The first calls `new Buffer`, which Node warns of outside node_modules. The second is large, and seldom used.
    external: ["seek-bzip", "@jitl/quickjs-singlefile-cjs-release-sync"],
    // With templates as strings, only regular expressions and comments are left with characters to escape.
    supported: { "dynamic-import": false, "template-literal": false },
    plugins: [lmdb],
  });
  await mkdir(outdir, { recursive: true });
  await writeFile(
    join(outdir, "engine.js"),
    `(function (exports, require, __filename) {${inAscii(result.outputFiles[0].text)}})`,
  );
  await writeStubs(outdir);
  await keepCompiled(outdir);
  return result;
}

/** One character past Latin-1 would double the size of the whole text in memory. */
function inAscii(code) {
  return code.replace(/[\u0080-\uffff]/g, (it) => `\\u${it.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

async function writeStubs(outdir) {
  const start = (name) => `require("./load.js").load().${name}();\n`;
  const write = (name, text, mode) => writeFile(join(outdir, name), text, { mode });
  await copyFile(join(ROOT, "scripts/bundling/load.cjs"), join(outdir, "load.js"));
  await write("package.json", '{ "type": "commonjs" }\n');
  await write("worker.js", start("worker"));
  for (const name of ["hyperslab", "iquery"]) await write(`${name}.js`, `#!/usr/bin/env node\n${start(name)}`, 0o755);
  // An `import` finds the names in the second line, which never runs.
  await write("index.js", `module.exports = ${start("index")}0 && (module.exports = { ${await libraryNames()} });\n`);
}

async function libraryNames() {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [ENTRIES.index],
    format: "esm",
    write: false,
    metafile: true,
  });
  return Object.values(metafile.outputs)[0].exports.join(", ");
}

async function keepCompiled(outdir) {
  const folder = await mkdtemp(join(tmpdir(), "hyperslab-build-"));
  try {
    const script = "require(process.argv[1]).load({ keep: true }).hyperslab()";
    const args = ["--eval", script, join(outdir, "load.js"), "query", "--db", folder, TYPICAL_QUERIES];
    execFileSync(process.execPath, args, { stdio: ["ignore", "ignore", "inherit"] });
  } finally {
    await rm(folder, { recursive: true });
  }
}
