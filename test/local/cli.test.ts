// The built command, as a user runs it.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, beforeEach, expect, it, onTestFinished } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { temporaryBundle } from "../../scripts/bundle.mjs";
import { startServer } from "../../scripts/server-process.mjs";
import { eventually } from "../support/gated-workers.ts";
import { temporaryFolders } from "./temporary-folder.ts";

const bundle = await temporaryBundle();
afterAll(bundle.remove);
const command = join(bundle.folder, "hyperslab.js");
const newFolder = temporaryFolders();
let cwd: string;
beforeEach(() => {
  cwd = newFolder();
});

function start(args: string[], token = "") {
  const child = spawn(process.execPath, [command, ...args], { cwd, env: { ...process.env, HYPERSLAB_TOKEN: token } });
  return { child, stderr: text(child.stderr), status: once(child, "exit").then(([status]) => status) };
}

async function hyperslab(args: string[], { token = "", input = "" } = {}) {
  const { child, stderr, status } = start(args, token);
  child.stdin.end(input);
  return { stdout: await text(child.stdout), stderr: await stderr, status: await status };
}

const printed = (stdout: unknown) => ({ stdout, stderr: "", status: 0 });
const refused = (cause: string) => ({ stdout: "", stderr: expect.stringContaining(cause), status: 1 });

it("has help and a version", async () => {
  expect(await hyperslab(["query", "--help"])).toEqual(printed(expect.stringContaining("Usage:")));
  expect(await hyperslab(["--version"])).toEqual(printed(`${manifest.version}\n`));
});

it.each([
  [[], "Usage:"],
  [["qeury"], "Did you mean 'query'?"],
  [["query"], "Give a query"],
  [["query", "a", "b"], "one argument"],
  [["query", "--precison", "3", "list()"], "Did you mean '--precision'?"],
  [["query", "--precision", "many", "list()"], "whole number"],
  [["query", "--language", "sql", "list()"], "'afl' or 'aql'"],
  [["query", "--db", "a", "--url", "b", "list()"], "cannot be used together"],
  [["query", "--db", join(command, "db"), "list()"], "Cannot open the database"],
  [["query", "--max-dollars", "lots", "list()"], "a number above 0"],
  [["query", "--max-dollars", "1e-12", "list()"], "the ceiling for one query"],
  [["serve", "--port", "70000"], "from 0 to 65535"],
  [["token", "revok", "a"], "Did you mean 'revoke'?"],
  [["token", "create"], "takes one name"],
  [["token", "create", "a", "--role", "root"], "read, write, admin"],
])("refuses %j", async (args, cause) => {
  expect(await hyperslab(args)).toEqual(refused(cause));
});

it("keeps arrays between runs, and reads and writes the user's files", async () => {
  writeFileSync(join(cwd, "in.csv"), "1.23456\n2\n");
  const load = "create array A <v:double>[i=0:1]; load(A, 'in.csv', -2, 'csv'); save(A, 'out.tsv', -2, 'tsv')";
  expect((await hyperslab(["query", "--db", "new/db", load])).status).toBe(0);
  expect(readFileSync(join(cwd, "out.tsv"), "utf8")).toBe("1.23456\n2\n");
  const args = ["query", "--db", "new/db", "-o", "csv", "--precision", "3", "-"];
  expect(await hyperslab(args, { input: "scan(A); aggregate(A, count(*))" })).toEqual(printed("1.23\n2\n2\n"));
});

it("runs a large query on its threads, and then ends", async () => {
  const query = "aggregate(build(<v:int64>[i=1:20000000], i), sum(v))";
  expect(await hyperslab(["query", "-o", "csv", query])).toEqual(printed("200000010000000\n"));
});

it("reports a query's cost if asked", async () => {
  const { stdout, stderr } = await hyperslab(["query", "--stats", "-o", "csv", "build(<v:int64>[i=1:2], i)"]);
  expect(stdout).toBe("1\n2\n");
  expect(stderr).toMatch(/^tasks: 1 \(0 on workers\), read: 0 B, .* estimated cost: \$0\.0\d+\n$/);
});

const ENDLESS = "aggregate(build(<v:double>[i=1:500000000000], sin(i)), sum(v))";

