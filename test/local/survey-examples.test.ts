// The examples as commands, against plain loops over the catalog. test/interop/test_fits.py has Astropy open the map.

import { execFile } from "node:child_process";
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { decode } from "fast-png";
import { afterAll, expect, it } from "vitest";
import { temporaryBundle } from "../../scripts/bundle.mjs";
import { temporaryFolders } from "./temporary-folder.ts";

const NAMES = ["bands", "coverage"];
const bundle = await temporaryBundle(Object.fromEntries(NAMES.map((name) => [name, `examples/survey/${name}.ts`])));
afterAll(bundle.remove);
for (const name of NAMES) copyFileSync(`examples/survey/${name}.script.js`, join(bundle.folder, `${name}.script.js`));

const newFolder = temporaryFolders();
const catalog = (name: string) => JSON.parse(readFileSync(`node_modules/d3-celestial/data/${name}.json`, "utf8"));
const STARS = catalog("stars.14").features;

const run = async (name: string, ...args: string[]): Promise<string> =>
  (await promisify(execFile)(process.execPath, [join(bundle.folder, `${name}.mjs`), ...args])).stdout;

it("counts the combinations of bands, by map and reduce and in AQL", async () => {
  const names = catalog("starnames");
  const expected: Record<string, number> = {};
  for (const { id, properties } of STARS) {
    const bands = [properties.bv, ...["bayer", "flam", "var", "gl"].map((key) => names[id]?.[key])];
    const key = bands.map((value, at) => (value ? "CBFVG"[at] : "-")).join("");
    expected[key] = (expected[key] ?? 0) + 1;
  }
  const output = await run("bands");
  const reduced = [...output.matchAll(/^([CBFVG-]{5}) +(\d+)$/gm)].map(([, key, count]) => [key, Number(count)]);
  const grouped = [...output.matchAll(/^((?:true,|false,){5})(\d+)$/gm)].map(([, flags, count]) => [
    [..."CBFVG"].map((letter, at) => (flags.split(",")[at] === "true" ? letter : "-")).join(""),
    Number(count),
  ]);
  expect(reduced.sort()).toEqual(Object.entries(expected).sort());
  expect(grouped.sort()).toEqual(reduced);
});

it("maps the stars, in the image from the south and in the picture from the north", async () => {
  const expected = Array.from({ length: 90 }, () => new Array<number>(180).fill(0));
  for (const { geometry } of STARS) {
    const [longitude, dec] = geometry.coordinates;
    expected[45 + Math.floor(dec / 2)][(180 + Math.floor(longitude / 2)) % 180]++;
  }
  const folder = newFolder();
  await run("coverage", folder);
  const pixels = readFileSync(join(folder, "coverage.fits")).subarray(2880);
  expect(expected.map((row, y) => row.map((_, x) => pixels.readInt32BE(4 * (180 * y + x))))).toEqual(expected);
  const { data, width } = decode(readFileSync(join(folder, "coverage.png")));
  const levels = expected.map((row) => row.map((stars) => 1 + Math.round(254 * Math.min(1, stars / 30))));
  expect(expected.map((row, y) => row.map((_, x) => data[5 * (89 - y) * width + 5 * x]))).toEqual(levels);
});
