// What someone does first: bring a file, or take the sample.

import { expect, it } from "vitest";
import { climateFile } from "./netcdf.ts";
import { consoleServer, rowsOf, textOf } from "./support.ts";

const { ask, send, visit } = consoleServer();
const leftOver = () => expect.poll(async () => (await (await send("/v1/folders/tmp")).json()).files);

it("leads from a dropped NetCDF file to a heat map of its time mean in two clicks", async () => {
  const { page, button, drop, readAt } = await visit();
  await page.getByText("This database is empty").waitFor();
  await drop("my [climate].nc", climateFile());
  await textOf(page.locator(".inferred")).toBe("Dimensionstime 2lat 4lon 8Attributesheat double, K");
  await rowsOf(page.getByRole("table")).toContain("2000-02-30|67.5|0|367.5");
  expect(await ask("list()")).toBe("");

  await button("Import").click();
  await button("Mean over time").click();
  await page.getByRole("tab", { name: "Plan" }).waitFor();
  await expect.poll(() => readAt(0.05, 0.1)).toBe("lon 0 · lat 67.5 · heat 372.5 K");
  await expect.poll(() => readAt(0.95, 0.9)).toBe("lon 315 · lat -67.5 · heat 244.5 K");
  const corners = await page.locator("canvas").evaluate((canvas: HTMLCanvasElement) => {
    const { data } = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height) ?? { data: [] };
    const opaque = [...data.keys()].filter((at) => at % 4 === 3 && data[at] === 255);
    return [opaque[0], opaque[opaque.length - 1]].map((alpha) => data[alpha - 2]);
  });
  // The north is warm, and in viridis that means more green.
  expect(corners[0]).toBeGreaterThan(200);
  expect(corners[1]).toBeLessThan(50);
  await leftOver().toEqual([]);
});

it("explains a file that it cannot read as it is, takes options, and stores nothing while it previews", async () => {
  const { page, button, drop } = await visit();
  await drop("sales.csv", Buffer.from("day,sold\n03/04/2024,5\n"));
  await textOf(page.getByRole("alert")).toContain("the option dates");
  await page.getByLabel("Options").fill("dates: 'dmy', into: Early");
  await textOf(page.getByRole("alert")).toBe("The options may only say how to read the file");
  await page.getByLabel("Options").fill("dates: 'dmy'");
  await rowsOf(page.getByRole("table")).toEqual(["0|2024-04-03 00:00:00|5"]);
  await button("Import").click();
  await page.getByRole("heading", { name: "sales", exact: true }).waitFor();

  await page
    .locator("input[type=file]")
    .setInputFiles({ name: "more.csv", mimeType: "text/csv", buffer: Buffer.from("day,sold\n2024-05-01,7\n") });
  await page.getByRole("textbox", { name: "Array" }).fill("sales");
  await page.getByLabel("Keep the cells").check();
  await button("Append").click();
  await textOf(page.locator(".heading p")).toMatch(/^2 cells .* version 2 of 2$/);
  expect(await ask("list()")).not.toContain("Early");
  await leftOver().toEqual([]);
});

it("makes the sample, and runs the queries that it offers", async () => {
  const { page, readout } = await visit();
  await page.getByRole("button", { name: "Create sample data" }).click();
  await textOf(page.locator(".heading p")).toMatch(/^777,600 cells .* version 2 of 2$/);
  await page.getByRole("link", { name: "Query" }).click();
  const titles = await page.locator(".examples span").allTextContents();
  expect(titles).toHaveLength(5);
  for (const title of titles.filter((own) => !own.includes("billion"))) {
    await page.getByRole("button", { name: title }).click();
    await textOf(readout).toMatch(/^(Every cell is shown|The .* of each)/);
    await page.reload();
  }
});
