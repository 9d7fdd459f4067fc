// A server with tokens: signing in, and watching what others do.

import { expect, it } from "vitest";
import { consoleServer, rowsOf, textOf } from "./support.ts";

const SECRET = "the-first-admin-token";
const LONG = "aggregate(build(<v:double>[i=1:200000000000], sin(i)), sum(v))";
const { ask, send, visit } = consoleServer(SECRET);

async function signedIn(token: string) {
  const visited = await visit("", { refusals: [401] });
  await visited.page.getByLabel("Token").fill(token);
  await visited.page.keyboard.press("Enter");
  return visited;
}

it("takes only a valid token, offers a reader no import, and asks again once the token is revoked", async () => {
  const { token } = await (
    await send("/v1/tokens", { method: "POST", body: '{"name": "ada", "role": "read"}' })
  ).json();
  const { page, button, run } = await signedIn("wrong");
  await textOf(page.getByRole("alert")).toBe("The token is not valid");
  await page.getByLabel("Token").fill(token);
  await button("Sign in").click();
  await page.getByText("ada · read").waitFor();
  expect(await button("Import a file").count()).toBe(0);
  await run("create array A<v:double>[i]");
  await textOf(page.getByRole("alert")).toContain("needs the write role");

  await send("/v1/tokens/ada", { method: "DELETE" });
  await button("Refresh").click();
  await button("Sign in").waitFor();
});

it("forgets the token and the draft on signing out", async () => {
  const { page, button, editor } = await signedIn(SECRET);
  await editor.fill("list()");
  await page.reload();
  await textOf(editor).toBe("list()");
  await button("Sign out").click();
  await button("Sign in").waitFor();
  expect(await page.evaluate(() => sessionStorage.length)).toBe(0);
});

it("shows a query's progress, plan and cost, and cancels it from the editor or from the list", async () => {
  const { page, button, run } = await signedIn(SECRET);
  await run(LONG);
  await textOf(page.locator(".under-way")).toMatch(/\d+ \/ [\d,]+.* tasks? .*\$/);
  await button("Cancel").click();
  await send("/v1/queries", { method: "POST", body: JSON.stringify({ query: `list(); ${LONG}` }) });

  await page.getByRole("link", { name: "Activity" }).click();
  const list = page.getByRole("table", { name: "Queries" });
  await rowsOf(list).toEqual(
    expect.arrayContaining([
      expect.stringMatching(/^running\|list.* \d+ \/ /),
      expect.stringMatching(/^cancelled\|limit/),
    ]),
  );
  await button(`list(); ${LONG}`).click();
  await rowsOf(page.getByRole("table", { name: "Plan" })).toContainEqual(expect.stringContaining("|200,000,000,000|"));
  await page.keyboard.press("Escape");
  await button("Cancel").click();
  await rowsOf(list).toContainEqual(expect.stringMatching(/^cancelled\|list/));
});

it("lists loads with their errors, and retries one", async () => {
  await send("/v1/files/incoming/Sales/a.csv", { method: "PUT", body: "day,sold\n03/04/2024,5\n" });
  const { page, button } = await signedIn(SECRET);
  await page.getByRole("link", { name: "Loads" }).click();
  await rowsOf(page.getByRole("table")).toEqual([
    expect.stringMatching(/^failed\|incoming\/Sales\/a.csv.*the option dates/),
  ]);
  await ask("set_load_rule(Sales, dates: 'dmy')");
  await button("Retry").click();
  await rowsOf(page.getByRole("table")).toEqual([expect.stringMatching(/^loaded\|/)]);
});
