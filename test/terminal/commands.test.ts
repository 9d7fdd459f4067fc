// The built command, in a home folder of the test's own.

import { once } from "node:events";
import { chmodSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { helpOn } from "../../local/cli/help.ts";
import { builtCommands, ON_A_TERMINAL } from "../iquery/support.ts";
import { eventually } from "../support/gated-workers.ts";
import { canRun } from "../support/programs.ts";
import { LONG, memoryServer } from "../support/server.ts";

const { hyperslabPath, newHome } = await builtCommands();

const printed = (stdout: unknown) => ({ stdout, stderr: "", status: 0 });
const refused = (cause: string) => ({ stdout: "", stderr: expect.stringContaining(cause), status: 1 });
const GRID = "build(<v:int64>[i=0:1; j=0:1], 2 * i + j)";

async function setUp() {
  const [server, home] = [await memoryServer({ settings: { regionCells: 2 ** 20 } }), newHome()];
  function hyperslab(args: string[], input = "", variables = {}) {
    const { child, ended } = home.start(process.execPath, [hyperslabPath, ...args], variables);
    child.stdin.end(input);
    return ended;
  }
  const onTerminal = (args: string[], variables = {}) =>
    home.start("python3", [...ON_A_TERMINAL, process.execPath, hyperslabPath, ...args], {
      TERM: "xterm-256color",
      ...variables,
    });
  return { ...server, ...home, hyperslab, onTerminal };
}

it("has a page with an example for each command, in the manual too", () => {
  const source = readFileSync("local/cli/main.ts", "utf8");
  const names = [...source.matchAll(/\["(\w+)", \(\) => import/g)].map(([, name]) => name);
  expect(names).toContain("query");
  for (const name of names) {
    expect(helpOn(name)).toContain(`Example:\n  hyperslab ${name} `);
    expect(readFileSync("docs/terminal.md", "utf8")).toContain(`\`${name} `);
  }
});

it("runs standard input in plain text, up to the first failure or a closed pipe", async () => {
  const { hyperslab, start, url } = await setUp();
  const script = `store(${GRID},\n A); set format csv;\nselect max(v) from A; set format dcsv; between(A, 0, 1, 0, 1); scan(B); list()`;
  expect(await hyperslab(["--url", url], script)).toEqual({
    ...refused("scan(B)\n     ^"),
    stdout: "3\n{i,j} v\n{0,1} 1\n",
  });
  const { child, ended } = start(process.execPath, [hyperslabPath, "--url", url]);
  child.stdout.destroy();
  await once(child.stdout, "close");
  child.stdin.end("scan(A); scan(B);");
  expect(await ended).toEqual(printed(""));
});

it("keeps named connections, and their tokens to their owner and their server", async () => {
  const { hyperslab, home, url, tokens } = await setUp();
  const { token } = await tokens.create({ name: "me", role: "admin" });
  const path = join(home, ".config/hyperslab/connections.json");
  expect(await hyperslab(["connection", "add", "lab", "--url", url, "--token", "-"], `${token}\n`)).toEqual(
    printed(""),
  );
  expect(statSync(path).mode & 0o777).toBe(0o600);
  expect(
    await Promise.all([
      hyperslab(["connection", "list"]),
      hyperslab(["query", "-c", "lab", "-o", "csv", GRID]),
      hyperslab(["token", "list"], "", { HYPERSLAB_CONNECTION: "lab" }),
      hyperslab(["query", "--url", url, GRID], "", { HYPERSLAB_CONNECTION: "lab" }),
      hyperslab(["query", "-c", "lab", "--url", url, GRID]),
      hyperslab(["copy", "--from", "@lap", "--to", "db", "A"]),
    ]),
  ).toEqual([
    printed(`lab  ${url}  (with a token)\n`),
    printed("0\n1\n2\n3\n"),
    printed(expect.stringMatching(/^me {2}admin/)),
    refused("Send a token"),
    refused("cannot be used together"),
    refused("Did you mean 'lab'?"),
  ]);
  chmodSync(path, 0o644);
  expect(await hyperslab(["query", "-c", "lab", GRID])).toEqual(refused("chmod 600"));
  await hyperslab(["connection", "remove", "lab"]);
  expect(readFileSync(path, "utf8")).toBe("{}\n");
});

it.runIf(canRun("python3"))("colours a heat map only on a terminal, and not with NO_COLOR", async () => {
  const { hyperslab, onTerminal, url } = await setUp();
  const args = ["query", "--url", url, "-o", "heatmap", GRID];
  const [coloured, plain, piped] = await Promise.all([
    onTerminal(args).ended,
    onTerminal(args, { NO_COLOR: "1" }).ended,
    hyperslab(args),
  ]);
  expect(coloured.stdout).toContain("\x1b[0;38;5;53;48;5;53m▀");
  expect(piped).toEqual(printed(expect.stringMatching(/^v by i and j\n0 ┤·+░+\n[\P{Cc}\n]+$/u)));
  expect(plain.stdout.replaceAll("\r", "")).toContain(piped.stdout);
});

it.runIf(canRun("python3"))("is a shell on a terminal, with completion, progress, Ctrl-C and a history", async () => {
  const { onTerminal, url, gate, queries, home } = await setUp();
  const { child, output, ended } = onTerminal(["--url", url], { NO_COLOR: "1" });
  async function type(keys: string, answer: RegExp): Promise<void> {
    output.stdout = "";
    child.stdin.write(keys);
    await eventually(() => expect(output.stdout).toMatch(answer));
  }
  await eventually(() => expect(output.stdout).toContain("afl> "));
  await type(`store(${GRID},\r`, /\.\.\.> /);
  await type("  squares);\r", /Done in .*afl> /s);
  await type("set rows 1\r", /afl> /);
  await type("scan(squa", /squa/);
  await type("\t", /res/);
  await type(");\r", /i {2}j {2}v\r\n─ {2}─ {2}─\r\n0 {2}0 {2}0\r\n4 rows in .* 1 shown.*afl> /s);
  await type("heatmap scan(absent);\r", /no array named 'absent'.*afl> /s);
  gate.allow(0);
  await type(`${LONG};\r`, /\[-+\] 0\/\d+ tasks/);
  await type("\x03", /Cancelled.*afl> /s);
  expect(await queries.list(true)).toContainEqual(expect.objectContaining({ state: "cancelled" }));
  child.stdin.write("quit\r");
  expect((await ended).status).toBe(0);
  const history = readFileSync(join(home, ".config/hyperslab/history"), "utf8");
  expect(history.split("\n").slice(0, 3)).toEqual([`store(${GRID}, squares);`, "set rows 1", "scan(squares);"]);
});