it("cancels a server's query on Ctrl-C, and shows no progress in a pipe", async () => {
  const server = await startServer(command, ["--db", join(cwd, "db"), "--threads", "1"]);
  onTestFinished(server.stop);
  const states = async () => (await (await fetch(`${server.url}/v1/queries?ended=true`)).json()).queries;
  const { child, stderr, status } = start(["query", "--url", server.url, ENDLESS]);
  await eventually(async () => expect(await states()).toMatchObject([{ state: "running" }]));
  child.kill("SIGINT");
  expect([await status, await stderr]).toEqual([130, ""]);
  await eventually(async () => expect(await states()).toMatchObject([{ state: "cancelled" }]));
});

it("lists and cancels the query of another process on the same folder", async () => {
  const { child, stderr, status } = start(["query", "--threads", "1", ENDLESS]);
  onTestFinished(() => void child.kill("SIGKILL"));
  const others = "project(filter(list('queries'), tasks > 0), query_id)";
  const id = await eventually(async () => {
    const { stdout } = await hyperslab(["query", "-o", "csv", others]);
    expect(stdout).not.toBe("");
    return stdout;
  });
  expect(await hyperslab(["query", `cancel(${id})`])).toEqual(printed(""));
  expect([await status, await stderr]).toEqual([1, "error: The query was cancelled\n"]);
});

it("points into a wrong query", async () => {
  expect(await hyperslab(["query", "scan(absent)"])).toEqual(refused("\nscan(absent)\n     ^^^^^^\n"));
});

it("stops quietly when its reader does", async () => {
  const { child, stderr, status } = start(["query", "build(<v:int64>[i=1:5000000], i)"]);
  await once(child.stdout, "data");
  child.stdout.destroy();
  expect([await stderr, await status]).toEqual(["", 0]);
});

it("serves a database with a token and a file area, until it is told to stop", async () => {
  const server = await startServer(command, ["--db", join(cwd, "db"), "--token", "secret"]);
  onTestFinished(server.stop);
  const ask = (query: string, token = "secret", ...flags: string[]) =>
    hyperslab(["query", "--url", server.url, "-o", "csv", ...flags, query], { token });
  const read = (path: string, ...flags: string[]) =>
    ask(`input(<v:int64>[i=0:*], '${path}', -2, 'csv')`, "secret", ...flags);

  const headers = { authorization: "Bearer secret" };
  await fetch(`${server.url}/v1/files/in.csv`, { method: "PUT", headers, body: "4\n5\n" });
  expect(await read("/in.csv")).toEqual(printed("4\n5\n"));
  writeFileSync(join(cwd, "host.csv"), "6\n");
  expect(await read(join(cwd, "host.csv"), "--server-files")).toEqual(refused("host.csv"));
  expect(await ask("scan(absent)")).toEqual(refused("\nscan(absent)\n     ^^^^^^\n"));
  expect(await ask("list()", "wrong")).toEqual(refused("The token is not valid"));
  expect(await server.stop()).toBe(0);
});

it("closes a running server with the first token, and manages tokens by folder and by URL", async () => {
  const server = await startServer(command, ["--db", join(cwd, "db")]);
  onTestFinished(server.stop);
  const remote = (token: string, ...args: string[]) => hyperslab([...args, "--url", server.url], { token });
  expect((await remote("", "query", "list()")).status).toBe(0);

  const admin = (await hyperslab(["token", "create", "ops", "--role", "admin", "--db", "db"])).stdout.trim();
  expect(await remote("", "query", "list()")).toEqual(refused("Send a token"));
  const reader = (await remote(admin, "token", "create", "analyst")).stdout.trim();
  expect(await remote(reader, "token", "list")).toEqual(refused("needs the admin role"));
  const both = /^analyst {2}read {3}20\S+Z\nops {6}admin {2}20\S+Z\n$/;
  expect(await hyperslab(["token", "list", "--db", "db"])).toEqual(printed(expect.stringMatching(both)));

  expect(await remote(admin, "token", "revoke", "analyst")).toEqual(printed(""));
  expect(await remote(reader, "query", "list()")).toEqual(refused("not valid"));
  expect((await hyperslab(["token", "revoke", "ops", "--db", "db"])).stderr).toContain("open again");
});
