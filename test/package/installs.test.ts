// Installs the package as a user would, away from the checkout. What comes from git is the last commit.

import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { ROOT } from "../../scripts/bundle.mjs";
import { startServer } from "../../scripts/server-process.mjs";
import { temporaryFolders } from "../local/temporary-folder.ts";

const newFolder = temporaryFolders();
const env = { ...process.env, NODE_PATH: "" };

async function runIn(cwd: string, command: string, ...args: string[]): Promise<string> {
  const ended = await promisify(execFile)(command, args, { cwd, env }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return ended.stdout;
}

const SOURCES = {
  async "a tarball"() {
    const folder = newFolder();
    await runIn(ROOT, "npm", "pack", "--pack-destination", folder);
    return join(folder, readdirSync(folder)[0]);
  },
  async "a git URL"() {
    return `git+${pathToFileURL(ROOT).href.replace(/\/$/, "")}#${(await runIn(ROOT, "git", "rev-parse", "HEAD")).trim()}`;
  },
};

describe.each(Object.entries(SOURCES))("installed from %s", (_source, locate) => {
  const home = newFolder();
  const run = (command: string, ...args: string[]) => runIn(home, command, ...args);
  const read = (...path: string[]) => readFileSync(join(home, ...path), "utf8");
  const [hyperslab, iquery] = ["hyperslab", "iquery"].map((name) => join(home, "node_modules/.bin", name));
  let installed: string[];

  /** In place of installing them again. */
  function borrow(...names: string[]): void {
    for (const name of names) {
      const link = join(home, "node_modules", name);
      mkdirSync(dirname(link), { recursive: true });
      if (!existsSync(link)) symlinkSync(join(ROOT, "node_modules", name), link);
    }
  }

  async function compile(file: string, ...more: string[]): Promise<void> {
    borrow("@types/node");
    cpSync(join(import.meta.dirname, "consumer", file), join(home, file));
    const flags = ["--strict", "--module", "nodenext", "--target", "es2023", "--types", "node"];
    await run(join(ROOT, "node_modules/.bin/tsc"), ...flags, ...more, file);
  }

  beforeAll(async () => {
    writeFileSync(join(home, "package.json"), '{ "private": true }');
    await run("npm", "install", "--prefer-offline", "--no-audit", "--no-fund", await locate());
    installed = Object.keys(JSON.parse(read("package-lock.json")).packages);
  });

  it("brings neither CDK nor the AWS SDK", () => {
    expect(installed).toContain("node_modules/lmdb");
    expect(installed.filter((name) => /aws|smithy|constructs|esbuild/.test(name))).toEqual([]);
  });

  it("has its licence, and those of what it bundles", () => {
    expect(read("node_modules/hyperslab/LICENSE")).toContain("the Hyperslab authors");
    const notices = read("node_modules/hyperslab/dist/THIRD-PARTY-NOTICES.txt");
    for (const name of ["hono", "@codemirror/view", "@aws-sdk/client-s3"]) expect(notices).toContain(`\n${name} `);
  });

  it("has types, and runs queries on worker threads", async () => {
    await compile("query.mts");
    const printed = JSON.parse(await run(process.execPath, "query.mjs"));
    expect(printed).toEqual({ usedThreads: true, sum: "9000003000000\n", cell: 7, isOurError: true });
  });

  it("finds the packages that it loads only when needed", async () => {
    const stored = "create array Z<v:int64 compression 'bzlib'>[i=0:9999]; store(build(Z, i * i % 1000 / 900), Z)";
    await run(hyperslab, "query", stored);
    expect(await run(hyperslab, "query", "-o", "csv", "between(Z, 30, 30)")).toBe("1\n");
    const defined = "CREATE FUNCTION twice(x double) RETURNS double LANGUAGE JAVASCRIPT AS $$ return 2 * x; $$";
    const used = "SELECT twice(v) FROM build(<v:double>[i=0:0], 21)";
    expect(await run(hyperslab, "query", "--language", "aql", "-o", "csv", `${defined}; ${used}`)).toBe("42\n");
  });

  it("serves the console and iquery", async () => {
    const { url, stop } = await startServer(hyperslab, ["--db", join(home, "served")]);
    onTestFinished(async () => void (await stop()));
    const page = await fetch(url, { headers: { accept: "text/html" } });
    const script = /<script[^>]* src="([^"]+)"/.exec(await page.text())?.[1] ?? "none";
    expect((await fetch(new URL(script, page.url))).headers.get("content-type")).toContain("javascript");
    expect(await run(iquery, "-c", "127.0.0.1", "-p", new URL(url).port, "-aq", "build(<v:int8>[i=4:4], i)")).toContain(
      "{4} 4",
    );
  });

  it("lets a team's own CDK app synthesise the construct, with the functions' code", async () => {
    borrow("aws-cdk-lib", "constructs");
    await compile("app.cts", "--skipLibCheck");
    // Without CDK's command, which would look for credentials, nothing calls AWS.
    await run(process.execPath, "app.cjs");
    const { Resources } = JSON.parse(read("cdk.out/Team.template.json"));
    const assets = Object.values<{ Properties?: { Runtime?: string; Code?: { S3Key?: string } } }>(Resources)
      .flatMap(({ Properties }) => Properties?.Code?.S3Key ?? [])
      .map((key) => join(home, "cdk.out", `asset.${key.replace(".zip", "")}`));
    const handlers = assets.filter((folder) => existsSync(join(folder, "index.js")));
    expect(handlers).toHaveLength(5);
    expect(handlers.filter((folder) => existsSync(join(folder, "console/index.html")))).toHaveLength(1);
  });
});
