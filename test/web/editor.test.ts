import { readFile } from "node:fs/promises";
import { beforeAll, expect, it } from "vitest";
import { consoleServer, rowsOf, textOf } from "./support.ts";

const { ask, visit } = consoleServer();

beforeAll(async () => {
  await ask("store(build(<warmth:int64>[day=0:2499], day * 2), Weather)");
});

it("completes operators, arrays and attributes, with the server's help", async () => {
  const { page, editor } = await visit();
  await page.getByRole("link", { name: "Weather" }).waitFor();
  for (const [typed, offered] of [
    ["regr", "regrid"],
    ["(Wea", "Weather"],
    [", 10, avg(warm", "warmth"],
  ]) {
    await editor.pressSequentially(typed);
    const option = page.getByRole("option", { name: offered }).first();
    if (offered === "regrid") await textOf(page.locator(".cm-completionInfo")).toContain("Cuts the array into blocks");
    await option.click();
  }
  expect(await editor.textContent()).toBe("regrid(Weather, 10, avg(warmth))");
  await textOf(page.locator(".hint")).toContain("The mean");
  await editor.press("ControlOrMeta+a");
  await editor.pressSequentially("(");
  await textOf(editor).toBe("(regrid(Weather, 10, avg(warmth)))");
  await editor.pressSequentially("x");
  await textOf(editor).toBe("(x)");
});

it("marks errors where they are, as one types and after a run, in both languages", async () => {
  const { page, editor, run, choose } = await visit();
  const marked = page.locator(".cm-lintRange-error");
  await editor.fill("scan(Weather) 42");
  await textOf(marked).toBe("42");
  await run("list();\nfilter(Weather, wormth > 1)");
  await textOf(page.getByRole("alert")).toContain("warmth");
  await textOf(marked).toBe("wormth");
  await choose("Language", "AQL");
  await run("select warmth from Wether");
  await textOf(marked).toBe("Wether");
  await run("select warmth from Weather where day = 4");
  await rowsOf(page.getByRole("table")).toEqual(["4|8"]);
  expect(await marked.count()).toBe(0);
});

it("runs a write once, whatever is then looked at", async () => {
  const { page, run, tab, choose } = await visit();
  await run("create array Log<v:int64>[i]; filter(append(build(<v:int64>[i=0:0], 7), Log), true); scan(Log)");
  await page.getByRole("link", { name: "Log" }).waitFor();
  await tab("Histogram");
  await textOf(page.locator(".readout")).toContain("1 value ");
  await choose("Statement", "2. filter(append(build(<v:int64>[i=0:0], 7), Log),…");
  await rowsOf(page.getByRole("table")).toEqual(["0|7"]);
  expect(await page.getByRole("tab").allTextContents()).toEqual(["Table", "Plan"]);
  expect(await ask("op_count(versions(Log))")).toBe("1\n");

  await run("create macro logged() as filter(append(build(<v:int64>[i=0:0], 8), Log), true); logged()");
  await rowsOf(page.getByRole("table")).toContain("1|8");
  expect(await page.getByRole("tab").allTextContents()).toEqual(["Table", "Plan"]);
});

it("scrolls through a result page by page, and shows its plan", async () => {
  const { page, run, tab } = await visit();
  await run("scan(Weather)");
  await tab("Table");
  for (const footer of ["The first 2,000 cells; scroll for more", "2,500 cells"]) {
    await page.locator(".rows").press("End");
    await textOf(page.locator(".view footer span").first()).toBe(footer);
  }
  await page.locator(".rows").press("End");
  await rowsOf(page.getByRole("table")).toContain("2499|4998");
  expect(await page.getByRole("row").count()).toBeLessThan(60);
  await tab("Plan");
  await rowsOf(page.getByRole("table")).toEqual([expect.stringContaining("|2,500|")]);
});

it("keeps users' text as text, in the page and in a CSV file, and every digit of an integer", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  const cells = `apply(build(<"=sum":string>[i=-1:0], iif(i < 0, '=1+1', '${markup}')), __proto__, -1.5, big, 9007199254740993)`;
  await ask(`store(${cells}, "it's ""odd"" <b>")`);
  const { page, button, tab } = await visit();
  await page.getByRole("link", { name: `it's "odd" <b>` }).click();
  await rowsOf(page.getByRole("table")).toEqual(["-1|=1+1|-1.5|9007199254740993", `0|${markup}|-1.5|9007199254740993`]);
  const [download] = await Promise.all([page.waitForEvent("download"), button("Download CSV").click()]);
  const lines = (await readFile(await download.path(), "utf8")).trim().split(/\r?\n/);
  expect(lines.map((line) => line.replaceAll('"', ""))).toEqual([
    "i,'=sum,__proto__,big",
    "-1,'=1+1,-1.5,9007199254740993",
    `0,${markup},-1.5,9007199254740993`,
  ]);
  await tab("Histogram");
  await textOf(page.locator(".readout")).toBe("2 values · min -1.5 · mean -1.5 · max -1.5");
});

it("refuses inline styles and scripts, which these tests would notice", async () => {
  const { page, faults } = await visit();
  await page.evaluate(() => document.body.setAttribute("style", "color: red"));
  await expect(page.addScriptTag({ content: "document.title = 'ran'" })).rejects.toThrow();
  await expect.poll(() => faults).toContain("Violated style-src-attr");
  await expect.poll(() => faults).toContain("Violated require-trusted-types-for");
  expect(await page.title()).toBe("Hyperslab");
  faults.length = 0;
});
