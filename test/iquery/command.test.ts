// The built command against a server of the test's own, whose port every call names.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { hashOf } from "../../core/service/access/tokens.ts";
import { freePort } from "../../localstack/processes.ts";
import { eventually } from "../support/gated-workers.ts";
import { canRun } from "../support/programs.ts";
import { LONG, memoryServer, type ServerSetup } from "../support/server.ts";
import { builtCommands, ON_A_TERMINAL } from "./support.ts";

const { iqueryPath, newHome } = await builtCommands();

const THIRDS = "build(<v:double>[i=1:2], i / 3.0)";
const DONE = "Query was executed successfully\n";

const printed = (stdout: unknown) => ({ stdout, stderr: "", status: 0 });
const refused = (cause: string, status = 1) => ({ stdout: "", stderr: expect.stringContaining(cause), status });

async function setUp(setup?: ServerSetup) {
  const server = await memoryServer(setup);
  const home = newHome();
  const { hostname, port } = new URL(server.url);
  function bare(args: string[], { input = "", variables = {} } = {}) {
    const { child, ended } = home.start(process.execPath, [iqueryPath, ...args], variables);
    child.stdin.end(input);
    return ended;
  }
  const address = ["-c", hostname, "-p", port];
  const iquery: typeof bare = (args, options) => bare([...address, ...args], options);
  return { ...server, ...home, port, address, bare, iquery };
}

it("speaks AQL unless told otherwise, and takes combined flags", async () => {
  const { iquery, bare, url } = await setUp();
  expect(await iquery(["-aq", `-- two rows\nstore(${THIRDS}, A);`])).toEqual(printed(DONE));
  expect(await iquery(["-q", "select * from A"])).toEqual(printed("{i} v\n{1} 0.333333\n{2} 0.666667\n"));
  expect(await bare(["-c", url, "-ocsv+:l", "-w", "2", "--afl", "--query=scan(A); filter(A, false)"])).toEqual(
    printed("i,v\n1,0.33\n2,0.67\ni,v\n"),
  );
  expect(await iquery(["-naCq", "scan(A); filter(A, v > 0)", "-f", "ignored"])).toEqual(
    printed('Query "scan(A)" was executed successfully\nQuery "filter(A, ..." was executed successfully\n'),
  );
});

it("stops at the first failure, unless told to ignore errors", async () => {
  const { iquery, write } = await setUp();
  write("job.afl", `store(${THIRDS}, A);\n\nscan(\n  absent);\nremove(A)`);
  const stopped = await iquery(["-af", "job.afl"]);
  expect(stopped).toMatchObject({ stdout: DONE, status: 1 });
  expect(stopped.stderr.split("\n")).toEqual([
    "Error in file 'job.afl' near line 3",
    expect.stringMatching(/^UserQueryException in file: /),
    "Error id: scidb::SCIDB_SE_QPROC::SCIDB_LE_ARRAY_DOESNT_EXIST",
    "Error description: Query processor error. There is no array named 'absent'.",
    "  absent)",
    "  ^^^^^^",
    "",
  ]);
  const input = "scan(; build(<v:int64>[i=0:0], 1 / i); remove(A)";
  const carriedOn = await iquery(["-an", "--ignore-errors"], { input });
  expect(carriedOn).toEqual({ stdout: DONE, stderr: expect.stringMatching(/PARSING_ERROR.*zero/s), status: 0 });
});

it("obeys its own commands, in any case", async () => {
  const { iquery } = await setUp();
  const script = [
    "SET LANG AFL; set format csv:E; set format xml; set colour; set",
    `set no fetch; ${THIRDS}; set Fetch; set timer; ${THIRDS}; set no timer`,
    "set verbose; build(<v:bool>[i=0:0], true); set no verbose; help; help('scan'); Quit; scan(absent)",
  ];
  const { stdout, stderr, status } = await iquery([], { input: script.join(";\n") });
  expect([stderr.match(/^Cannot set '.*?'/gm), status]).toEqual([
    ["Cannot set 'format xml'", "Cannot set 'colour'"],
    0,
  ]);
  const expected = [
    "^Lang: +AFL\nFetch: +YES\nTimer: +NO\nVerbose: +NO\nFormat: +csv:E\n",
    `${DONE}0.333333\n0.666667\nQuery execution time: \\d+ms\n`,
    "Result schema: build<v:bool> .*Plan:\n{stage}.*\ntrue\nQuery ID: 0.\\d{19}\n",
    "set +show the settings.*leave\n.*scan\\(",
  ];
  expect(stdout).toMatch(new RegExp(expected.join(""), "s"));
});

it("empties the file of results at the first of them, and adds the others", async () => {
  const { iquery, write, home } = await setUp();
  const into = (result: string, query: string) => iquery(["-o", "csv", "-r", result, "-aq", query]);
  const contents = () => readFileSync(join(home, "out"), "utf8");
  write("out", "old");
  expect(await into("out", `store(${THIRDS}, A); scan(A); op_count(A)`)).toEqual(printed(DONE));
  expect(contents()).toBe("0.333333\n0.666667\n2\n");
  expect([await into("out", "filter(A, false)"), contents()]).toEqual([printed(""), ""]);
  expect(await into("stderr", "op_count(A)")).toEqual({ stdout: "", stderr: "2\n", status: 0 });
  expect(await into("/dev/null", "scan(A)")).toEqual(printed(""));
  expect(await into("no/folder", "scan(A)")).toEqual(refused("Cannot write 'no/folder'"));
});

