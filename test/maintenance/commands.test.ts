// The built commands, as a user runs them.

import { execFile } from "node:child_process";
import { readdirSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, it, onTestFinished } from "vitest";
import { temporaryBundle } from "../../scripts/bundle.mjs";
import { startServer } from "../../scripts/server-process.mjs";
import { temporaryFolders } from "../local/temporary-folder.ts";
import { appends } from "./support.ts";

const bundle = await temporaryBundle();
afterAll(bundle.remove);
const command = join(bundle.folder, "hyperslab.js");
const cwd = temporaryFolders()();

function hyperslab(...args: string[]): Promise<[status: unknown, stdout: string, stderr: string]> {
  const options = { cwd, env: { ...process.env, HYPERSLAB_TOKEN: "" } };
  return new Promise((resolve) =>
    execFile(process.execPath, [command, ...args], options, (error, ...output) =>
      resolve([error?.code ?? 0, ...output]),
    ),
  );
}

const printed = (pattern: RegExp) => [0, expect.stringMatching(pattern), ""];

it("gc compacts and frees a folder in one run, and check names the object that is then damaged", async () => {
  await hyperslab("query", `create array A<v:int64>[i=0:*]; ${appends(12)}; remove_versions(A)`);
  expect(await hyperslab("gc")).toEqual(
    printed(/^Compacted 1 version of 1 array\nDeleted 24 objects \(.*B\) and 37 catalog items\n$/),
  );
  expect(await hyperslab("check")).toEqual(printed(/^Checked 1 array, 1 version and 1 tile \(\d+ B\): no damage\n$/));

  const folder = join(cwd, ".hyperslab/objects/chunks.d");
  const [file, ...others] = readdirSync(folder);
  truncateSync(join(folder, file), 8);
  const named = expect.stringContaining(`error: A@12: Cannot read the object 'chunks/${file.split(".")[0]}'`);
  expect([others, await hyperslab("check", "A")]).toEqual([
    [],
    [1, expect.stringContaining("1 damaged or missing"), named],
  ]);
});

it("mapreduce runs a file's script on definitions that were copied, and names the line that fails", async () => {
  await hyperslab("query", "--db", "defined", "create function next(n int64) as n + 1");
  expect(await hyperslab("copy", "--from", "defined", "--to", "other", "--definitions")).toEqual(
    printed(/^Copied 1 definition\n$/),
  );
  const script = `export const query = "build(<v:int64>[i=1:2], next(i))", result = { v: "int64" };
    export const map = ({ columns }, params) => Array.from(columns.v, (v) => [v * BigInt(params.by)]);`;
  writeFileSync(join(cwd, "scale.js"), script);
  const scale = (...flags: string[]) => hyperslab("mapreduce", "--db", "other", "scale.js", "-o", "csv", ...flags);
  expect(await scale("--params", '{"by": 10}')).toEqual([0, "20\n30\n", ""]);
  expect(await scale()).toEqual([1, "", expect.stringMatching(/^error: In scale.js, line 2: TypeError.*\n$/)]);
});

it("copy goes from a folder to a server, to a folder, and to another", async () => {
  const server = await startServer(command, ["--db", join(cwd, "served"), "--token", "secret"]);
  onTestFinished(server.stop);
  await hyperslab("query", "--db", "a", "store(build(<v:int64>[i=0:1], i), A); store(build(A, 7), A)");
  const copied = printed(/^Copied 2 versions with 2 tiles/);
  expect(await hyperslab("copy", "--from", "a", "--to", server.url, "--to-token", "secret", "A")).toEqual(copied);
  expect(await hyperslab("check", "--url", server.url, "--token", "secret")).toEqual(printed(/2 versions.*no damage/));
  expect(await hyperslab("copy", "--from", server.url, "--to", "b", "--token", "secret", "A", "B")).toEqual(copied);
  expect(await hyperslab("copy", "--from", "b", "--to", "c", "B")).toEqual(copied);
  expect(await hyperslab("query", "--db", "c", "-o", "csv", "allversions(B)")).toEqual(printed(/^0\n1\n7\n7\n$/));
});

it.each([
  ["gc --db a --url b", "cannot be used together"],
  ["gc --wait soon", "whole number"],
  ["check --db new Absent", "no array named 'Absent'"],
  ["copy --to b A", "needs --from and --to"],
  ["copy --from nowhere --to b A", "no database in 'nowhere'"],
])("refuses %s", async (line, cause) => {
  expect(await hyperslab(...line.split(" "))).toEqual([1, "", expect.stringContaining(cause)]);
});
