import { expect, it } from "vitest";
import type { QueryStatus } from "../../core/service/queries/record.ts";
import { consoleServer, rowsOf, textOf } from "./support.ts";

const { ask, send, visit } = consoleServer();

it("regrids on the server as one zooms, cancels what is stale, and is sent little", async () => {
  const grids = async (): Promise<QueryStatus[]> =>
    (await (await send("/v1/queries?ended=true")).json()).queries.filter(({ query }: QueryStatus) =>
      query.includes("regrid("),
    );
  const { run, surface, readout } = await visit();
  // The whole would take minutes.
  await run("build(<v:int64>[y=0:131071; x=0:131071], x - y)");
  await expect.poll(async () => (await grids()).map(({ state }) => state)).toEqual(["running"]);
  for (let step = 0; step < 7; step++) await surface.press("+");
  await textOf(readout).toMatch(/^x 6553[56] · y 6553[56] · avg of v -?\d(\.5)?$/);
  await expect.poll(async () => (await grids()).filter(({ ended }) => !ended)).toEqual([]);
  const all = await grids();
  expect(all[0].state).toBe("cancelled");
  const sizes = all.flatMap(({ result }) => result?.bytes ?? []);
  expect(sizes).not.toEqual([]);
  expect(Math.max(...sizes)).toBeLessThan(2.1e6);

  for (let step = 0; step < 8; step++) await surface.press("+");
  await surface.press("ArrowRight");
  await textOf(readout).toMatch(/^x 65536 · y 6553(5 · v 1|6 · v 0)$/);
});

it("slices with sliders, turns the axes, and puts the greatest latitude on top", async () => {
  const { page, run, choose, readAt } = await visit();
  await run("build(<v:double>[lat=-2:2; level=5:9; lon=10:14], iif(lon = 12, nan, 100 * level + 10 * lat + lon - 10))");
  await expect.poll(() => readAt(0.1, 0.1)).toBe("lon 10 · lat 2 · v 520");
  await expect.poll(() => readAt(0.5, 0.1)).toBe("lon 12 · lat 2 · v empty");
  await page.getByRole("slider", { name: "level" }).press("End");
  await expect.poll(() => readAt(0.9, 0.9)).toBe("lon 14 · lat -2 · v 884");
  await choose("Columns", "lat");
  await expect.poll(() => readAt(0.9, 0.3)).toBe("lat 2 · lon 11 · v 921");
});

it.each([
  [
    "far from 0 and unbounded",
    "redimension(apply(build(<v:int64>[k=0:1], k), i, 4000000000000000001 + k, j, k), <v:int64>[i=0:*; j=0:*])",
    "j 1 · i 4000000000000000002 · v 1",
  ],
  [
    "with labels",
    "redimension(apply(build(<v:int64>[j=0:1], j), s, iif(j = 0, 'fig', 'pear')), <v:int64>[s(string)=2,2,0; j=0:1])",
    "j 1 · s pear · v 1",
  ],
  [
    "with two attributes of one name",
    "join(build(<v:int64>[i=0:1; j=0:1], i + j), build(<v:int64>[i=0:1; j=0:1], 0))",
    "j 1 · i 1 · v 2",
  ],
  ["of text", "build(<v:string>[i=0:1; j=0:1], 'a')", "j 1 · i 1 · count of v 1"],
])("draws an array %s", async (_, query, corner) => {
  const { run, tab, readAt } = await visit();
  await run(query);
  await tab("Heat map");
  await expect.poll(() => readAt(0.9, 0.9)).toBe(corner);
});

it("draws a data frame as a line and as histograms", async () => {
  const { page, run, tab, choose, readout, surface } = await visit();
  await run(
    "project(flatten(apply(build(<v:double>[i=0:2999], i % 30 / 10.0), kind, iif(i < 1000, 'few', 'many'))), v, kind)",
  );
  await tab("Line");
  await textOf(readout).toBe("The mean and range of each 5 cells");
  for (let step = 0; step < 8; step++) await surface.press("+");
  await textOf(readout).toMatch(/^row (1499 · v 2.9|1500 · v 0)$/);
  await tab("Histogram");
  const bars = () => expect.poll(() => page.locator(".bar title").allTextContents());
  await bars().toEqual(expect.arrayContaining(["0.3 to 0.35: 100 cells", "0.25 to 0.3: 0 cells"]));
  await choose("Value", "kind");
  await bars().toEqual(["many: 2,000 cells", "few: 1,000 cells"]);
});

it("shows an array's schema and tiles, and what changed between its versions", async () => {
  await ask(`store(filter(build(<v:double>[i=0:9:0:5], iif(i = 1, null, iif(i = 2, nan, i))), i < 8), A);
    store(filter(build(A, iif(i = 1 or i = 3, null, iif(i = 2, nan, iif(i = 4, 6.5, i)))), i > 0), A)`);
  const { page, tab, readout } = await visit("#array=A");
  await tab("Schema");
  await rowsOf(page.getByRole("table", { name: "Dimensions" })).toEqual([
    expect.stringMatching(/^i\|0:9\|5\|0\|[01] to 9$/),
  ]);
  await tab("Chunk map");
  await textOf(readout).toMatch(/^1 tile,/);
  await tab("Versions");
  await textOf(page.locator(".figures")).toBe("changed2added2removed1same5");
  await rowsOf(page.getByRole("table", { name: "Cells" })).toEqual(["3|null|3|null", "4|2.5|4|6.5"]);
  await page.getByRole("link", { name: "@1" }).click();
  await textOf(page.locator(".heading p")).toMatch(/^8 cells .* version 1 of 2$/);
});

it.each([
  "create array B<v:double>[i; j]",
  "create temp array B<v:double>[i=0:1]; store(build(B, 1), B)",
  "store(flatten(build(<v:double>[i=0:1], 1)), B); store(B, B)",
])("opens every tab after %s", async (query) => {
  await ask(query);
  const { page } = await visit("#array=B");
  await page.getByRole("tab", { name: "Schema" }).waitFor();
  for (const title of await page.getByRole("tab").allTextContents()) {
    await page.getByRole("tab", { name: title }).first().click();
    await page
      .getByRole("tabpanel", { name: title })
      .locator("td, canvas, circle, rect, .empty:not(:has(.busy)):not(:empty), .readout:not(:empty), .problem")
      .first()
      .waitFor({ state: "attached" });
    expect(await page.getByRole("alert").allTextContents(), title).toEqual([]);
  }
  await ask("remove(B)");
});

it("fits a narrow window, and follows the system's theme until it is switched", async () => {
  await ask("store(build(<v:double>[y=0:19; x=0:19], x), Narrow)");
  const { page, button } = await visit("", { viewport: { width: 380, height: 700 }, colorScheme: "dark" });
  await button("Arrays").press("Enter");
  await page.getByRole("link", { name: "Narrow" }).press("Enter");
  await page.locator("canvas").waitFor();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(380);
  await page.getByRole("tab", { name: "Heat map" }).press("ArrowLeft");
  await page.getByRole("table", { name: "Cells" }).waitFor();

  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  expect(await background()).toBe("rgb(20, 23, 28)");
  await button("Switch between light and dark").click();
  await page.reload();
  expect(await background()).toBe("rgb(255, 255, 255)");
});
