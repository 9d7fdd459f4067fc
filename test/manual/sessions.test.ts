// Types the commands of the README and the tutorial into a shell. To write their output anew: `npx vitest run test/manual -u`.

import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../scripts/bundle.mjs";
import { builtCommands } from "../iquery/support.ts";
import { blocksIn, readPage } from "./pages.ts";

const { hyperslabPath, newHome } = await builtCommands();

const NPX = 'npx() { shift; npm_command=exec "$NODE" "$HYPERSLAB" "$@"; }';

/** A folder like a fresh clone. A command must succeed there, and gives what it prints on both streams. */
function newClone() {
  const { home, start, write } = newHome();
  symlinkSync(join(ROOT, "node_modules"), join(home, "node_modules"));
  async function type(command: string): Promise<string> {
    const variables = { NODE: process.execPath, HYPERSLAB: hyperslabPath };
    const { stdout, status } = await start("sh", ["-ec", `exec 2>&1; ${NPX}; ${command}`], variables).ended;
    expect(status, `${command}\n${stdout}`).toBe(0);
    return stdout;
  }
  return { type, write };
}

/** `$ ` starts a command in a `console` block, and an indented line continues one that has a quote open. */
async function expectSessionsOf(path: string, type: (command: string) => Promise<string>): Promise<void> {
  const page = readPage(path);
  const sessions: string[] = [];
  for (const block of page.match(blocksIn("console")) ?? []) {
    let session = "";
    for (const [typed, command] of block.matchAll(/^\$ ((?:"[^"]*"|.)*)\n/gm)) session += typed + (await type(command));
    sessions.push(session);
  }
  expect(sessions.length).toBeGreaterThan(1);
  await expect(page.replace(blocksIn("console"), () => sessions.shift() ?? "")).toMatchFileSnapshot(join(ROOT, path));
}

/** A classic NetCDF file with one variable of integers, `tas`, which count up from 0. */
function netcdfOf(dimensions: Record<string, number>): Buffer {
  const words = (values: number[]) => Buffer.from(Int32Array.from(values).buffer).swap32();
  const name = (text: string) => [words([text.length]), Buffer.from(text.padEnd((text.length + 3) & ~3, "\0"))];
  const lengths = Object.values(dimensions);
  const cells = lengths.reduce((a, b) => a * b);
  const [DIMENSIONS, VARIABLES, INT, NO_ATTRIBUTES] = [10, 11, 4, [0, 0]];
  const header = Buffer.concat([
    Buffer.from("CDF\x01"),
    words([0, DIMENSIONS, lengths.length]),
    ...Object.entries(dimensions).flatMap(([dimension, length]) => [...name(dimension), words([length])]),
    words([...NO_ATTRIBUTES, VARIABLES, 1]),
    ...name("tas"),
    words([lengths.length, ...lengths.keys(), ...NO_ATTRIBUTES, INT, 4 * cells]),
  ]);
  return Buffer.concat([header, words([header.length + 4, ...Array(cells).keys()])]);
}

const hintIn = (output: string): string => output.trimEnd().split("\n").at(-1) ?? "";

test("the README leads from a NetCDF file to a heat map of its time mean", async () => {
  const { type, write } = newClone();
  write("climate.nc", netcdfOf({ time: 12, lat: 18, lon: 36 }));
  await expectSessionsOf("README.md", type);
  const [, hint] = /^To draw.*\n(.*)$/m.exec(readPage("README.md")) ?? [];
  // The mean of the first place is 5.5 maps of 648 cells, and that of the last is 647 more.
  expect(await type(hint)).toMatch(/^tas_avg by lat and lon\n.*█.* 3564 .* 4211\n$/s);
});

test("the command that import suggests runs as it is, whatever the names", async () => {
  const { type, write } = newClone();
  write("odd.nc", netcdfOf({ lon: 4, lat: 3, level: 2, time: 2 }));
  const output = await type(`npx hyperslab import --db 'my db' odd.nc 'it'\\''s $HOME'`);
  expect(await type(hintIn(output))).toMatch(/^tas_avg by lat and lon\n.* 0\.5 .* 44\.5\n$/s);
});

test("the tutorial's commands print what it shows", () => expectSessionsOf("docs/tutorial.md", newClone().type));
