// `npm run screenshot` makes docs/console.png, from the build in dist/ and the data of the package vega-datasets.

import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { ROOT } from "./bundle.mjs";
import { launchChromium } from "./chromium.ts";
import { startServer } from "./server-process.mjs";

const QUERY = `-- The rain and snow of 2016, on a logarithmic scale (NOAA Climate Forecast System, version 2)
project(apply(Precipitation, log10_mm, log10(max(mm, 100))), log10_mm)`;

const dataset = (name: string) => readFile(join(ROOT, "node_modules/vega-datasets/data", name));

/** The grid has a cell for each degree, in rows from the north. */
async function precipitation(): Promise<Buffer> {
  type Raster = { width: number; translate: [number, number]; values: number[] };
  const { width, translate, values }: Raster = JSON.parse(String(await dataset("annual-precip.json")));
  const rows = values.map((mm, at) => [
    translate[1] - Math.floor(at / width) - 0.5,
    translate[0] + (at % width) + 0.5,
    mm,
  ]);
  return Buffer.from(["latitude,longitude,mm", ...rows].join("\n"));
}

async function importCsv(page: Page, array: string, buffer: Buffer, options: string): Promise<void> {
  await page.locator("input[type=file]").setInputFiles({ name: `${array}.csv`, mimeType: "text/csv", buffer });
  await page.getByLabel("Options").fill(options);
  await page.getByRole("button", { name: "Import", exact: true }).click();
  await page.getByRole("heading", { name: array, exact: true }).waitFor();
}

const folder = await mkdtemp(join(tmpdir(), "hyperslab-screenshot-"));
const browser = await launchChromium();
const server = await startServer(join(ROOT, "dist/hyperslab.js"), ["--db", folder]);
try {
  const page = await browser.newPage({ viewport: { width: 1200, height: 760 } });
  page.setDefaultTimeout(120_000);
  await page.goto(server.url);
  await importCsv(page, "Precipitation", await precipitation(), "dims: 'latitude, longitude'");
  await importCsv(page, "Weather", await dataset("weather.csv"), "dims: 'location, date'");
  await page.getByRole("link", { name: "Query" }).click();
  await page.getByRole("textbox", { name: "Query" }).fill(QUERY);
  await page.getByRole("button", { name: "Run" }).click();
  await page.locator("canvas").waitFor();
  await page.getByRole("application").hover({ position: { x: 290, y: 210 } });
  await page.screenshot({ path: join(ROOT, "docs/console.png") });
} finally {
  await browser.close();
  await server.stop();
  await rm(folder, { recursive: true });
}
