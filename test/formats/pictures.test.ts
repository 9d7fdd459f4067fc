import { decode } from "fast-png";
import stringWidth from "string-width";
import { describe, expect, test } from "vitest";
import { memoryDatabase, type Setup, TINY_TASKS } from "../support/engine.ts";
import { axis, putZarr } from "../support/zarr-files.ts";

async function png(query: string, format = "png", setup?: Setup) {
  const { run, files } = memoryDatabase(setup);
  await run(`save(${query}, 'a.png', format: '${format}')`);
  const { width, height, data, palette = [], text } = decode(await files.get("a.png"));
  const rows = Array.from({ length: height }, (_, row) => [...data.subarray(row * width, (row + 1) * width)]);
  return { rows, palette, text };
}

const draw = async (query: string, options = "", setup?: Setup) =>
  (await memoryDatabase(setup).run(query, { format: `heatmap:${options}` })).split("\n");

describe.each([undefined, TINY_TASKS])("png", (setup) => {
  test("has a pixel for each cell, clear where there is no finite value", async () => {
    const values = "'[[(0),(127),(254)],[(null),(inf),()]]'";
    const { rows, palette, text } = await png(`build(<v:double>[i=5:6; j=-1:1], ${values}, true)`, "png", setup);
    expect(rows).toEqual([
      [1, 128, 255],
      [0, 0, 0],
    ]);
    expect([palette[0][3], palette[1], palette[255]]).toEqual([0, [68, 1, 84, 255], [253, 231, 37, 255]]);
    expect(text).toEqual({ Comment: "Viridis, linear from 0 to 254" });
  });

  test("averages blocks to fit, and puts north up and east right", async () => {
    const { rows } = await png(
      "build(<v:int64>[lon=0:5; lat=0:3], 100 * (lat / 2) + lon / 2 * 10 + lon % 2 * 2)",
      "png:width=3,min=1,max=255",
      setup,
    );
    expect(rows).toEqual([
      [101, 111, 121],
      [1, 11, 21],
    ]);
  });
});

test("has a logarithmic scale, and one colour for one value", async () => {
  expect((await png("build(<v:double>[i=0:0; j=0:3], iif(j = 0, 0, pow(10, j)))", "png:log")).rows).toEqual([
    [0, 1, 128, 255],
  ]);
  expect((await png("build(<v:bool>[i=0:0; j=0:1], true)")).rows).toEqual([[128, 128]]);
});

test.each([undefined, TINY_TASKS])("draws the box around the cells, with axes and a bar", async (setup) => {
  const query = "between(build(<v:double>[t=0:9; lat=-90:90; lon=0:359], 10 * (lat - 40) + lon), 3, 40, 0, 3, 41, 2)";
  expect(await draw(query, "width=25,height=12", setup)).toEqual([
    "v by lat and lon",
    "41 ┤▓▓▓▓████████",
    "   │▓▓▓▓████████",
    "40 ┤············",
    "   │············",
    "   └┬───┬───┬───",
    "    0   1   2",
    "",
    "    ····:::░░░░▒▒▒▓▓▓████",
    "    0         6        12",
    "",
  ]);
});

test.each([
  [[-60, 0, 60], { units: "degrees_north" }, ["60█", "0░", "-60·"]],
  [[60, 0, -60], { units: "degrees_north" }, ["60█", "0░", "-60·"]],
  [[5, 10, 15], { positive: "down" }, ["5·", "10░", "15█"]],
])("labels %j with its values, the right way up", async (values, properties, expected) => {
  const database = memoryDatabase();
  const v = { dimensions: { i: 3, j: 1 }, values: Float64Array.from(values), properties: { units: "K" } };
  await putZarr(database, "a.zarr", { ...axis("i", Float64Array.from(values), properties), v });
  const text = await database.run("import('a.zarr')", { format: "heatmap" });
  expect(text).toMatch(/^v \(K\) by i/);
  expect([...text.matchAll(/(\S+) ┤(.)/g)].map(([, label, shade]) => label + shade)).toEqual(expected);
});

test("starts a long axis at its first value, and says so if there is nothing to draw", async () => {
  expect((await draw("build(<v:double>[t=0:9999; j=0:2], t)", "height=9"))[1]).toMatch(/^0 ┤/);
  expect(await draw("build(<v:double>[i=0:1; j=0:1], null)")).toEqual(["The array has no value that can be drawn", ""]);
});

test("uses the colours that the terminal has, and ends each line in none", async () => {
  const query = "build(<v:double>[i=0:1; j=0:0], i)";
  const lineOf = async (colors: number) => (await draw(query, `colors=${colors},height=1`))[1];
  expect(await lineOf(24)).toMatch(/^0 ┤.\[0;38;2;68;1;84;48;2;68;1;84m▀+.\[0m$/);
  expect(await lineOf(8)).toMatch(/^0 ┤.\[0;38;5;53;48;5;53m▀+.\[0m$/);
});

test("keeps within its room, and prints no control character of a label", async () => {
  const rows = "apply(build(<v:double>[k=0:399], k), s, '\x1b[2J東京' + string(k % 20), t, k / 20)";
  const lines = await draw(`redimension(${rows}, <v:double>[s(string); t=0:19])`, "width=50,height=20");
  expect(lines[1]).toMatch(/^\\x1b\[2J東… ┤/);
  expect(lines.join("")).not.toMatch(/\p{Cc}/u);
  expect(Math.max(...lines.map((line) => stringWidth(line)))).toBeLessThanOrEqual(50);
  expect(lines.length).toBeLessThanOrEqual(21);
});

test.each([
  ["build(<v:double>[i=0:3], i)", "", "draws two dimensions, and the array has i;"],
  ["build(<v:double>[i=0:1; j=0:1; k=0:1], i)", "", "the array has i, j, k; use slice"],
  ["build(<v:string>[i=0:1; j=0:1], 'a')", "", "draws numbers"],
  ["build(<v:double>[i=0:1; j=0:1], 1)", "widht=3", "no option 'widht=3'"],
  ["build(<v:double>[i=0:1; j=0:1], 1)", "width=0", "from 1 to 4096"],
  ["build(<v:double>[i=0:1; j=0:1], 1)", "log,min=0", "above 0"],
])("refuses %s with '%s'", async (query, options, cause) => {
  await expect(draw(query, options)).rejects.toThrow(cause);
});