it("prefers a flag to the environment, and that to iquery.conf", async () => {
  const { bare, write, port, home } = await setUp();
  const closed = await freePort();
  const configure = (folder: string, port: number | string) =>
    write(`${folder}/scidb/iquery.conf`, JSON.stringify({ host: "127.0.0.1", port, afl: true, format: "csv", x: 1 }));
  const count = ["-q", `op_count(${THIRDS})`];
  configure(".config", Number(port));
  expect(await bare(count)).toEqual(printed("2\n"));
  configure("other", closed);
  const variables = { XDG_CONFIG_HOME: join(home, "other") };
  expect(await bare([...count, "--ignore-errors"], { variables })).toEqual(refused(`127.0.0.1:${closed}`, 2));
  expect(await bare(count, { variables: { ...variables, IQUERY_PORT: port } })).toEqual(printed("2\n"));
  expect(await bare([...count, "-p", port], { variables: { IQUERY_PORT: String(closed) } })).toEqual(printed("2\n"));
  write(".config/scidb/iquery.conf", '{"afl": "yes"}');
  expect(await bare([...count, "-p", port])).toEqual(refused('"afl" must be a boolean'));
});

it("finds its token in an authentication file of either kind", async () => {
  const { iquery, write } = await setUp({ admission: { secretHash: async () => hashOf("a=b") } });
  const list = ["-naq", "list()"];
  expect(await iquery(list)).toEqual(refused("token", 2));
  expect(await iquery(list, { variables: { HYPERSLAB_TOKEN: "a=b" } })).toEqual(printed(DONE));
  write(".config/scidb/iquery.auth", '{"user-name": "me", "user-password": "a=b"}');
  write("good.ini", "[other]\r\nuser-password=no\r\n[security_password]\r\nuser-name = me\r\nuser-password = a=b\r\n");
  write("bad.ini", "[security_password]\nuser-name=me\n[other]\nuser-password=a=b\n");
  const variables = { SCIDB_CONFIG_USER: "bad.ini" };
  expect(await iquery(list)).toEqual(printed(DONE));
  expect(await iquery(list, { variables })).toEqual(refused("'bad.ini' has no user-password"));
  expect(await iquery([...list, "-A", "good.ini"], { variables })).toEqual(printed(DONE));
});

it("opens a folder, where paths are the user's own files", async () => {
  const { bare, write } = await setUp();
  write("in.csv", "4\n");
  const query = "store(input(<v:int64>[i], 'in.csv', -2, 'csv'), A); scan(A); filter(A, false)";
  expect(await bare(["--db", "db", "--threads=1", "-ocsv", "-aq", query])).toEqual(printed(`${DONE}4\n`));
});

it("passes a query's notes on as warnings", async () => {
  const { iquery, send } = await setUp();
  await send("/v1/files/t.csv", { method: "PUT", body: "a b,c\n1,2\n" });
  const stderr = expect.stringMatching(/^Warnings during execution:\n.+\n/);
  expect(await iquery(["-ocsv", "-aq", "import('t.csv')"])).toEqual({ stdout: "1,2\n", stderr, status: 0 });
});

it("explains itself, and what it cannot take", async () => {
  const { iquery, write } = await setUp();
  write("latin1.afl", Uint8Array.of(0xe9));
  const cases: [string[], object][] = [
    [["-h"], printed(expect.stringContaining("--no-fetch"))],
    [["-V"], printed(expect.stringContaining("SciDB Version: 19.11.5"))],
    [["-f", "absent"], refused("Cannot read 'absent'")],
    [["-f", "latin1.afl"], refused("not UTF-8")],
    [["--timre"], refused("Did you mean '--timer'?")],
    [["-a", "list()"], refused("give a query after -q")],
    [["-w", "0"], refused("whole number")],
    [["--db", "db"], refused("cannot be used together")],
  ];
  expect(await Promise.all(cases.map(([args]) => iquery(args)))).toEqual(cases.map(([, expected]) => expected));
});

it.each(["SIGINT", "SIGTERM"] as const)("cancels its query at %s", async (signal) => {
  const { start, address, gate, queries } = await setUp();
  gate.allow(0);
  const { child, ended } = start(process.execPath, [
    iqueryPath,
    ...address,
    "--ignore-errors",
    "-aq",
    `${LONG}; list()`,
  ]);
  await gate.untilHeld();
  child.kill(signal);
  expect(await ended).toEqual(refused("SCIDB_LE_QUERY_CANCELLED"));
  expect(await queries.list(true)).toMatchObject([{ state: "cancelled" }]);
});

it.runIf(canRun("python3"))("prompts on a terminal, survives errors and Ctrl-C, and keeps a history", async () => {
  const { start, address, gate, write, home } = await setUp();
  write(".config/scidb/iquery.history", "earlier;\n");
  const { child, output, ended } = start("python3", [...ON_A_TERMINAL, process.execPath, iqueryPath, ...address]);
  async function type(keys: string, answer: RegExp): Promise<void> {
    output.stdout = "";
    child.stdin.write(keys);
    await eventually(() => expect(output.stdout).toMatch(answer));
  }
  await eventually(() => expect(output.stdout).toContain("AQL% "));
  await type("set lang afl;\r", /AFL% /);
  await type("scan(\r", /CON> /);
  await type("absent);\r", /ARRAY_DOESNT_EXIST.*AFL% /s);
  await type("half a\r", /CON> /);
  await type("\x03", /AFL% /);
  gate.allow(0);
  child.stdin.write(`${LONG};\r`);
  await gate.untilHeld();
  await type("\x03", /QUERY_CANCELLED.*AFL% /s);
  gate.open();
  await type("\x1b[A\r", /\{0\} 820.*AFL% /s);
  child.stdin.write("exit\r");
  expect((await ended).status).toBe(0);
  const history = readFileSync(join(home, ".config/scidb/iquery.history"), "utf8");
  expect(history).toBe(`earlier;\nset lang afl;\nscan(\nabsent);\nhalf a\n${LONG};\nexit\n`);
});
